/* Reads the named values of a field. */
#include "protocol/dialect/loader.h"

#include <stdlib.h>
#include <string.h>

typedef struct {
    sicp_loader *loader;
    sicp_field *field;
    sicp_option options[SICP_OPTIONS_MAX];
} option_list;

static bool same_code(const sicp_code *a, const sicp_code *b)
{
    return a->length && a->length == b->length && memcmp(a->bytes, b->bytes, a->length) == 0;
}

static bool fits(uint8_t *size, const sicp_code *code)
{
    if (*size == 0)
        *size = code->length;
    return code->length == 0 || code->length == *size;
}

static bool add(option_list *list, const sicp_node *at, const char *name, sicp_option option)
{
    sicp_field *field = list->field;
    sicp_error *error = list->loader->error;
    /* Home Assistant reads "none", in any case, as unknown. */
    if (!sicp_is_printable(name) || sicp_same_name(name, "") || sicp_same_name(name, "none") ||
        strlen(name) >= SICP_NAME_MAX)
        return sicp_node_fail(at, error, "an option's name is 1 to %d printable bytes, and not \"None\"",
                              SICP_NAME_MAX - 1);
    if (field->option_count == SICP_OPTIONS_MAX)
        return sicp_node_fail(at, error, "more than %d options", SICP_OPTIONS_MAX);
    if (!fits(&field->set_size, &option.set) || !fits(&field->report_size, &option.report))
        return sicp_node_fail(at, error, "\"%s\" has another number of bytes than the options before it", name);
    for (size_t i = 0; i < field->option_count; i++) {
        const sicp_option *other = &list->options[i];
        if (sicp_same_name(other->name, name) || same_code(&other->set, &option.set) ||
            same_code(&other->report, &option.report))
            return sicp_node_fail(at, error, "\"%s\" has the same name or bytes as \"%s\"", name, other->name);
    }
    if (field->type == SICP_TYPE_NAMED_NUMBER &&
        (strchr("0123456789+-.", name[strspn(name, " ")]) || !same_code(&option.set, &option.report)))
        return sicp_node_fail(at, error,
                              "the name \"%s\" must not start like a number, and has the same bytes both ways", name);
    option.name = sicp_arena_copy(list->loader->arena, name);
    list->options[field->option_count++] = option;
    return true;
}

static bool load_option(option_list *list, const sicp_node *node, const char *name)
{
    static const char *const keys[] = {"set", "report", NULL};
    sicp_option option = {0};
    if (node->kind != SICP_NODE_MAP) {
        if (!sicp_loader_code(list->loader, node, &option.set))
            return false;
        option.report = option.set;
        return add(list, node, name, option);
    }
    if (!sicp_node_expect_keys(node, keys, list->loader->error) ||
        !sicp_loader_code(list->loader, sicp_node_get(node, "set"), &option.set) ||
        !sicp_loader_code(list->loader, sicp_node_get(node, "report"), &option.report))
        return false;
    if (!option.set.length && (list->field->type != SICP_TYPE_CHOICE || !option.report.length))
        return sicp_node_fail(node, list->loader->error, "\"%s\" needs the bytes that set it", name);
    return add(list, node, name, option);
}

/* `10 s .. 900 s: 01 .. 5A` stands for the ninety options 10 s, 20 s and so on. */
static bool load_series(option_list *list, const sicp_node *node, const char *last_name, const char *last_code)
{
    char *unit = NULL;
    long first = strtol(node->key, &unit, 10);
    long last = strtol(last_name, NULL, 10);
    long from = strtol(node->text, NULL, 16);
    long to = strtol(last_code, NULL, 16);
    if (first < 0 || last <= first || from < 0 || to <= from || to > UINT8_MAX || (last - first) % (to - from))
        return sicp_node_fail(node, list->loader->error, "a series rises in even steps, as in 10 s .. 900 s: 01 .. 5A");

    int unit_length = (int)(strstr(unit, " .. ") - unit);
    for (long code = from; code <= to; code++) {
        char *name = sicp_format("%ld%.*s", first + (last - first) / (to - from) * (code - from), unit_length, unit);
        sicp_code bytes = {1, {(uint8_t)code}};
        bool added = add(list, node, name, (sicp_option){.set = bytes, .report = bytes});
        free(name);
        if (!added)
            return false;
    }
    return true;
}

static bool load_list(option_list *list, const sicp_node *field_node)
{
    const sicp_node *node =
        sicp_node_get(field_node, list->field->type == SICP_TYPE_NAMED_NUMBER ? "names" : "options");
    if (!node || node->kind != SICP_NODE_MAP || node->count == 0)
        return sicp_node_fail(node ? node : field_node, list->loader->error,
                              "options must give each name its bytes, as in {VGA: 05, HDMI 1: 0D}");
    for (size_t i = 0; i < node->count; i++) {
        const sicp_node *item = &node->items[i];
        const char *last_name = strstr(item->key + strspn(item->key, " "), " .. ");
        const char *last_code = strstr(item->text, " .. ");
        if (last_name && last_code ? !load_series(list, item, last_name + 4, last_code + 4)
                                   : !load_option(list, item, item->key))
            return false;
    }
    return true;
}

static bool load_switch(option_list *list, const sicp_node *node)
{
    const sicp_node *off = sicp_node_get(node, "off");
    const sicp_node *on = sicp_node_get(node, "on");
    if (!off || !on)
        return sicp_node_fail(node, list->loader->error, "a switch needs the bytes for on and for off");
    return load_option(list, off, "OFF") && load_option(list, on, "ON");
}

static bool mark_tagged(option_list *list, const sicp_node *node)
{
    size_t count = 0;
    const sicp_node *names = sicp_node_items(node, &count);
    for (size_t i = 0; i < count; i++) {
        int index = sicp_field_option(list->field, names[i].text);
        if (index < 0)
            return sicp_node_fail(&names[i], list->loader->error, "\"%s\" is not among the options", names[i].text);
        list->options[index].needs_tag = true;
    }
    return true;
}

static bool load_aliases(option_list *list, const sicp_node *map)
{
    if (map && !sicp_node_expect_map(map, list->loader->error))
        return false;
    for (size_t i = 0; map && i < map->count; i++) {
        const sicp_node *item = &map->items[i];
        int index = sicp_field_option(list->field, item->text);
        if (index < 0 || list->options[index].alias || sicp_field_option(list->field, item->key) >= 0)
            return sicp_node_fail(item, list->loader->error,
                                  "aliases gives an option one more name, as in {on: locked}");
        list->options[index].alias = sicp_arena_copy(list->loader->arena, item->key);
    }
    return true;
}

bool sicp_load_options(sicp_loader *loader, const sicp_node *node, sicp_field *field)
{
    option_list list = {.loader = loader, .field = field};
    field->options = list.options;
    bool loaded = (field->type == SICP_TYPE_SWITCH ? load_switch(&list, node) : load_list(&list, node)) &&
                  mark_tagged(&list, sicp_node_get(node, "need_tag")) &&
                  load_aliases(&list, sicp_node_get(node, "aliases"));
    size_t size = field->option_count * sizeof(sicp_option);
    field->options = memcpy(sicp_arena_alloc(loader->arena, size, 1), list.options, size);
    if (loaded && field->report_size == 0)
        return sicp_node_fail(node, loader->error, "no option says how it is reported");
    if (loaded && field->set_size == 0)
        return sicp_node_fail(node, loader->error, "\"%s\" needs the bytes that set it", field->options->name);
    return loaded;
}
