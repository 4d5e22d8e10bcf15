#include "protocol/dialect/catalog.h"

#include "protocol/dialect/built_in.h"
#include "protocol/dialect/loader.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum {
    DIALECTS_MAX = 128
};

struct sicp_catalog {
    sicp_arena arena;
    const sicp_dialect *dialects[DIALECTS_MAX];
    size_t count;
    const sicp_dialect *generic;
};

static size_t position(const sicp_catalog *catalog, const char *name)
{
    size_t i = 0;
    while (i < catalog->count && !sicp_same_name(catalog->dialects[i]->name, name))
        i++;
    return i;
}

static const sicp_dialect *add_document(sicp_catalog *catalog, const sicp_node *root, const char *bytes, size_t length,
                                        bool built_in, sicp_error *error)
{
    const sicp_node *extends = sicp_node_get(root, "extends");
    const sicp_dialect *parent = extends ? sicp_catalog_find(catalog, extends->text, error) : NULL;
    if (extends && !parent) {
        sicp_node_fail(extends, error, "%s", error->message);
        return NULL;
    }
    sicp_dialect *dialect = sicp_load_dialect(&catalog->arena, root, parent, error);
    if (!dialect)
        return NULL;

    size_t at = position(catalog, dialect->name);
    if (at == DIALECTS_MAX) {
        sicp_node_fail(root, error, "more than %d dialects", DIALECTS_MAX);
        return NULL;
    }
    if (at < catalog->count && (!catalog->dialects[at]->built_in || catalog->dialects[at] == catalog->generic)) {
        sicp_node_fail(sicp_node_get(root, "name"), error, "the name \"%s\" is taken; choose another", dialect->name);
        return NULL;
    }
    dialect->built_in = built_in;
    dialect->file_text = built_in ? bytes : memcpy(sicp_arena_alloc(&catalog->arena, length, 1), bytes, length);
    dialect->file_length = length;
    catalog->dialects[at] = dialect;
    catalog->count += at == catalog->count;
    return dialect;
}

/* NOLINTNEXTLINE(misc-no-recursion): it follows `extends` through the built-in files. */
static void add_built_in(sicp_catalog *catalog, const char *name)
{
    for (size_t i = 0; i < sicp_built_in_count && position(catalog, name) == catalog->count; i++) {
        const sicp_built_in *file = &sicp_built_ins[i];
        if (strcmp(file->name, name) != 0)
            continue;
        sicp_arena scratch = {0};
        sicp_error error;
        const sicp_node *root = sicp_document_parse(&scratch, name, (const char *)file->bytes, file->length, &error);
        const sicp_node *extends = sicp_node_get(root, "extends");
        if (extends)
            add_built_in(catalog, extends->text);
        if (!root || !add_document(catalog, root, (const char *)file->bytes, file->length, true, &error)) {
            fprintf(stderr, "sicp2mqtt: built-in dialect %s\n", error.message);
            abort();
        }
        sicp_arena_free(&scratch);
    }
}

sicp_catalog *sicp_catalog_new(void)
{
    sicp_catalog *catalog = sicp_alloc(1, sizeof *catalog);
    for (size_t i = 0; i < sicp_built_in_count; i++)
        add_built_in(catalog, sicp_built_ins[i].name);
    catalog->generic = sicp_catalog_find(catalog, "generic", NULL);
    return catalog;
}

sicp_catalog *sicp_catalog_over(const sicp_catalog *base)
{
    sicp_catalog *catalog = sicp_alloc(1, sizeof *catalog);
    *catalog = *base;
    catalog->arena = (sicp_arena){0};
    return catalog;
}

void sicp_catalog_free(sicp_catalog *catalog)
{
    if (catalog)
        sicp_arena_free(&catalog->arena);
    free(catalog);
}

const sicp_dialect *sicp_catalog_add(sicp_catalog *catalog, const char *file, const char *bytes, size_t length,
                                     sicp_error *error)
{
    sicp_arena scratch = {0};
    const sicp_node *root = sicp_document_parse(&scratch, file, bytes, length, error);
    const sicp_dialect *dialect = root ? add_document(catalog, root, bytes, length, false, error) : NULL;
    sicp_arena_free(&scratch);
    return dialect;
}

size_t sicp_catalog_count(const sicp_catalog *catalog)
{
    return catalog->count;
}

const sicp_dialect *sicp_catalog_at(const sicp_catalog *catalog, size_t index)
{
    return catalog->dialects[index];
}

const sicp_dialect *sicp_catalog_find(const sicp_catalog *catalog, const char *name, sicp_error *error)
{
    size_t at = position(catalog, name);
    if (at < catalog->count)
        return catalog->dialects[at];
    if (error) {
        sicp_text all = {0};
        for (size_t i = 0; i < catalog->count; i++)
            sicp_text_join(&all, ", ", catalog->dialects[i]->name);
        sicp_fail(error, "unknown dialect \"%.64s\"; use one of: %s", name, sicp_text_get(&all));
        sicp_text_free(&all);
    }
    return NULL;
}

const sicp_dialect *sicp_catalog_generic(const sicp_catalog *catalog)
{
    return catalog->generic;
}

bool sicp_catalog_equal(const sicp_catalog *a, const sicp_catalog *b)
{
    if (a->count != b->count)
        return false;
    for (size_t i = 0; i < a->count; i++) {
        const sicp_dialect *x = a->dialects[i];
        const sicp_dialect *y = b->dialects[i];
        if (x->file_length != y->file_length || memcmp(x->file_text, y->file_text, x->file_length) != 0)
            return false;
    }
    return true;
}

bool sicp_catalog_knows(const sicp_catalog *catalog, const char *property)
{
    for (size_t i = 0; i < catalog->count; i++) {
        if (sicp_dialect_field(catalog->dialects[i], property))
            return true;
    }
    return false;
}
