/* What the fuzz targets share. */
#pragma once

#include "protocol/dialect/catalog.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

/* Unlike assert, it does not depend on the build type. */
#define CHECK(condition) fuzz_check(condition, #condition, __FILE__, __LINE__)

static inline void fuzz_check(bool holds, const char *condition, const char *file, int line)
{
    if (!holds) {
        fprintf(stderr, "%s:%d: %s does not hold\n", file, line, condition);
        abort();
    }
}

static inline const sicp_catalog *fuzz_built_ins(void)
{
    static sicp_catalog *catalog;
    if (!catalog)
        catalog = sicp_catalog_new();
    return catalog;
}

static inline const sicp_dialect *fuzz_pick_dialect(uint8_t choice)
{
    return sicp_catalog_at(fuzz_built_ins(), choice % sicp_catalog_count(fuzz_built_ins()));
}

/* The input as a string, for free(). */
static inline char *fuzz_text(const uint8_t *data, size_t size)
{
    return memcpy(sicp_alloc(size + 1, 1), data, size);
}
