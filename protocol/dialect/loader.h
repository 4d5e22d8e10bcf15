/* The parts of the dialect file reader. Each calls only those that are declared below it. Other folders use catalog.h.
 */
#pragma once

#include "protocol/dialect/dialect.h"

/* Where a command comes from: a node of the file, or the dialect that it extends. */
typedef struct {
    const sicp_node *node;
    const sicp_command *inherited;
    uint8_t page; /* 0 unless the command has pages */
} sicp_command_origin;

/* A dialect in the making. What it keeps of the document is copied to `arena`. */
typedef struct {
    sicp_arena *arena;
    sicp_error *error;
    sicp_dialect *dialect;
    const sicp_dialect *parent; /* NULL if the file extends none */
    sicp_command commands[2 * SICP_COMMANDS_MAX];
    sicp_command_origin origins[SICP_COMMANDS_MAX];
    sicp_field fields[SICP_FIELDS_MAX];
    int command_total, field_total; /* with the editions, which follow all else */
} sicp_loader;

sicp_dialect *sicp_load_dialect(sicp_arena *arena, const sicp_node *root, const sicp_dialect *parent,
                                sicp_error *error);

/* These four run in this order. */
bool sicp_load_commands(sicp_loader *loader, const sicp_node *root);
bool sicp_load_derived(sicp_loader *loader, const sicp_node *root);
bool sicp_load_editions(sicp_loader *loader, const sicp_node *root);
bool sicp_load_rules(sicp_loader *loader, const sicp_node *match);

/* Reads `fields` into `layout`, which is the command itself or one of its editions. */
bool sicp_load_fields(sicp_loader *loader, const sicp_node *list, int command, int layout);
/* A wall size is two fields: `rows` gets a property only then. */
bool sicp_load_type(sicp_loader *loader, const sicp_node *node, sicp_field *field, sicp_field *rows);
/* Reads a field's `options`, its `names`, or its `off` and `on`. */
bool sicp_load_options(sicp_loader *loader, const sicp_node *node, sicp_field *field);

/* Reads the `when` or the `since` of a command or an edition. */
bool sicp_load_when(sicp_loader *loader, const sicp_node *node, sicp_command *command);
/* Reads a text's `like`. */
bool sicp_load_like(sicp_loader *loader, const sicp_node *node, sicp_field *field);

/* `at` is where an error is reported. */
bool sicp_loader_add_field(sicp_loader *loader, const sicp_node *at, const sicp_field *field);
/* The same without checks, for a field that stays out of the dialect's count. */
bool sicp_loader_append_field(sicp_loader *loader, const sicp_node *at, const sicp_field *field);

/* Like the sicp_node_ readers, these leave `value` alone if `node` is NULL. */
bool sicp_loader_text(sicp_loader *loader, const sicp_node *node, const char **value);
bool sicp_loader_bytes(sicp_loader *loader, const sicp_node *node, size_t most, sicp_data *value);
bool sicp_loader_code(sicp_loader *loader, const sicp_node *node, sicp_code *value);
/* Reads `key: [first, second]`, which `parent` must have. */
bool sicp_loader_pair(sicp_loader *loader, const sicp_node *parent, const char *key, int low, int high, int *first,
                      int *second);
