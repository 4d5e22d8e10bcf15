/* Loads a library at run time, for one that is large and not always needed. */
#pragma once

#include <stddef.h>

typedef struct {
    const char *name;
    size_t offset; /* of its pointer in the table */
} shared_function;

/* Fills `table`, and returns NULL; or returns the cause, which is valid until this thread's next call. */
const char *shared_library_load(const char *file, const shared_function *functions, size_t count, void *table);
