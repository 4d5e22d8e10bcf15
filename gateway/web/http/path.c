#include "gateway/web/http/path.h"

#include "support/memory.h"

#include <ctype.h>
#include <stdlib.h>
#include <string.h>

static char *decode(const char *text, size_t length)
{
    char *decoded = sicp_alloc(length + 1, 1);
    char *next = decoded;
    for (size_t i = 0; i < length; i++, next++) {
        if (text[i] != '%') {
            *next = text[i];
        } else if (i + 2 < length && isxdigit((unsigned char)text[i + 1]) && isxdigit((unsigned char)text[i + 2])) {
            *next = (char)strtol((char[]){text[i + 1], text[i + 2], '\0'}, NULL, 16);
            i += 2;
        }
        if (!*next) {
            free(decoded);
            return NULL;
        }
    }
    return decoded;
}

bool path_matches(const char *pattern, const char *path, char **key)
{
    const char *star = strchr(pattern, '*');
    if (!star)
        return strcmp(pattern, path) == 0;
    size_t before = (size_t)(star - pattern);
    if (strncmp(pattern, path, before) != 0)
        return false;
    size_t length = strcspn(path + before, "/");
    if (!length || strcmp(star + 1, path + before + length) != 0)
        return false;
    *key = decode(path + before, length);
    return *key != NULL;
}
