/* The page's files and openapi.yaml, which the build compiles in. */
#pragma once

#include <stddef.h>

typedef struct {
    const char *name; /* such as page/index.html */
    const unsigned char *bytes;
    size_t length;
} web_built_in;

extern const web_built_in web_built_ins[];
extern const size_t web_built_in_count;
