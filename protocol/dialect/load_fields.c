/* Reads a command's fields, and lays them out one after another in its set and in its report. */
#include "protocol/dialect/loader.h"
#include "protocol/values/value.h"

#include <ctype.h>
#include <string.h>

/* The types that a file can name: those of sicp_type, then two with a form of their own. */
static const char *const type_words[] = {"number", "switch",    "choice", "text", "schedule",
                                         "action", "wall_size", "mac",    NULL};
enum {
    TYPE_WALL_SIZE = SICP_TYPE_ACTION + 1,
    TYPE_MAC
};

static bool extend(sicp_loader *loader, const sicp_node *at, sicp_data *layout, const uint8_t *bytes, size_t size)
{
    if (layout->length + size > SICP_DATA_MAX)
        return sicp_node_fail(at, loader->error, "a frame holds at most %d data bytes", SICP_DATA_MAX);
    if (bytes)
        memcpy(layout->bytes + layout->length, bytes, size);
    layout->length = (uint8_t)(layout->length + size);
    return true;
}

static bool load_unchanged(sicp_loader *loader, const sicp_node *node, sicp_command *command)
{
    static const char *const keys[] = {"unchanged", NULL};
    int count = 0;
    if (!sicp_node_expect_keys(node, keys, loader->error) ||
        !sicp_node_int(sicp_node_get(node, "unchanged"), 1, SICP_DATA_MAX, &count, loader->error))
        return false;
    if (!command->has_get)
        return sicp_node_fail(node, loader->error, "unchanged bytes must be read first, so the command needs get");
    for (int i = 0; i < count; i++) {
        if (!extend(loader, node, &command->set.data, NULL, 1) || !extend(loader, node, &command->report, NULL, 1))
            return false;
        command->carried[command->set.data.length - 1] = command->report_min = command->report.length;
    }
    return true;
}

static bool load_constant(sicp_loader *loader, const sicp_node *node, sicp_command *command)
{
    static const char *const keys[] = {"set", "report", "property", NULL};
    sicp_data set = {0};
    sicp_data report = {0};
    if (sicp_node_get(node, "unchanged"))
        return load_unchanged(loader, node, command);
    if (!sicp_node_get(node, "set") && !sicp_node_get(node, "report"))
        return sicp_node_fail(node, loader->error, "a field needs a property, or constant bytes under set or report");
    return sicp_node_expect_keys(node, keys, loader->error) &&
           sicp_loader_bytes(loader, sicp_node_get(node, "set"), SICP_DATA_MAX, &set) &&
           sicp_loader_bytes(loader, sicp_node_get(node, "report"), SICP_DATA_MAX, &report) &&
           extend(loader, node, &command->set.data, set.bytes, set.length) &&
           extend(loader, node, &command->report, report.bytes, report.length);
}

/* A property's name becomes a topic level and a JSON key. */
static bool load_name(sicp_loader *loader, const sicp_node *node, int page, sicp_field *field)
{
    static const char *const reserved[] = {"set", "get", "result", "availability", "transaction", "responding"};
    const char *typed = "";
    if (!sicp_node_text(node, &typed, loader->error))
        return false;
    char *name = page ? sicp_arena_format(loader->arena, "%s_%d", typed, page) : sicp_arena_copy(loader->arena, typed);
    for (char *c = name; *c; c++)
        *c = (char)tolower((unsigned char)*c);
    if (*name == '_' || name[strspn(name, "abcdefghijklmnopqrstuvwxyz0123456789_")] || strlen(name) >= SICP_NAME_MAX)
        return sicp_node_fail(node, loader->error, "a property's name is up to %d letters, digits and _, not \"%s\"",
                              SICP_NAME_MAX - 1, typed);
    for (size_t i = 0; i < SICP_COUNT(reserved); i++) {
        if (sicp_same_name(name, reserved[i]))
            return sicp_node_fail(node, loader->error, "the name \"%s\" is the gateway's own; choose another", name);
    }
    field->property = name;
    return true;
}

static bool load_pair(sicp_loader *loader, const sicp_node *field_node, const char *key, int low, int high, int *first,
                      int *second)
{
    const sicp_node *node = sicp_node_get(field_node, key);
    if (!node || node->kind != SICP_NODE_LIST || node->count != 2)
        return sicp_node_fail(node ? node : field_node, loader->error, "this field needs %s: [two, numbers]", key);
    return sicp_node_int(&node->items[0], low, high, first, loader->error) &&
           sicp_node_int(&node->items[1], low, high, second, loader->error);
}

static bool load_number(sicp_loader *loader, const sicp_node *node, sicp_field *field)
{
    int size = 1;
    sicp_code first = {0};
    if (!load_pair(loader, node, "range", -100000000, 100000000, &field->low, &field->high) ||
        !sicp_node_int(sicp_node_get(node, "step"), 1, 10000, &field->step, loader->error) ||
        !sicp_node_int(sicp_node_get(node, "size"), 1, 3, &size, loader->error) ||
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
        field->first_raw = field->first_raw << 8 | first.bytes[i];

    int steps = (field->high - field->low) / field->step;
    if (field->low >= field->high || (field->high - field->low) % field->step)
        return sicp_node_fail(node, loader->error, "a range must rise, by a whole number of steps");
    if (steps + (first.length ? 0 : field->first_raw) >= 1 << (8 * size))
        return sicp_node_fail(node, loader->error, "the range is too wide for size: %d (ranges are decimal)", size);
    return true;
}

static bool load_schedule(sicp_loader *loader, const sicp_node *node, sicp_field *field)
{
    int size = SICP_SCHEDULE_SIZE;
    if (!field->page || !field->readable)
        return sicp_node_fail(node, loader->error, "a schedule's command needs get and pages");
    if (!sicp_load_options(loader, node, field) ||
        !sicp_node_int(sicp_node_get(node, "size"), SICP_SCHEDULE_SIZE - 1, SICP_SCHEDULE_SIZE, &size, loader->error))
        return false;
    for (const sicp_option *source = field->options; source < field->options + field->option_count; source++) {
        if (source->set.length != 1 || source->set.bytes[0] == 0 ||
            memcmp(&source->set, &source->report, sizeof source->set) != 0)
            return sicp_node_fail(node, loader->error, "a schedule's sources have one byte each, other than 00");
    }
    field->set_size = field->report_size = (uint8_t)size;
    return true;
}

static bool load_wall_size(sicp_loader *loader, const sicp_node *node, sicp_field *field, sicp_field *rows)
{
    int most_rows = 0;
    if (!load_pair(loader, node, "largest", 2, 127, &field->high, &most_rows))
        return false;
    if (field->high * most_rows > UINT8_MAX)
        return sicp_node_fail(node, loader->error, "a wall of more than 255 displays does not fit in a byte");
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
        {"step", 1U << SICP_TYPE_NUMBER},
        {"size", 1U << SICP_TYPE_NUMBER | 1U << SICP_TYPE_SCHEDULE},
        {"options", 1U << SICP_TYPE_CHOICE | 1U << SICP_TYPE_SCHEDULE | 1U << SICP_TYPE_ACTION},
        {"on", 1U << SICP_TYPE_SWITCH},
        {"off", 1U << SICP_TYPE_SWITCH},
        {"need_tag", 1U << SICP_TYPE_SCHEDULE},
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

static bool load_type(sicp_loader *loader, const sicp_node *node, sicp_field *field, sicp_field *rows)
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
    if (field->page && field->writable && type != SICP_TYPE_SCHEDULE)
        return sicp_node_fail(node, loader->error, "only a schedule can be set by pages");
    field->type = type == TYPE_WALL_SIZE ? SICP_TYPE_NUMBER : type == TYPE_MAC ? SICP_TYPE_TEXT : (sicp_type)type;

    switch (type) {
    case SICP_TYPE_NUMBER:
        return load_number(loader, node, field);
    case SICP_TYPE_SCHEDULE:
        return load_schedule(loader, node, field);
    case TYPE_WALL_SIZE:
        return load_wall_size(loader, node, field, rows);
    case SICP_TYPE_TEXT:
    case TYPE_MAC:
        field->form = type == TYPE_MAC ? SICP_FORM_MAC : SICP_FORM_PLAIN;
        return !field->writable || sicp_node_fail(node, loader->error, "a text can only be read; remove set");
    case SICP_TYPE_ACTION:
        if (field->readable || !field->writable)
            return sicp_node_fail(node, loader->error, "an action's command has set and no get");
        return !sicp_node_get(node, "options") || sicp_load_options(loader, node, field);
    default:
        return sicp_load_options(loader, node, field);
    }
}

static bool load_bits(sicp_loader *loader, const sicp_node *node, sicp_field *field)
{
    sicp_data mask = {1, {0xFF}};
    if (!sicp_loader_bytes(loader, sicp_node_get(node, "mask"), 1, &mask))
        return false;
    field->mask = mask.bytes[0];
    if (field->keep.length && field->keep.length != field->set_size)
        return sicp_node_fail(node, loader->error, "keep must have as many bytes as the field: %d", field->set_size);
    if (field->mask == 0xFF)
        return true;
    if (field->keep.length)
        return sicp_node_fail(node, loader->error, "keep is for whole bytes; a field with a mask goes back as it came");
    if ((field->type != SICP_TYPE_CHOICE && field->type != SICP_TYPE_SWITCH) || field->set_size != 1 ||
        field->report_size != 1)
        return sicp_node_fail(node, loader->error, "mask is for a switch or options of one byte");
    for (size_t i = 0; i < field->option_count; i++) {
        if ((field->options[i].set.bytes[0] | field->options[i].report.bytes[0]) & ~field->mask)
            return sicp_node_fail(node, loader->error, "\"%s\" has bits outside the mask", field->options[i].name);
    }
    return true;
}

/* The bits of the last field's byte that have an owner. */
static uint8_t bits_taken(const sicp_loader *loader, const sicp_command *command)
{
    const sicp_field *fields = &loader->fields[command->first_field];
    uint8_t bits = 0;
    for (int i = 0; i < command->field_count; i++) {
        if (fields[i].set_at == fields[command->field_count - 1].set_at)
            bits |= fields[i].mask;
    }
    return bits;
}

static bool place(sicp_loader *loader, const sicp_node *node, sicp_command *command, sicp_field *field)
{
    const sicp_field *previous = command->field_count ? &loader->fields[loader->dialect->field_count - 1] : NULL;
    bool same_byte = false;
    if (!sicp_node_bool(sicp_node_get(node, "same_byte"), &same_byte, loader->error))
        return false;
    if (previous && (previous->type >= SICP_TYPE_TEXT || field->type >= SICP_TYPE_TEXT))
        return sicp_node_fail(node, loader->error, "a text, a schedule or an action is its command's only property");
    if (previous ? previous->optional && !field->optional : field->optional)
        return sicp_node_fail(node, loader->error, "only the last fields of a command can be optional");
    if (same_byte) {
        if (!previous || (bits_taken(loader, command) & field->mask) || field->mask == 0xFF)
            return sicp_node_fail(node, loader->error, "same_byte needs a field before it, and masks that differ");
        field->set_at = previous->set_at;
        field->report_at = previous->report_at;
        return true;
    }
    field->set_at = command->set.data.length;
    field->report_at = command->report.length;
    if (!extend(loader, node, &command->set.data, NULL, field->set_size) ||
        !extend(loader, node, &command->report, NULL, field->report_size))
        return false;
    /* A text has at least one byte, which tells its report from the echo of its get. */
    if (!field->optional)
        command->report_min = (uint8_t)(command->report.length + (field->type == SICP_TYPE_TEXT));
    return true;
}

static bool add(sicp_loader *loader, const sicp_node *node, sicp_command *command, const sicp_field *field)
{
    sicp_value value;
    if (field->example && !sicp_value_parse(field, NULL, field->example, &value, loader->error))
        return sicp_node_fail(sicp_node_get(node, "example"), loader->error, "example: %s", loader->error->message);
    command->field_count++;
    return sicp_loader_add_field(loader, node, field);
}

static bool load_property(sicp_loader *loader, const sicp_node *node, sicp_command *command, int page)
{
    static const char *const keys[] = {"property", "type",     "range",   "first", "step",      "size",      "options",
                                       "on",       "off",      "mask",    "keep",  "same_byte", "read_only", "optional",
                                       "largest",  "need_tag", "example", "label", "unit",      NULL};
    sicp_field field = {.command = loader->dialect->command_count - 1, .step = 1, .page = page};
    sicp_field rows = {0};
    bool read_only = false;
    if (!sicp_node_expect_keys(node, keys, loader->error) ||
        !load_name(loader, sicp_node_get(node, "property"), page, &field) ||
        !sicp_node_bool(sicp_node_get(node, "read_only"), &read_only, loader->error) ||
        !sicp_node_bool(sicp_node_get(node, "optional"), &field.optional, loader->error) ||
        !sicp_loader_text(loader, sicp_node_get(node, "label"), &field.label) ||
        !sicp_loader_text(loader, sicp_node_get(node, "unit"), &field.unit) ||
        !sicp_loader_text(loader, sicp_node_get(node, "example"), &field.example) ||
        !sicp_loader_code(loader, sicp_node_get(node, "keep"), &field.keep))
        return false;
    field.readable = command->has_get;
    field.writable = command->has_set && !read_only;
    if (!field.readable && (read_only || field.optional))
        return sicp_node_fail(node, loader->error, "read_only and optional need a command with get");
    if (!load_type(loader, node, &field, &rows) || !load_bits(loader, node, &field) ||
        !place(loader, node, command, &field) || !add(loader, node, command, &field))
        return false;
    if (!rows.property)
        return true;
    rows.set_at = field.set_at;
    rows.report_at = field.report_at;
    rows.mask = field.mask;
    return add(loader, node, command, &rows);
}

bool sicp_load_fields(sicp_loader *loader, const sicp_node *list, sicp_command *command, int page)
{
    size_t count = 0;
    const sicp_node *items = sicp_node_items(list, &count);
    for (size_t i = 0; i < count; i++) {
        bool named = sicp_node_get(&items[i], "property") != NULL;
        if (named ? !load_property(loader, &items[i], command, page) : !load_constant(loader, &items[i], command))
            return false;
    }
    /* Only a schedule has both a page and a set. */
    command->mirrored = (command->field_count > 1 || page) && command->has_set && command->has_get &&
                        command->set.data.length == command->report.length;
    return true;
}
