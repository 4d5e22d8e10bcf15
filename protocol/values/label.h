/* The texts by which a display describes itself: plain ones, and its MAC and IP addresses. */
#pragma once

#include "protocol/values/value.h"

sicp_value sicp_label_get(const sicp_data *block, const sicp_field *field);
void sicp_label_put(sicp_data *block, const sicp_field *field, const char *text);
