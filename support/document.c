/* Reads typed values from the tree, and words what is wrong with them. */
#include "support/document.h"

#include <string.h>

bool sicp_node_fail(const sicp_node *node, sicp_error *error, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    sicp_fail_list(error, format, arguments);
    va_end(arguments);
    if (node->line == 0)
        return sicp_fail(error, "%s: %s", node->file, error->message);
    return sicp_fail(error, "%s:%d: %s", node->file, node->line, error->message);
}

const sicp_node *sicp_node_get(const sicp_node *map, const char *key)
{
    for (size_t i = 0; map && map->kind == SICP_NODE_MAP && i < map->count; i++) {
        if (sicp_same_name(map->items[i].key, key))
            return &map->items[i];
    }
    return NULL;
}

const sicp_node *sicp_node_items(const sicp_node *node, size_t *count)
{
    if (node && node->kind == SICP_NODE_LIST) {
        *count = node->count;
        return node->items;
    }
    *count = node && node->kind != SICP_NODE_EMPTY;
    return node;
}

static const char *subject(const sicp_node *node)
{
    return node->key ? node->key : "this entry";
}

bool sicp_node_expect_map(const sicp_node *node, sicp_error *error)
{
    if (node->kind == SICP_NODE_MAP || node->kind == SICP_NODE_EMPTY)
        return true;
    return sicp_node_fail(node, error, "%s must hold \"key: value\" pairs, with a space after the colon",
                          subject(node));
}

static int find_word(const char *text, const char *const *words)
{
    for (int i = 0; words[i]; i++) {
        if (sicp_same_name(text, words[i]))
            return i;
    }
    return -1;
}

static bool fail_unknown(const sicp_node *node, const char *what, const char *typed, const char *const *words,
                         sicp_error *error)
{
    sicp_text all = {0};
    size_t count = 0;
    while (words[count])
        sicp_text_join(&all, ", ", words[count++]);
    const char *closest = sicp_closest_name(typed, words, count);
    /* Only up to a colon or a space: a mistyped `password:secret` is a key. */
    int shown = (int)strcspn(typed, ":= ");
    if (closest)
        sicp_node_fail(node, error, "unknown %s \"%.*s\"; did you mean \"%s\"?", what, shown, typed, closest);
    else
        sicp_node_fail(node, error, "unknown %s \"%.*s%s\"; use one of: %s", what, shown, typed,
                       typed[shown] ? "…" : "", sicp_text_get(&all));
    sicp_text_free(&all);
    return false;
}

bool sicp_node_expect_keys(const sicp_node *node, const char *const *keys, sicp_error *error)
{
    if (!sicp_node_expect_map(node, error))
        return false;
    for (size_t i = 0; i < node->count; i++) {
        const sicp_node *item = &node->items[i];
        if (find_word(item->key, keys) < 0)
            return fail_unknown(item, "key", item->key, keys, error);
        const sicp_node *first = sicp_node_get(node, item->key);
        if (first != item)
            return sicp_node_fail(item, error, "duplicate key \"%s\"; the first is on line %d", item->key, first->line);
    }
    return true;
}

bool sicp_node_text(const sicp_node *node, const char **value, sicp_error *error)
{
    if (!node)
        return true;
    if (node->kind > SICP_NODE_TEXT)
        return sicp_node_fail(node, error, "%s must be one value; quote a text that starts with [ or {", subject(node));
    if (node->kind == SICP_NODE_EMPTY || !*node->text)
        return sicp_node_fail(node, error, "%s needs a value", subject(node));
    if (!sicp_is_printable(node->text))
        return sicp_node_fail(node, error, "%s must be one line of printable text", subject(node));
    *value = node->text;
    return true;
}

bool sicp_node_bool(const sicp_node *node, bool *value, sicp_error *error)
{
    if (!node || sicp_parse_bool(node->text, value))
        return true;
    return sicp_node_fail(node, error, "%s must be true or false, not \"%s\"", subject(node), node->text);
}

bool sicp_node_int(const sicp_node *node, int low, int high, int *value, sicp_error *error)
{
    long number = 0;
    if (!node)
        return true;
    if (!sicp_parse_int(node->text, low, high, &number))
        return sicp_node_fail(node, error, "%s must be a whole number from %d to %d, not \"%s\"", subject(node), low,
                              high, node->text);
    *value = (int)number;
    return true;
}

bool sicp_node_duration(const sicp_node *node, int low_ms, int high_ms, int *value_ms, sicp_error *error)
{
    int64_t milliseconds = 0;
    if (!node)
        return true;
    if (!sicp_parse_duration(node->text, &milliseconds) || milliseconds < low_ms || milliseconds > high_ms)
        return sicp_node_fail(node, error, "%s must be a time from %dms to %ds (a bare number is seconds), not \"%s\"",
                              subject(node), low_ms, high_ms / 1000, node->text);
    *value_ms = (int)milliseconds;
    return true;
}

bool sicp_node_word(const sicp_node *node, const char *const *words, int *value, sicp_error *error)
{
    if (!node)
        return true;
    int index = find_word(node->text, words);
    if (index < 0)
        return fail_unknown(node, node->key ? node->key : "word", node->text, words, error);
    *value = index;
    return true;
}
