#include "protocol/dialect/byte_pattern.h"

#include <ctype.h>
#include <stdlib.h>
#include <string.h>

bool sicp_byte_pattern_is_valid(const char *pattern)
{
    for (; *(pattern += strspn(pattern, " ")) && strcmp(pattern, "*") != 0; pattern += 2) {
        if (strncmp(pattern, "??", 2) != 0 &&
            !(isxdigit((unsigned char)pattern[0]) && isxdigit((unsigned char)pattern[1])))
            return false;
    }
    return true;
}

bool sicp_byte_pattern_matches(const char *pattern, const sicp_data *data)
{
    size_t at = 0;
    for (; *(pattern += strspn(pattern, " ")); pattern += 2, at++) {
        if (*pattern == '*')
            return true;
        char pair[3] = {pattern[0], pattern[1]};
        if (at == data->length || (*pair != '?' && strtoul(pair, NULL, 16) != data->bytes[at]))
            return false;
    }
    return at == data->length;
}
