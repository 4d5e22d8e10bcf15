/* The files that a configuration is read from. With a console they are kept, to load it again with other displays. */
#include "gateway/config/loader.h"

#include <string.h>

const config_file *config_find_input(const config_file *files, const char *path)
{
    while (files && strcmp(files->path, path) != 0)
        files = files->next;
    return files;
}

static const config_file *prepend(sicp_arena *arena, config_file file, const config_file *next)
{
    config_file *copy = sicp_arena_alloc(arena, 1, sizeof *copy);
    *copy = (config_file){next, sicp_arena_copy(arena, file.path), file.bytes, file.length};
    return copy;
}

const char *config_read_input(loader *l, const char *path, size_t *length)
{
    const config_file *known = l->again ? config_find_input(l->files, path) : NULL;
    if (known) {
        *length = known->length;
        return known->bytes;
    }
    const char *bytes = l->host->read_file(&l->scratch, path, length, l->error);
    if (bytes)
        l->files = prepend(&l->scratch, (config_file){NULL, path, bytes, *length}, l->files);
    return bytes;
}

void config_keep_inputs(loader *l, const config_flags *flags)
{
    sicp_arena *arena = &l->settings->arena;
    struct config_inputs *inputs = sicp_arena_alloc(arena, 1, sizeof *inputs);
    *inputs = (struct config_inputs){.host = *l->host, .flags = *flags};
    inputs->host.default_file = NULL;
    inputs->flags.file = l->settings->file;
    for (const config_file *file = l->files; file; file = file->next) {
        if (config_find_input(inputs->files, file->path))
            continue;
        config_file copy = *file;
        copy.bytes = memcpy(sicp_arena_alloc(arena, file->length + 1, 1), file->bytes, file->length);
        inputs->files = prepend(arena, copy, inputs->files);
    }
    l->settings->inputs = inputs;
}
