/* The `groups` section. What depends on a dialect that is yet to be detected is left to the running gateway. */
#include "gateway/config/loader.h"

#include <stdlib.h>
#include <string.h>

enum {
    STAGGER_MAX_MS = 60000
};

static const char *const group_keys[] = {"members", "name", "area", "broadcast", "stagger", "layout", NULL};

static const display_config *member(const loader *l, const group_config *group, size_t index)
{
    return &l->settings->displays[group->members[index]];
}

static bool fail_unknown_member(loader *l, const sicp_node *node, const char *typed)
{
    const config *settings = l->settings;
    const char **keys = sicp_arena_alloc(&l->scratch, settings->display_count, sizeof *keys);
    for (size_t i = 0; i < settings->display_count; i++)
        keys[i] = settings->displays[i].key;
    const char *closest = sicp_closest_name(typed, keys, settings->display_count);
    if (closest)
        return sicp_node_fail(node, l->error, "unknown display \"%s\"; did you mean \"%s\"?", typed, closest);
    return sicp_node_fail(node, l->error, "unknown display \"%s\"; members are keys of displays, as in [left, right]",
                          typed);
}

static bool read_members(loader *l, const sicp_node *node, const sicp_node *list, group_config *group)
{
    bool listed[CONFIG_DISPLAYS_MAX] = {false};
    const sicp_node *items = sicp_node_items(list, &group->member_count);
    size_t *members = sicp_arena_alloc(&l->settings->arena, group->member_count, sizeof *members);
    group->members = members;
    for (size_t i = 0; i < group->member_count; i++) {
        const char *key = NULL;
        if (!sicp_node_text(&items[i], &key, l->error))
            return false;
        int display = config_find_display(l, key);
        if (display < 0)
            return fail_unknown_member(l, &items[i], key);
        if (listed[display])
            return sicp_node_fail(&items[i], l->error, "%s is in %s twice", key, group->key);
        listed[display] = true;
        members[i] = (size_t)display;
    }
    return group->member_count || sicp_node_fail(node, l->error, "%s needs members: a list of displays", group->key);
}

static bool check_broadcast(loader *l, const sicp_node *node, const group_config *group)
{
    const display_config *first = member(l, group, 0);
    const link_config *link = &l->settings->links[first->link];
    const display_config *named = NULL;
    if (group->stagger_ms)
        return sicp_node_fail(node, l->error, "broadcast switches all at once, and stagger in turn; keep one");
    for (size_t i = 0; i < group->member_count; i++) {
        const display_config *display = member(l, group, i);
        if (display->link != first->link)
            return sicp_node_fail(node, l->error, "broadcast needs one link, but %s and %s are on two", first->key,
                                  display->key);
        if (!display->dialect)
            continue;
        if (!display->dialect->broadcast)
            return sicp_node_fail(node, l->error, "%s speaks %s, which has no broadcast", display->key,
                                  display->dialect->name);
        if (named && named->dialect != display->dialect)
            return sicp_node_fail(node, l->error, "broadcast needs one dialect, but %s speaks %s and %s speaks %s",
                                  named->key, named->dialect->name, display->key, display->dialect->name);
        named = display;
    }
    if (group->member_count != link->display_count)
        return sicp_node_fail(node, l->error, "a broadcast reaches all %zu displays on %s, but %s holds only %zu",
                              link->display_count, link->address.name, group->key, group->member_count);
    return true;
}

static bool parse_layout(char *text, group_config *group)
{
    const char *times = strstr(text, "×") ? "×" : "x";
    char *middle = strcasestr(text, times);
    long columns = 0;
    long rows = 0;
    if (!middle)
        return false;
    *middle = '\0';
    bool parsed = sicp_parse_int(sicp_trim(text), 1, UINT8_MAX, &columns) &&
                  sicp_parse_int(sicp_trim(middle + strlen(times)), 1, UINT8_MAX, &rows);
    group->columns = (int)columns;
    group->rows = (int)rows;
    return parsed;
}

static bool check_tiling(loader *l, const sicp_node *node, const group_config *group, const display_config *display)
{
    const sicp_field *columns = sicp_dialect_field(display->dialect, "tiling_columns");
    const sicp_field *rows = sicp_dialect_field(display->dialect, "tiling_rows");
    if (!columns || !rows)
        return sicp_node_fail(node, l->error, "%s speaks %s, which has no tiling", display->key,
                              display->dialect->name);
    if (group->columns > columns->high || group->rows > rows->high)
        return sicp_node_fail(node, l->error, "%s speaks %s, which tiles up to %dx%d", display->key,
                              display->dialect->name, columns->high, rows->high);
    return true;
}

static bool read_layout(loader *l, const sicp_node *node, group_config *group)
{
    if (!node)
        return true;
    if (!parse_layout(sicp_arena_copy(&l->scratch, node->text), group))
        return sicp_node_fail(node, l->error, "layout must be COLUMNSxROWS, such as 3x2, not \"%.32s\"", node->text);
    int tiles = group->columns * group->rows;
    if ((size_t)tiles != group->member_count)
        return sicp_node_fail(node, l->error, "layout %dx%d needs %d members, but %s has %zu", group->columns,
                              group->rows, tiles, group->key, group->member_count);
    for (size_t i = 0; i < group->member_count; i++) {
        if (member(l, group, i)->dialect && !check_tiling(l, node, group, member(l, group, i)))
            return false;
    }
    return true;
}

static bool read_group(loader *l, const sicp_node *node, group_config *group)
{
    if (!config_claim_key(l, node, -1, &group->key))
        return false;
    group->name = group->key;
    if (node->kind != SICP_NODE_MAP)
        return read_members(l, node, node, group);

    const sicp_node *broadcast = sicp_node_get(node, "broadcast");
    return sicp_node_expect_keys(node, group_keys, l->error) &&
           read_members(l, node, sicp_node_get(node, "members"), group) &&
           config_read_labels(l, node, &group->name, &group->area) &&
           sicp_node_duration(sicp_node_get(node, "stagger"), 0, STAGGER_MAX_MS, &group->stagger_ms, l->error) &&
           sicp_node_bool(broadcast, &group->broadcast, l->error) &&
           (!group->broadcast || check_broadcast(l, broadcast, group)) &&
           read_layout(l, sicp_node_get(node, "layout"), group);
}

bool config_read_groups(loader *l)
{
    config *settings = l->settings;
    const sicp_node *section = config_setting(l, NULL, "groups");
    if (section && !sicp_node_expect_map(section, l->error))
        return false;
    settings->group_count = section ? section->count : 0;
    settings->groups = sicp_arena_alloc(&settings->arena, settings->group_count, sizeof *settings->groups);
    for (size_t i = 0; section && i < section->count; i++) {
        if (!read_group(l, &section->items[i], &settings->groups[i]))
            return false;
    }
    return true;
}
