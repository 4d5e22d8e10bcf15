/* A display's `sources`: which inputs it offers, and under which names. */
#include "gateway/config/loader.h"

#include <string.h>

/* The source field of the catalog's dialect at `index`, if the display may turn out to speak it. */
static const sicp_field *candidate(const loader *l, const display_config *display, size_t index)
{
    const sicp_dialect *dialect = sicp_catalog_at(l->settings->catalog, index);
    return !display->dialect || display->dialect == dialect ? sicp_dialect_field(dialect, "source") : NULL;
}

static bool fail_unknown(loader *l, const sicp_node *node, const display_config *display, const char *typed)
{
    const char *names[SICP_OPTIONS_MAX];
    size_t count = 0;
    sicp_text all = {0};
    for (size_t i = 0; i < sicp_catalog_count(l->settings->catalog); i++) {
        const sicp_field *field = candidate(l, display, i);
        for (size_t k = 0; field && k < field->option_count && count < SICP_COUNT(names); k++) {
            size_t at = 0;
            while (at < count && !sicp_same_name(names[at], field->options[k].name))
                at++;
            if (at == count)
                sicp_text_join(&all, ", ", names[count++] = field->options[k].name);
        }
    }
    sicp_node_fail(node, l->error, "%s has %s source \"%s\"; %s%s",
                   display->dialect ? display->dialect->name : "no dialect", display->dialect ? "no" : "the", typed,
                   count ? "use one of: " : "remove sources", sicp_text_get(&all));
    sicp_text_free(&all);
    return false;
}

/* The dialect's own spelling of a source, or NULL. */
static const char *find_source(const loader *l, const display_config *display, const char *typed)
{
    for (size_t i = 0; i < sicp_catalog_count(l->settings->catalog); i++) {
        const sicp_field *field = candidate(l, display, i);
        int option = field ? sicp_field_option(field, typed) : -1;
        if (option >= 0)
            return field->options[option].name;
    }
    return NULL;
}

/* `node` is a list's text, or a map's pair. */
static bool add_source(loader *l, const sicp_node *node, bool is_pair, display_config *display)
{
    sicp_sources *sources = &display->sources;
    const char *typed = node->key;
    if (!is_pair && !config_text(l, node, CONFIG_TEXT_MAX, &typed))
        return false;
    struct sicp_source item = {.source = find_source(l, display, typed)};
    if (!item.source)
        return fail_unknown(l, node, display, typed);
    item.name = item.source;
    if (is_pair && node->kind != SICP_NODE_EMPTY && !config_text(l, node, SICP_NAME_MAX - 1, &item.name))
        return false;
    if (sicp_same_name(item.name, "None"))
        return sicp_node_fail(node, l->error, "a source cannot be named \"None\", which stands for unknown");

    for (size_t i = 0; i < sources->count; i++) {
        if (sicp_same_name(sources->items[i].source, item.source))
            return sicp_node_fail(node, l->error, "the source %s is listed twice", item.source);
        if (sicp_same_name(sources->items[i].name, item.name))
            return sicp_node_fail(node, l->error, "%s and %s are both named \"%s\"; give each its own name",
                                  sources->items[i].source, item.source, item.name);
    }
    sources->items[sources->count++] = item;
    return true;
}

bool config_read_sources(loader *l, const sicp_node *node, display_config *display)
{
    if (!node || node->kind == SICP_NODE_EMPTY)
        return true;
    bool is_map = node->kind == SICP_NODE_MAP;
    size_t count = node->count;
    const sicp_node *items = is_map ? node->items : sicp_node_items(node, &count);
    if (count < 1 || count > SICP_SOURCES_MAX)
        return sicp_node_fail(node, l->error, "sources takes 1 to %d inputs; leave it out for all", SICP_SOURCES_MAX);

    display->sources.items = sicp_arena_alloc(&l->settings->arena, count, sizeof *display->sources.items);
    for (const sicp_node *item = items; item < items + count; item++) {
        bool listed_pair = !is_map && item->kind == SICP_NODE_MAP && item->count == 1;
        if (!add_source(l, listed_pair ? item->items : item, is_map || listed_pair, display))
            return false;
    }
    return true;
}
