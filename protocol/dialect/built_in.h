/* The files of protocol/dialects/, which the build compiles in. */
#pragma once

#include <stddef.h>

typedef struct {
    const char *name;
    const unsigned char *bytes;
    size_t length;
} sicp_built_in;

extern const sicp_built_in sicp_built_ins[];
extern const size_t sicp_built_in_count;
