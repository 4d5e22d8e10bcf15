/* Reads the file of added displays. It is JSON, so that one which was cut short cannot pass for a shorter list. */
#include "gateway/config/added_file.h"
#include "gateway/config/loader.h"

#include <errno.h>
#include <limits.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

// NOLINTNEXTLINE(misc-no-recursion): the document's depth is limited
static cJSON *to_json(const sicp_node *node)
{
    if (node->kind != SICP_NODE_LIST && node->kind != SICP_NODE_MAP)
        return node->kind == SICP_NODE_TEXT ? cJSON_CreateString(node->text) : cJSON_CreateNull();
    cJSON *json = node->kind == SICP_NODE_MAP ? cJSON_CreateObject() : cJSON_CreateArray();
    for (const sicp_node *item = node->items; item < node->items + node->count; item++) {
        long number = 0;
        if (!item->key)
            cJSON_AddItemToArray(json, to_json(item));
        else if ((strcmp(item->key, "id") == 0 || strcmp(item->key, "baud") == 0) &&
                 sicp_parse_int(item->text, 0, INT_MAX, &number))
            cJSON_AddNumberToObject(json, item->key, (double)number);
        else
            cJSON_AddItemToObject(json, item->key, to_json(item));
    }
    return json;
}

static void keep_entries(config *settings, const sicp_node *section)
{
    settings->added = sicp_arena_alloc(&settings->arena, section->count, sizeof *settings->added);
    for (const sicp_node *entry = section->items; entry < section->items + section->count; entry++) {
        cJSON *json = to_json(entry);
        char *text = added_file_json(json);
        settings->added[settings->added_count++] =
            (added_display){sicp_arena_copy(&settings->arena, entry->key), sicp_arena_copy(&settings->arena, text)};
        free(text);
        cJSON_Delete(json);
    }
}

static bool check_shape(loader *l, const sicp_node *root)
{
    static const char *const keys[] = {"format", "displays", NULL};
    const sicp_node *format = sicp_node_get(root, "format");
    const sicp_node *displays = sicp_node_get(root, "displays");
    int number = 0;
    if (root->kind == SICP_NODE_EMPTY)
        return sicp_node_fail(root, l->error, "the file is empty");
    if (!format)
        return sicp_node_fail(root, l->error, "\"format\" is missing");
    if (!sicp_node_int(format, 1, INT_MAX, &number, l->error))
        return false;
    if (number != ADDED_FILE_FORMAT)
        return sicp_node_fail(format, l->error, "format %d is that of a newer sicp2mqtt", number);
    if (!displays || displays->kind != SICP_NODE_MAP)
        return sicp_node_fail(displays ? displays : root, l->error, "\"displays\" must be a map of displays");
    return sicp_node_expect_keys(root, keys, l->error);
}

bool config_read_added(loader *l, const sicp_node **section)
{
    if (!l->settings->data_dir)
        return true;
    char *name = added_file_path(l->settings->data_dir);
    const char *path = sicp_arena_copy(&l->scratch, name);
    free(name);
    if (!l->again && access(path, F_OK) != 0 && errno == ENOENT)
        return true;

    size_t length = 0;
    const char *bytes = config_read_input(l, path, &length);
    if (!bytes)
        return false;
    const sicp_node *root = sicp_document_parse(&l->scratch, path, bytes, length, l->error);
    if (!root || !check_shape(l, root))
        return !l->again && sicp_fail(l->error,
                                      "%s. This file holds the displays that were added in the console; mend it, or "
                                      "move it away to start without them",
                                      l->error->message);
    *section = sicp_node_get(root, "displays");
    keep_entries(l->settings, *section);
    return true;
}
