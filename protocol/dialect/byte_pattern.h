/* Patterns for a report's data: hex in which ?? is any byte, and a closing * any more. */
#pragma once

#include "protocol/wire/frame.h"

bool sicp_byte_pattern_is_valid(const char *pattern);
/* `pattern` must be valid. */
bool sicp_byte_pattern_matches(const char *pattern, const sicp_data *data);
