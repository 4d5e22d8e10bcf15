/* Reads the keys that belong to a field's type: its range, options or size. */
#include "protocol/dialect/loader.h"

#include <string.h>

/* The types that a file can name: those of sicp_type, then those with a form of their own. A named number is a number
 * with `names`. */
static const char *const type_words[] = {"number", "switch", "choice", "text",      "schedule", "action", "time",
                                         "date",   "color",  "list",   "wall_size", "mac",      "ipv4",   NULL};
enum {
    TYPE_WALL_SIZE = SICP_TYPE_LIST + 1,
    TYPE_MAC,
    TYPE_IPV4,
};

enum {
    USUAL_HIGHEST_TAG = 7
};

static bool load_number(sicp_loader *loader, const sicp_node *node, sicp_field *field)
{
    int size = 1;
    sicp_code first = {0};
    if (!sicp_loader_pair(loader, node, "range", -100000000, 100000000, &field->low, &field->high) ||
        !sicp_node_int(sicp_node_get(node, "step"), 1, 10000, &field->step, loader->error) ||
        !sicp_node_int(sicp_node_get(node, "size"), 1, 3, &size, loader->error) ||
        !sicp_node_bool(sicp_node_get(node, "low_first"), &field->low_first, loader->error) ||
        !sicp_loader_code(loader, sicp_node_get(node, "first"), &first))
        return false;
    field->set_size = field->report_size = (uint8_t)size;
    if (first.length && first.length != size)
        return sicp_node_fail(node, loader->error, "first must have as many bytes as the field: %d", size);
    if (!first.length && field->low < 0)
        return sicp_node_fail(node, loader->error, "a range below 0 needs first: the byte that stands for %d",
                              field->low);
    field->first_raw = first.length ? 0 : field->low / field->step;
    for (size_t i = 0; i < first.length; i++)
        field->first_raw = field->first_raw << 8 | first.bytes[field->low_first ? first.length - 1 - i : i];

    int steps = (field->high - field->low) / field->step;
    if (field->low >= field->high || (field->high - field->low) % field->step)
        return sicp_node_fail(node, loader->error, "a range must rise, by a whole number of steps");
    if (steps + (first.length ? 0 : field->first_raw) >= 1 << (8 * size))
        return sicp_node_fail(node, loader->error, "the range is too wide for size: %d (ranges are decimal)", size);
    if (!sicp_node_get(node, "names"))
        return true;
    field->type = SICP_TYPE_NAMED_NUMBER;
    return sicp_load_options(loader, node, field);
}

/* `size: 8`, or `size: [7, 8]` where displays differ. */
static bool load_size(sicp_loader *loader, const sicp_node *node, int low, int high, sicp_field *field)
{
    const sicp_node *size = sicp_node_get(node, "size");
    int least = high;
    int most = high;
    if (size && size->kind == SICP_NODE_LIST) {
        if (!sicp_loader_pair(loader, node, "size", low, high, &least, &most))
            return false;
    } else if (sicp_node_int(size, low, high, &most, loader->error)) {
        least = most;
    } else {
        return false;
    }
    field->set_size = field->report_size = (uint8_t)most;
    field->spare = (uint8_t)(most - least);
    return least <= most || sicp_node_fail(size, loader->error, "size gives the fewest bytes first, and then the most");
}

static bool has_one_byte(const sicp_option *option)
{
    return option->set.length == 1 && option->report.length == 1 && option->set.bytes[0] == option->report.bytes[0];
}

static bool load_schedule(sicp_loader *loader, const sicp_node *node, sicp_field *field)
{
    if (!field->page || !field->readable)
        return sicp_node_fail(node, loader->error, "a schedule's command needs get and pages");
    field->high = USUAL_HIGHEST_TAG;
    if (!sicp_load_options(loader, node, field) ||
        !sicp_node_int(sicp_node_get(node, "highest_tag"), 1, UINT8_MAX, &field->high, loader->error))
        return false;
    for (const sicp_option *source = field->options; source < field->options + field->option_count; source++) {
        if (!has_one_byte(source) || source->set.bytes[0] == 0)
            return sicp_node_fail(node, loader->error, "a schedule's sources have one byte each, other than 00");
    }
    return load_size(loader, node, SICP_SCHEDULE_SIZE - 1, SICP_SCHEDULE_SIZE, field);
}

static bool check_items(sicp_loader *loader, const sicp_node *node, const sicp_field *field)
{
    for (const sicp_option *item = field->options; item < field->options + field->option_count; item++) {
        if (!has_one_byte(item) || strpbrk(item->name, ",\"'[]"))
            return sicp_node_fail(node, loader->error,
                                  "a list's options have one byte each, and no comma, quote or bracket in their names");
        if (!field->ordered && __builtin_popcount(item->set.bytes[0]) != 1)
            return sicp_node_fail(node, loader->error,
                                  "\"%s\" is not one bit; a list with a byte for each item needs size", item->name);
    }
    return true;
}

static bool load_list(sicp_loader *loader, const sicp_node *node, sicp_field *field)
{
    field->ordered = sicp_node_get(node, "size") != NULL;
    field->clearable = !field->ordered;
    if (!sicp_load_options(loader, node, field) || !check_items(loader, node, field) ||
        !sicp_node_bool(sicp_node_get(node, "counted"), &field->counted, loader->error) ||
        (field->ordered && !load_size(loader, node, 1, SICP_DATA_MAX, field)))
        return false;
    if (!field->readable || (field->counted && (field->writable || !field->ordered)))
        return sicp_node_fail(node, loader->error,
                              "a list's command needs get; a counted list needs size, and can only be read");
    field->high = field->set_size;
    return sicp_node_int(sicp_node_get(node, "set_size"), 1, field->set_size, &field->high, loader->error);
}

static bool load_date(sicp_loader *loader, const sicp_node *node, sicp_field *field)
{
    static const char *const words[] = {"day", "month", "year", "century", NULL};
    size_t count = 0;
    const sicp_node *parts = sicp_node_items(sicp_node_get(node, "bytes"), &count);
    unsigned seen = 0;
    for (size_t i = 0; i < count && i < SICP_DATE_PARTS; i++) {
        int part = 0;
        if (!sicp_node_word(&parts[i], words, &part, loader->error))
            return false;
        field->date_parts[i] = (uint8_t)part;
        seen |= 1U << part;
    }
    if (count < SICP_DATE_CENTURY || count > SICP_DATE_PARTS || seen != (1U << count) - 1)
        return sicp_node_fail(node, loader->error,
                              "a date needs bytes: day, month, year and perhaps century, in wire order");
    field->set_size = field->report_size = (uint8_t)count;
    return true;
}

static bool load_color(sicp_loader *loader, const sicp_node *node, sicp_field *field)
{
    field->set_size = field->report_size = 3;
    return sicp_node_int(sicp_node_get(node, "step"), 1, UINT8_MAX, &field->step, loader->error) &&
           (UINT8_MAX % field->step == 0 || sicp_node_fail(node, loader->error, "a color's step must divide 255"));
}

static bool load_text(sicp_loader *loader, const sicp_node *node, int type, sicp_field *field)
{
    field->type = SICP_TYPE_TEXT;
    field->form = type == TYPE_MAC ? SICP_FORM_MAC : type == TYPE_IPV4 ? SICP_FORM_IPV4 : SICP_FORM_PLAIN;
    if (field->writable)
        return sicp_node_fail(node, loader->error, "a text can only be read; remove set");
    return sicp_node_bool(sicp_node_get(node, "in_digits"), &field->in_digits, loader->error) &&
           sicp_load_like(loader, sicp_node_get(node, "like"), field);
}

static bool load_wall_size(sicp_loader *loader, const sicp_node *node, sicp_field *field, sicp_field *rows)
{
    int most_rows = 0;
    if (!sicp_loader_pair(loader, node, "largest", 2, 127, &field->high, &most_rows))
        return false;
    if (field->high * most_rows > UINT8_MAX)
        return sicp_node_fail(node, loader->error, "a wall of more than 255 displays does not fit in a byte");
    field->type = SICP_TYPE_NUMBER;
    field->low = 1;
    field->wall_stride = field->high;
    field->set_size = field->report_size = 1;
    *rows = *field;
    rows->high = most_rows;
    rows->form = SICP_FORM_WALL_ROWS;
    rows->property = sicp_arena_format(loader->arena, "%.*s_rows", SICP_NAME_MAX - 9, field->property);
    field->form = SICP_FORM_WALL_COLUMNS;
    field->property = sicp_arena_format(loader->arena, "%.*s_columns", SICP_NAME_MAX - 9, field->property);
    return true;
}

/* A key that the type does not read would be dropped in silence. */
static bool check_keys_fit(sicp_loader *loader, const sicp_node *node, int type)
{
    static const struct {
        const char *key;
        unsigned types;
    } owners[] = {
        {"range", 1U << SICP_TYPE_NUMBER},
        {"first", 1U << SICP_TYPE_NUMBER},
        {"low_first", 1U << SICP_TYPE_NUMBER},
        {"names", 1U << SICP_TYPE_NUMBER},
        {"step", 1U << SICP_TYPE_NUMBER | 1U << SICP_TYPE_COLOR},
        {"size", 1U << SICP_TYPE_NUMBER | 1U << SICP_TYPE_SCHEDULE | 1U << SICP_TYPE_LIST},
        {"options", 1U << SICP_TYPE_CHOICE | 1U << SICP_TYPE_SCHEDULE | 1U << SICP_TYPE_ACTION | 1U << SICP_TYPE_LIST},
        {"supplied_by", 1U << SICP_TYPE_CHOICE | 1U << SICP_TYPE_SCHEDULE | 1U << SICP_TYPE_LIST},
        {"on", 1U << SICP_TYPE_SWITCH},
        {"off", 1U << SICP_TYPE_SWITCH},
        {"need_tag", 1U << SICP_TYPE_SCHEDULE},
        {"highest_tag", 1U << SICP_TYPE_SCHEDULE},
        {"counted", 1U << SICP_TYPE_LIST},
        {"set_size", 1U << SICP_TYPE_LIST},
        {"bytes", 1U << SICP_TYPE_DATE},
        {"in_digits", 1U << TYPE_MAC | 1U << TYPE_IPV4},
        {"like", 1U << SICP_TYPE_TEXT},
        {"aliases", 1U << SICP_TYPE_CHOICE},
        {"largest", 1U << TYPE_WALL_SIZE},
    };
    for (size_t i = 0; i < SICP_COUNT(owners); i++) {
        const sicp_node *misfit = sicp_node_get(node, owners[i].key);
        if (misfit && !(owners[i].types >> type & 1))
            return sicp_node_fail(misfit, loader->error, "%s does not apply to a field of type %s", owners[i].key,
                                  type_words[type]);
    }
    return true;
}

bool sicp_load_type(sicp_loader *loader, const sicp_node *node, sicp_field *field, sicp_field *rows)
{
    int type = sicp_node_get(node, "range")     ? SICP_TYPE_NUMBER
               : sicp_node_get(node, "options") ? SICP_TYPE_CHOICE
               : sicp_node_get(node, "on")      ? SICP_TYPE_SWITCH
                                                : -1;
    if (!sicp_node_word(sicp_node_get(node, "type"), type_words, &type, loader->error))
        return false;
    if (type < 0)
        return sicp_node_fail(node, loader->error, "%s needs a range, options, on and off, or a type", field->property);
    if (!check_keys_fit(loader, node, type))
        return false;
    field->type = (sicp_type)type;

    switch (type) {
    case SICP_TYPE_NUMBER:
        return load_number(loader, node, field);
    case SICP_TYPE_SCHEDULE:
        return load_schedule(loader, node, field);
    case TYPE_WALL_SIZE:
        return load_wall_size(loader, node, field, rows);
    case SICP_TYPE_TEXT:
    case TYPE_MAC:
    case TYPE_IPV4:
        return load_text(loader, node, type, field);
    case SICP_TYPE_TIME:
        field->set_size = field->report_size = 2;
        return true;
    case SICP_TYPE_DATE:
        return load_date(loader, node, field);
    case SICP_TYPE_COLOR:
        return load_color(loader, node, field);
    case SICP_TYPE_LIST:
        return load_list(loader, node, field);
    case SICP_TYPE_ACTION:
        if (field->readable || !field->writable)
            return sicp_node_fail(node, loader->error, "an action's command has set and no get");
        return !sicp_node_get(node, "options") || sicp_load_options(loader, node, field);
    default:
        return sicp_load_options(loader, node, field);
    }
}
