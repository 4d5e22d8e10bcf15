/* Reads a command's fields, and lays them out one after another in its set and in its report. */
#include "protocol/dialect/loader.h"
#include "protocol/values/value.h"

#include <ctype.h>
#include <string.h>

/* Where the fields that are being read belong. */
typedef struct {
    sicp_command *command; /* or edition */
    int index, layout;
    sicp_command_origin origin;
    bool page_is_sent;
} destination;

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

/* `{page: [set, report]}` is the page's number, in the directions that it names. */
static bool load_page_byte(sicp_loader *loader, const sicp_node *node, destination *to)
{
    static const char *const keys[] = {"page", NULL};
    static const char *const directions[] = {"set", "report", NULL};
    size_t count = 0;
    const sicp_node *items = sicp_node_items(sicp_node_get(node, "page"), &count);
    if (!sicp_node_expect_keys(node, keys, loader->error))
        return false;
    if (!to->origin.page || !count)
        return sicp_node_fail(node, loader->error, "page names set, report or both, in a command with pages");
    for (size_t i = 0; i < count; i++) {
        int in_report = 0;
        if (!sicp_node_word(&items[i], directions, &in_report, loader->error) ||
            !extend(loader, node, in_report ? &to->command->report : &to->command->set.data, &to->origin.page, 1))
            return false;
        to->page_is_sent |= !in_report;
    }
    return true;
}

static bool load_constant(sicp_loader *loader, const sicp_node *node, destination *to)
{
    sicp_command *command = to->command;
    static const char *const keys[] = {"set", "report", "property", NULL};
    sicp_data set = {0};
    sicp_data report = {0};
    if (sicp_node_get(node, "unchanged"))
        return load_unchanged(loader, node, command);
    if (sicp_node_get(node, "page"))
        return load_page_byte(loader, node, to);
    if (!sicp_node_get(node, "set") && !sicp_node_get(node, "report"))
        return sicp_node_fail(node, loader->error, "a field needs a property, or constant bytes under set or report");
    return sicp_node_expect_keys(node, keys, loader->error) &&
           sicp_loader_bytes(loader, sicp_node_get(node, "set"), SICP_DATA_MAX, &set) &&
           sicp_loader_bytes(loader, sicp_node_get(node, "report"), SICP_DATA_MAX, &report) &&
           extend(loader, node, &command->set.data, set.bytes, set.length) &&
           extend(loader, node, &command->report, report.bytes, report.length);
}

/* The page's number takes the place of a #, or else ends the name. */
static char *name_on_page(sicp_arena *arena, const char *typed, int page)
{
    const char *mark = strchr(typed, '#');
    if (!page)
        return sicp_arena_copy(arena, typed);
    return mark ? sicp_arena_format(arena, "%.*s%d%s", (int)(mark - typed), typed, page, mark + 1)
                : sicp_arena_format(arena, "%s_%d", typed, page);
}

/* A property's name becomes a topic level and a JSON key. */
static bool load_name(sicp_loader *loader, const sicp_node *node, int page, sicp_field *field)
{
    static const char *const reserved[] = {"set", "get", "result", "availability", "transaction", "responding"};
    const char *typed = "";
    if (!sicp_node_text(node, &typed, loader->error))
        return false;
    char *name = name_on_page(loader->arena, typed, page);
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

/* The bytes with a meaning of their own: `keep`, `default` and `absent`. */
static bool load_codes(sicp_loader *loader, const sicp_node *node, sicp_field *field)
{
    field->keep_applies = sicp_node_get(node, "default") != NULL;
    const struct {
        const char *key;
        sicp_code *code;
        uint8_t size;
    } codes[] = {{field->keep_applies ? "default" : "keep", &field->keep, field->set_size},
                 {"absent", &field->absent, field->report_size}};
    if (field->keep_applies && sicp_node_get(node, "keep"))
        return sicp_node_fail(node, loader->error, "a field has keep or default, not both");
    for (size_t i = 0; i < SICP_COUNT(codes); i++) {
        if (!sicp_loader_code(loader, sicp_node_get(node, codes[i].key), codes[i].code))
            return false;
        if (codes[i].code->length && (codes[i].code->length != codes[i].size || field->spare))
            return sicp_node_fail(node, loader->error, "%s must have as many bytes as the field: %d", codes[i].key,
                                  codes[i].size);
    }
    return true;
}

static bool load_bits(sicp_loader *loader, const sicp_node *node, sicp_field *field)
{
    sicp_data mask = {1, {0xFF}};
    if (!sicp_loader_bytes(loader, sicp_node_get(node, "mask"), 1, &mask))
        return false;
    field->mask = mask.bytes[0];
    if (field->mask == 0xFF)
        return true;
    if (field->keep.length)
        return sicp_node_fail(node, loader->error, "keep is for whole bytes; a field with a mask goes back as it came");
    bool has_flags = field->type == SICP_TYPE_LIST && !field->ordered;
    if ((field->type != SICP_TYPE_CHOICE && field->type != SICP_TYPE_SWITCH && !has_flags) || field->set_size != 1 ||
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

static bool stands_alone(const sicp_field *field)
{
    return field->type == SICP_TYPE_TEXT || field->type == SICP_TYPE_SCHEDULE || field->type == SICP_TYPE_ACTION ||
           field->ordered;
}

static bool place(sicp_loader *loader, const sicp_node *node, sicp_command *command, sicp_field *field)
{
    const sicp_field *previous = command->field_count ? &loader->fields[loader->field_total - 1] : NULL;
    bool same_byte = false;
    if (!sicp_node_bool(sicp_node_get(node, "same_byte"), &same_byte, loader->error))
        return false;
    if (previous && (stands_alone(previous) || stands_alone(field)))
        return sicp_node_fail(node, loader->error,
                              "a text, a schedule, an action or a list with a size is its command's only property");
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
        command->report_min = (uint8_t)(command->report.length - field->spare + (field->type == SICP_TYPE_TEXT));
    return true;
}

static bool add(sicp_loader *loader, const sicp_node *node, sicp_command *command, const sicp_field *field)
{
    sicp_value value;
    if (field->example && !sicp_value_parse(field, NULL, field->example, &value, loader->error))
        return sicp_node_fail(sicp_node_get(node, "example"), loader->error, "example: %s", loader->error->message);
    if (!sicp_loader_add_field(loader, node, field))
        return false;
    command->field_count++;
    return true;
}

static bool load_property(sicp_loader *loader, const sicp_node *node, const destination *to)
{
    static const char *const keys[] = {
        "property", "type",      "range",       "first",     "step",      "size",        "options", "on",
        "off",      "mask",      "keep",        "same_byte", "read_only", "optional",    "largest", "need_tag",
        "example",  "label",     "unit",        "names",     "low_first", "highest_tag", "counted", "set_size",
        "bytes",    "in_digits", "supplied_by", "default",   "like",      "aliases",     "absent",  NULL};
    sicp_command *command = to->command;
    sicp_field field = {.command = to->index, .layout = to->layout, .step = 1, .page = to->origin.page};
    sicp_field rows = {0};
    bool read_only = false;
    if (!sicp_node_expect_keys(node, keys, loader->error) ||
        !load_name(loader, sicp_node_get(node, "property"), field.page, &field) ||
        !sicp_node_bool(sicp_node_get(node, "read_only"), &read_only, loader->error) ||
        !sicp_node_bool(sicp_node_get(node, "optional"), &field.optional, loader->error) ||
        !sicp_loader_text(loader, sicp_node_get(node, "label"), &field.label) ||
        !sicp_loader_text(loader, sicp_node_get(node, "unit"), &field.unit) ||
        !sicp_loader_text(loader, sicp_node_get(node, "example"), &field.example) ||
        !sicp_loader_text(loader, sicp_node_get(node, "supplied_by"), &field.supplied_by))
        return false;
    field.readable = command->has_get;
    field.writable = command->has_set && !read_only;
    if (!field.readable && (read_only || field.optional))
        return sicp_node_fail(node, loader->error, "read_only and optional need a command with get");
    if (!sicp_load_type(loader, node, &field, &rows))
        return false;
    if (field.page && field.writable && !to->page_is_sent && field.type != SICP_TYPE_SCHEDULE)
        return sicp_node_fail(node, loader->error,
                              "only a schedule can be set by pages, unless {page: set} comes first");
    if (!load_codes(loader, node, &field) || !load_bits(loader, node, &field) ||
        !place(loader, node, command, &field) || !add(loader, node, command, &field))
        return false;
    if (!rows.property)
        return true;
    rows.set_at = field.set_at;
    rows.report_at = field.report_at;
    rows.mask = field.mask;
    rows.keep = field.keep;
    rows.keep_applies = field.keep_applies;
    return add(loader, node, command, &rows);
}

bool sicp_load_fields(sicp_loader *loader, const sicp_node *list, int command, int layout)
{
    destination to = {&loader->commands[layout], command, layout, loader->origins[command], false};
    size_t count = 0;
    const sicp_node *items = sicp_node_items(list, &count);
    for (size_t i = 0; i < count; i++) {
        bool named = sicp_node_get(&items[i], "property") != NULL;
        if (named ? !load_property(loader, &items[i], &to) : !load_constant(loader, &items[i], &to))
            return false;
    }
    to.command->mirrored = (to.command->field_count > 1 || to.origin.page) && to.command->has_set &&
                           to.command->has_get && to.command->set.data.length == to.command->report.length;
    return true;
}
