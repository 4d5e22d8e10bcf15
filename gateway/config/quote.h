/* Writes text into YAML so that every reader, of YAML 1.1 or 1.2, gets the same text back. */
#pragma once

#include "support/text.h"

/* Adds `text` as a key or a value, fit for block and flow style: bare where that is safe, else in double quotes.
 * Bytes that are not UTF-8 become '?'. */
void yaml_add_scalar(sicp_text *yaml, const char *text);
/* Adds the line "key: value", after `indent` spaces; only "key:" if `value` is NULL. */
void yaml_add_pair(sicp_text *yaml, int indent, const char *key, const char *value);
