/* A YAML (or JSON) text as a tree that knows its lines, for errors of the form "file:line: cause".
 * Scalars stay text, so `012345` and `no` mean what the reader of a key wants them to. */
#pragma once

#include "support/text.h"

enum {
    SICP_DOCUMENT_BYTES_MAX = 1024 * 1024,
    SICP_DOCUMENT_DEPTH_MAX = 16,
    SICP_DOCUMENT_NODES_MAX = 200000, /* with aliases expanded */
    SICP_DOCUMENT_ITEMS_MAX = 4096,   /* in one list or map */
};

typedef enum {
    SICP_NODE_EMPTY, /* nothing, ~ or null; `text` holds which */
    SICP_NODE_TEXT,
    SICP_NODE_LIST,
    SICP_NODE_MAP,
} sicp_node_kind;

typedef struct sicp_node {
    sicp_node_kind kind;
    int line; /* of the key, for a map's value; 0 leaves the line out of errors */
    const char *file;
    const char *key;  /* NULL unless the node is a map's value */
    const char *text; /* "" for a list or a map */
    const struct sicp_node *items;
    size_t count;
} sicp_node;

/* Reads UTF-8 or UTF-16. The tree lives in `arena`. Returns NULL on error. */
const sicp_node *sicp_document_parse(sicp_arena *arena, const char *file, const char *bytes, size_t length,
                                     sicp_error *error);

/* Fills `error` with "file:line: …" and returns false. */
bool sicp_node_fail(const sicp_node *node, sicp_error *error, const char *format, ...) SICP_PRINTF(3, 4);

/* The value under `key` (compared by sicp_same_name), or NULL. `map` may be NULL. */
const sicp_node *sicp_node_get(const sicp_node *map, const char *key);
/* A node as a list: a list's items, nothing for NULL or an empty node, else the node itself. */
const sicp_node *sicp_node_items(const sicp_node *node, size_t *count);

/* Checks that `node` is a map, or empty. */
bool sicp_node_expect_map(const sicp_node *node, sicp_error *error);
/* Also checks that each key is one of `keys`, which ends with NULL, and stands once. */
bool sicp_node_expect_keys(const sicp_node *node, const char *const *keys, sicp_error *error);

/* These leave `value` alone and succeed if `node` is NULL, so that a default stands. */
bool sicp_node_text(const sicp_node *node, const char **value, sicp_error *error); /* printable, not empty */
bool sicp_node_bool(const sicp_node *node, bool *value, sicp_error *error);
bool sicp_node_int(const sicp_node *node, int low, int high, int *value, sicp_error *error);
bool sicp_node_duration(const sicp_node *node, int low_ms, int high_ms, int *value_ms, sicp_error *error);
/* One of `words`, which ends with NULL; `value` is its index. */
bool sicp_node_word(const sicp_node *node, const char *const *words, int *value, sicp_error *error);
