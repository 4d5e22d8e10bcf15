#include "support/memory.h"

#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

struct sicp_arena_chunk {
    struct sicp_arena_chunk *next;
    max_align_t payload[];
};

void *sicp_require(void *pointer)
{
    if (!pointer) {
        fputs("sicp2mqtt: out of memory\n", stderr);
        abort();
    }
    return pointer;
}

void *sicp_alloc(size_t count, size_t size)
{
    return sicp_require(calloc(count ? count : 1, size ? size : 1));
}

char *sicp_copy(const char *text)
{
    return sicp_require(strdup(text));
}

SICP_PRINTF(1, 0) static char *format_list(const char *format, va_list arguments)
{
    char *text = NULL;
    return sicp_require(vasprintf(&text, format, arguments) < 0 ? NULL : text);
}

char *sicp_format(const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    char *text = format_list(format, arguments);
    va_end(arguments);
    return text;
}

void *sicp_arena_alloc(sicp_arena *arena, size_t count, size_t size)
{
    struct sicp_arena_chunk *chunk = sicp_alloc(1, sizeof *chunk + count * size);
    chunk->next = arena->chunks;
    arena->chunks = chunk;
    return chunk->payload;
}

char *sicp_arena_copy(sicp_arena *arena, const char *text)
{
    size_t size = strlen(text) + 1;
    return memcpy(sicp_arena_alloc(arena, size, 1), text, size);
}

char *sicp_arena_format(sicp_arena *arena, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    char *text = format_list(format, arguments);
    va_end(arguments);
    char *kept = sicp_arena_copy(arena, text);
    free(text);
    return kept;
}

void sicp_arena_free(sicp_arena *arena)
{
    while (arena->chunks) {
        struct sicp_arena_chunk *next = arena->chunks->next;
        free(arena->chunks);
        arena->chunks = next;
    }
}
