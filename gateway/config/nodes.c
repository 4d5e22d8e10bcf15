/* Makes, finds and reads the nodes of the three layers. */
#include "gateway/config/loader.h"

#include <ctype.h>
#include <errno.h>
#include <limits.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

sicp_node config_node(const char *origin, const char *key, const char *text)
{
    return (sicp_node){.kind = SICP_NODE_TEXT, .file = origin, .key = key, .text = text};
}

sicp_node *config_node_with(loader *l, const sicp_node *map, sicp_node item)
{
    size_t count = map ? map->count : 0;
    const sicp_node *replaced = sicp_node_get(map, item.key);
    sicp_node *items = sicp_arena_alloc(&l->scratch, count + 1, sizeof *items);
    for (size_t i = 0; i < count; i++)
        items[i] = &map->items[i] == replaced ? item : map->items[i];
    if (!replaced)
        items[count++] = item;

    sicp_node *copy = sicp_arena_alloc(&l->scratch, 1, sizeof *copy);
    *copy = map ? *map : item;
    copy->kind = SICP_NODE_MAP;
    copy->text = "";
    copy->items = items;
    copy->count = count;
    return copy;
}

const sicp_node *config_setting_in(const loader *l, int layer, const char *section, const char *key)
{
    return sicp_node_get(section ? sicp_node_get(l->layers[layer], section) : l->layers[layer], key);
}

const sicp_node *config_setting(const loader *l, const char *section, const char *key)
{
    const sicp_node *node = NULL;
    for (int layer = LAYER_COUNT - 1; layer >= 0 && !node; layer--)
        node = config_setting_in(l, layer, section, key);
    return node;
}

const sicp_node *config_unless_blank(const sicp_node *node)
{
    /* Nothing at all is not blank: it is what `name: #1` gives. */
    bool blank = node && node->kind == (*node->text ? SICP_NODE_EMPTY : SICP_NODE_TEXT);
    return blank ? NULL : node;
}

const char *config_place(loader *l, const sicp_node *node)
{
    return node->line ? sicp_arena_format(&l->scratch, "%s:%d", node->file, node->line) : node->file;
}

bool config_blame(loader *l, const sicp_node *node)
{
    return sicp_node_fail(node, l->error, "%s", l->error->message);
}

bool config_text(loader *l, const sicp_node *node, size_t max_bytes, const char **value)
{
    if (!node)
        return true;
    const char *subject = node->key ? node->key : "this entry";
    if (node->kind == SICP_NODE_EMPTY && !*node->text)
        return sicp_node_fail(node, l->error, "%s needs a value; quote a text that starts with #", subject);
    sicp_node trimmed = *node;
    trimmed.text = sicp_trim(sicp_arena_copy(&l->settings->arena, node->text));
    if (strlen(trimmed.text) > max_bytes)
        return sicp_node_fail(node, l->error, "%s is longer than the limit of %zu bytes", subject, max_bytes);
    return sicp_node_text(&trimmed, value, l->error);
}

bool config_path(loader *l, const sicp_node *node, const char **path)
{
    if (!node)
        return true;
    if (!config_text(l, node, PATH_MAX - 1, path))
        return false;
    if (**path == '/')
        return true;

    char working[PATH_MAX];
    const char *folder = node->line && l->folder ? l->folder : getcwd(working, sizeof working);
    if (!folder)
        return sicp_node_fail(node, l->error, "the working directory is lost (%s); give a full path", strerror(errno));
    *path = sicp_arena_format(&l->settings->arena, "%s/%s", strcmp(folder, "/") == 0 ? "" : folder,
                              *path + (strncmp(*path, "./", 2) == 0 ? 2 : 0));
    return true;
}

bool config_percent_decode(char *text)
{
    for (const char *from = text; (*text = *from) != '\0'; text++, from++) {
        if (*from != '%')
            continue;
        if (!isxdigit((unsigned char)from[1]) || !isxdigit((unsigned char)from[2]))
            return false;
        *text = (char)strtol((char[]){from[1], from[2], '\0'}, NULL, 16);
        if (!*text)
            return false;
        from += 2;
    }
    return true;
}
