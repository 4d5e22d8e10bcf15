/* The parts of the dialect file reader. Other folders use catalog.h. */
#pragma once

#include "protocol/dialect/dialect.h"

/* A dialect in the making. What it keeps of the document is copied to `arena`. */
typedef struct {
    sicp_arena *arena;
    sicp_error *error;
    sicp_dialect *dialect;
    sicp_command commands[SICP_COMMANDS_MAX];
    sicp_field fields[SICP_FIELDS_MAX];
} sicp_loader;

sicp_dialect *sicp_load_dialect(sicp_arena *arena, const sicp_node *root, const sicp_dialect *parent,
                                sicp_error *error);

/* Reads the `fields` of the command that is being added. `page` is 0 unless the command has pages. */
bool sicp_load_fields(sicp_loader *loader, const sicp_node *list, sicp_command *command, int page);
/* Reads a field's `options`, or its `off` and `on`. */
bool sicp_load_options(sicp_loader *loader, const sicp_node *node, sicp_field *field);
bool sicp_load_rules(sicp_loader *loader, const sicp_node *match);

/* `at` is where an error is reported. */
bool sicp_loader_add_field(sicp_loader *loader, const sicp_node *at, const sicp_field *field);

/* Like the sicp_node_ readers, these leave `value` alone if `node` is NULL. */
bool sicp_loader_text(sicp_loader *loader, const sicp_node *node, const char **value);
bool sicp_loader_bytes(sicp_loader *loader, const sicp_node *node, size_t most, sicp_data *value);
bool sicp_loader_code(sicp_loader *loader, const sicp_node *node, sicp_code *value);
