/* Allocation that cannot fail: without memory the process ends, and its supervisor starts it again. */
#pragma once

#include <stddef.h>

#define SICP_COUNT(array) (sizeof(array) / sizeof((array)[0]))
#define SICP_PRINTF(format_at, first_at) __attribute__((format(printf, format_at, first_at)))

/* Returns `pointer`, or ends the process if it is NULL. For what a library allocated. */
void *sicp_require(void *pointer) __attribute__((returns_nonnull));

/* These return memory for free(). sicp_alloc zeroes it. */
void *sicp_alloc(size_t count, size_t size) __attribute__((returns_nonnull));
char *sicp_copy(const char *text) __attribute__((returns_nonnull));
char *sicp_format(const char *format, ...) SICP_PRINTF(1, 2) __attribute__((returns_nonnull));

/* Owns many allocations that die together. Starts as {0}. */
typedef struct {
    struct sicp_arena_chunk *chunks;
} sicp_arena;

void *sicp_arena_alloc(sicp_arena *arena, size_t count, size_t size) __attribute__((returns_nonnull));
char *sicp_arena_copy(sicp_arena *arena, const char *text) __attribute__((returns_nonnull));
char *sicp_arena_format(sicp_arena *arena, const char *format, ...) SICP_PRINTF(2, 3) __attribute__((returns_nonnull));
void sicp_arena_free(sicp_arena *arena);
