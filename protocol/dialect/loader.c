/* What all parts of the dialect file reader share. */
#include "protocol/dialect/loader.h"

#include <string.h>

bool sicp_loader_text(sicp_loader *loader, const sicp_node *node, const char **value)
{
    if (!sicp_node_text(node, value, loader->error))
        return false;
    if (node)
        *value = sicp_arena_copy(loader->arena, *value);
    return true;
}

bool sicp_loader_bytes(sicp_loader *loader, const sicp_node *node, size_t most, sicp_data *value)
{
    size_t length = 0;
    if (!node)
        return true;
    if (!sicp_parse_hex(node->text, value->bytes, most, &length) || length == 0)
        return sicp_node_fail(node, loader->error, "%s must be 1 to %zu hex bytes such as 0D or A1 00, not \"%s\"",
                              node->key ? node->key : "this", most, node->text);
    value->length = (uint8_t)length;
    return true;
}

bool sicp_loader_code(sicp_loader *loader, const sicp_node *node, sicp_code *value)
{
    sicp_data data = {0};
    if (!sicp_loader_bytes(loader, node, SICP_CODE_MAX, &data))
        return false;
    if (node) {
        value->length = data.length;
        memcpy(value->bytes, data.bytes, SICP_CODE_MAX);
    }
    return true;
}

bool sicp_loader_pair(sicp_loader *loader, const sicp_node *parent, const char *key, int low, int high, int *first,
                      int *second)
{
    const sicp_node *node = sicp_node_get(parent, key);
    if (!node || node->kind != SICP_NODE_LIST || node->count != 2)
        return sicp_node_fail(node ? node : parent, loader->error, "this field needs %s: [two, numbers]", key);
    return sicp_node_int(&node->items[0], low, high, first, loader->error) &&
           sicp_node_int(&node->items[1], low, high, second, loader->error);
}

bool sicp_loader_append_field(sicp_loader *loader, const sicp_node *at, const sicp_field *field)
{
    if (loader->field_total == SICP_FIELDS_MAX)
        return sicp_node_fail(at, loader->error, "more than %d properties", SICP_FIELDS_MAX);
    loader->fields[loader->field_total++] = *field;
    return true;
}

/* An edition has only properties that its command has, so a list of the dialect's properties is complete. */
static bool check_edition_field(sicp_loader *loader, const sicp_node *at, const sicp_field *field)
{
    const sicp_field *usual = sicp_layout_field(loader->dialect, field->command, field->property);
    if (!usual || usual->type != field->type || usual->writable != field->writable)
        return sicp_node_fail(at, loader->error,
                              "an edition's %s must be among its command's fields, with the same type and access",
                              field->property);
    for (size_t i = 0; i < field->option_count; i++) {
        if (sicp_field_option(usual, field->options[i].name) < 0)
            return sicp_node_fail(at, loader->error, "an edition's option \"%s\" must be among those of its command",
                                  field->options[i].name);
    }
    if (sicp_layout_field(loader->dialect, field->layout, field->property))
        return sicp_node_fail(at, loader->error, "the property %s is already in this edition", field->property);
    return true;
}

bool sicp_loader_add_field(sicp_loader *loader, const sicp_node *at, const sicp_field *field)
{
    if (field->layout != field->command)
        return check_edition_field(loader, at, field) && sicp_loader_append_field(loader, at, field);
    const sicp_field *twin = sicp_dialect_field(loader->dialect, field->property);
    if (twin)
        return sicp_node_fail(at, loader->error, "the property %s is already in the command \"%s\"", field->property,
                              loader->commands[twin->command].name);
    if (!sicp_loader_append_field(loader, at, field))
        return false;
    loader->dialect->field_count++;
    return true;
}
