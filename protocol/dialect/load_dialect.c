/* Reads a dialect file's head and commands, on top of the dialect that it extends. */
#include "protocol/dialect/loader.h"

#include <stdlib.h>
#include <string.h>

enum {
    DEFAULT_SETTLE_MS = 1000
};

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

bool sicp_loader_add_field(sicp_loader *loader, const sicp_node *at, const sicp_field *field)
{
    sicp_dialect *dialect = loader->dialect;
    const sicp_field *twin = sicp_dialect_field(dialect, field->property);
    if (twin)
        return sicp_node_fail(at, loader->error, "the property %s is already in the command \"%s\"", field->property,
                              loader->commands[twin->command].name);
    if (dialect->field_count == SICP_FIELDS_MAX)
        return sicp_node_fail(at, loader->error, "more than %d properties", SICP_FIELDS_MAX);
    loader->fields[dialect->field_count++] = *field;
    return true;
}

static sicp_command *start_command(sicp_loader *loader, const sicp_node *at, const sicp_command *start)
{
    if (loader->dialect->command_count == SICP_COMMANDS_MAX) {
        sicp_node_fail(at, loader->error, "more than %d commands, counting each page", SICP_COMMANDS_MAX);
        return NULL;
    }
    sicp_command *command = &loader->commands[loader->dialect->command_count++];
    *command = *start;
    command->first_field = loader->dialect->field_count;
    return command;
}

static bool load_request(sicp_loader *loader, const sicp_node *node, bool *present, sicp_frame *request)
{
    sicp_data data = {0};
    *present = node != NULL;
    if (!node)
        return true;
    if (!sicp_loader_bytes(loader, node, SICP_DATA_MAX, &data))
        return false;
    if (data.bytes[0] == SICP_OPCODE_STATUS)
        return sicp_node_fail(node, loader->error, "opcode 00 is the display's status, not a command");
    request->opcode = data.bytes[0];
    request->data.length = (uint8_t)(data.length - 1);
    memcpy(request->data.bytes, data.bytes + 1, request->data.length);
    return true;
}

static sicp_poll usual_poll(const sicp_loader *loader, const sicp_command *command)
{
    static const char *const core[] = {"power", "source", "volume", "brightness", "temperature", "mute"};
    const sicp_field *fields = &loader->fields[command->first_field];
    for (int i = 0; i < command->field_count; i++) {
        for (size_t c = 0; c < SICP_COUNT(core); c++) {
            if (strcmp(fields[i].property, core[c]) == 0)
                return SICP_POLL_CORE;
        }
    }
    return fields[0].type == SICP_TYPE_TEXT ? SICP_POLL_ONCE : SICP_POLL_SETTINGS;
}

static bool load_ordered(sicp_loader *loader, const sicp_node *node, sicp_command *command)
{
    size_t count = 0;
    const sicp_node *names = sicp_node_items(node, &count);
    if (node && (count < 2 || count >= SICP_COUNT(command->ordered)))
        return sicp_node_fail(node, loader->error, "ordered must list two or three properties");
    for (size_t i = 0; i < count; i++) {
        const sicp_field *field = sicp_dialect_field(loader->dialect, names[i].text);
        if (!field || &loader->commands[field->command] != command || field->type != SICP_TYPE_NUMBER)
            return sicp_node_fail(&names[i], loader->error, "\"%s\" is no number of this command", names[i].text);
        command->ordered[i] = field->property;
    }
    return true;
}

static bool load_since(sicp_loader *loader, const sicp_node *node, sicp_command *command)
{
    if (!node)
        return true;
    if (node->kind != SICP_NODE_MAP || node->count != 1 || !strpbrk(node->items[0].text, "0123456789"))
        return sicp_node_fail(node, loader->error, "since must name one version, as in {sicp_version: 2.10}");
    command->since_label = sicp_arena_copy(loader->arena, node->items[0].key);
    return sicp_loader_text(loader, &node->items[0], &command->since_version);
}

static bool load_page(sicp_loader *loader, const sicp_node *node, int page)
{
    static const char *const polls[] = {"core", "settings", "once", NULL};
    sicp_command *command = start_command(loader, node, &(sicp_command){.settle_ms = DEFAULT_SETTLE_MS});
    if (!command || !load_request(loader, sicp_node_get(node, "get"), &command->has_get, &command->get) ||
        !load_request(loader, sicp_node_get(node, "set"), &command->has_set, &command->set))
        return false;
    command->name = sicp_arena_copy(loader->arena, node->key);
    if (!command->has_get && !command->has_set)
        return sicp_node_fail(node, loader->error, "the command \"%s\" needs get, set or both", node->key);
    if (page)
        command->get.data.bytes[command->get.data.length++] = (uint8_t)page;

    const sicp_node *fields = sicp_node_get(node, "fields");
    if (fields && !sicp_load_fields(loader, fields, command, page))
        return false;
    if (command->field_count == 0)
        return sicp_node_fail(node, loader->error, "the command \"%s\" needs fields, with at least one property",
                              node->key);

    int poll = (int)usual_poll(loader, command);
    if (!sicp_node_word(sicp_node_get(node, "poll"), polls, &poll, loader->error))
        return false;
    command->poll = (sicp_poll)poll;
    return sicp_node_duration(sicp_node_get(node, "settle"), 0, 30000, &command->settle_ms, loader->error) &&
           sicp_loader_text(loader, sicp_node_get(node, "changes"), &command->changes) &&
           load_ordered(loader, sicp_node_get(node, "ordered"), command) &&
           load_since(loader, sicp_node_get(node, "since"), command);
}

/* An empty command only removes the inherited one of its name. */
static bool load_command(sicp_loader *loader, const sicp_node *node)
{
    static const char *const keys[] = {"get",    "set",     "fields",  "pages", "poll",
                                       "settle", "changes", "ordered", "since", NULL};
    int pages = 0;
    if (!sicp_node_expect_keys(node, keys, loader->error) ||
        !sicp_node_int(sicp_node_get(node, "pages"), 1, 15, &pages, loader->error))
        return false;
    for (int page = pages ? 1 : 0; node->kind == SICP_NODE_MAP && page <= pages; page++) {
        if (!load_page(loader, node, page))
            return false;
    }
    return true;
}

static bool inherit_command(sicp_loader *loader, const sicp_node *at, const sicp_dialect *parent, int index)
{
    const sicp_command *inherited = &parent->commands[index];
    if (!start_command(loader, at, inherited))
        return false;
    for (int i = 0; i < inherited->field_count; i++) {
        sicp_field field = parent->fields[inherited->first_field + i];
        field.command = loader->dialect->command_count - 1;
        if (!sicp_loader_add_field(loader, at, &field))
            return false;
    }
    return true;
}

static bool has_command(const sicp_command *commands, int count, const char *name)
{
    for (int i = 0; i < count; i++) {
        if (sicp_same_name(commands[i].name, name))
            return true;
    }
    return false;
}

/* A command that replaces an inherited one takes its place in the order. */
static bool load_commands(sicp_loader *loader, const sicp_node *root, const sicp_dialect *parent)
{
    const sicp_node *commands = sicp_node_get(root, "commands");
    if (commands && !sicp_node_expect_map(commands, loader->error))
        return false;
    for (int i = 0; parent && i < parent->command_count; i++) {
        const sicp_node *own = sicp_node_get(commands, parent->commands[i].name);
        if (own && has_command(parent->commands, i, own->key))
            continue;
        if (own ? !load_command(loader, own) : !inherit_command(loader, root, parent, i))
            return false;
    }
    for (size_t i = 0; commands && i < commands->count; i++) {
        const sicp_node *own = &commands->items[i];
        if (sicp_node_get(commands, own->key) != own)
            return sicp_node_fail(own, loader->error, "duplicate command \"%s\"", own->key);
        if (parent && has_command(parent->commands, parent->command_count, own->key))
            continue;
        if (own->kind == SICP_NODE_EMPTY)
            return sicp_node_fail(own, loader->error, "\"%s\" is empty, and no inherited command has that name",
                                  own->key);
        if (!load_command(loader, own))
            return false;
    }
    return true;
}

static bool check_references(sicp_loader *loader, const sicp_node *root)
{
    const sicp_dialect *dialect = loader->dialect;
    for (int i = 0; i < dialect->command_count; i++) {
        const sicp_command *command = &dialect->commands[i];
        const sicp_node *at = sicp_node_get(sicp_node_get(root, "commands"), command->name);
        const char *names[] = {command->changes, command->since_label};
        for (size_t n = 0; n < SICP_COUNT(names); n++) {
            const sicp_field *field = names[n] ? sicp_dialect_field(dialect, names[n]) : NULL;
            bool as_text = names[n] == command->since_label;
            if (names[n] && (!field || !field->readable || (as_text && field->type != SICP_TYPE_TEXT)))
                return sicp_node_fail(at ? at : root, loader->error,
                                      "the command \"%s\" refers to %s, which this dialect cannot read%s",
                                      command->name, names[n], as_text ? " as a text" : "");
        }
    }
    const sicp_field *power = sicp_dialect_field(dialect, "power");
    if (!power || power->type != SICP_TYPE_SWITCH || !power->readable || !power->writable ||
        dialect->commands[power->command].field_count != 1)
        return sicp_node_fail(root, loader->error,
                              "a dialect needs a command with get, set and the one switch power; "
                              "\"extends: generic\" gives it");
    const sicp_command *command = &dialect->commands[power->command];
    if (command->poll != SICP_POLL_CORE || command->since_label)
        return sicp_node_fail(sicp_node_get(sicp_node_get(root, "commands"), command->name), loader->error,
                              "power is always polled; remove poll and since");
    return true;
}

static bool add_derived_fields(sicp_loader *loader, const sicp_node *root)
{
    static const sicp_option states[] = {{.name = "OFF"}, {.name = "ON"}};
    static const sicp_option stages[] = {{.name = "silent"},      {.name = "standby"}, {.name = "starting"},
                                         {.name = "identifying"}, {.name = "ready"},   {.name = "stopping"}};
    const sicp_dialect *dialect = loader->dialect;
    const sicp_field *volume = sicp_dialect_field(dialect, "volume");
    bool has_volume = volume && volume->type == SICP_TYPE_NUMBER && volume->readable && volume->writable;
    const sicp_field derived[] = {
        {.property = "mute", .type = SICP_TYPE_SWITCH, .form = SICP_FORM_MUTE, .readable = true, .writable = true},
        {.property = "volume_up", .type = SICP_TYPE_ACTION, .form = SICP_FORM_VOLUME_UP, .writable = true},
        {.property = "volume_down", .type = SICP_TYPE_ACTION, .form = SICP_FORM_VOLUME_DOWN, .writable = true},
        {.property = "responding", .type = SICP_TYPE_SWITCH, .form = SICP_FORM_RESPONDING, .readable = true},
        {.property = "state",
         .type = SICP_TYPE_CHOICE,
         .form = SICP_FORM_STAGE,
         .readable = true,
         .options = stages,
         .option_count = SICP_COUNT(stages)},
    };
    for (size_t i = 0; i < SICP_COUNT(derived); i++) {
        sicp_field field = derived[i];
        const sicp_field *basis = field.writable ? volume : sicp_dialect_field(dialect, "power");
        if (sicp_dialect_field(dialect, field.property) || (field.writable && !has_volume))
            continue;
        field.command = basis->command;
        if (field.type == SICP_TYPE_SWITCH) {
            field.options = states;
            field.option_count = SICP_COUNT(states);
        }
        if (!sicp_loader_add_field(loader, root, &field))
            return false;
    }
    return true;
}

static bool load_framings(sicp_loader *loader, const sicp_node *node)
{
    const char *names[SICP_FRAMING_COUNT + 1] = {0};
    for (size_t i = 0; i < SICP_FRAMING_COUNT; i++)
        names[i] = sicp_framings[i].name;

    sicp_dialect *dialect = loader->dialect;
    size_t count = 0;
    const sicp_node *items = sicp_node_items(node, &count);
    if (count)
        dialect->framing_count = 0;
    for (size_t i = 0; i < count; i++) {
        int index = 0;
        if (!sicp_node_word(&items[i], names, &index, loader->error))
            return false;
        if (!sicp_dialect_speaks(dialect, &sicp_framings[index]))
            dialect->framings[dialect->framing_count++] = &sicp_framings[index];
    }
    return true;
}

static bool load_head(sicp_loader *loader, const sicp_node *root)
{
    static const char *const keys[] = {"format",  "name",      "extends", "description", "maker", "basis",
                                       "framing", "broadcast", "match",   "commands",    NULL};
    sicp_dialect *dialect = loader->dialect;
    const sicp_node *name = sicp_node_get(root, "name");
    int format = 1;
    if (!sicp_node_expect_keys(root, keys, loader->error) ||
        !sicp_node_int(sicp_node_get(root, "format"), 1, 1, &format, loader->error))
        return false;
    if (!name)
        return sicp_node_fail(root, loader->error, "a dialect needs a name");
    if (!sicp_loader_text(loader, name, &dialect->name))
        return false;
    if (sicp_same_name(dialect->name, "auto") || strlen(dialect->name) >= SICP_NAME_MAX || strchr(dialect->name, '/'))
        return sicp_node_fail(name, loader->error, "a name must be shorter than %d bytes, without /, and not \"auto\"",
                              SICP_NAME_MAX);
    return sicp_loader_text(loader, sicp_node_get(root, "description"), &dialect->description) &&
           sicp_loader_text(loader, sicp_node_get(root, "maker"), &dialect->maker) &&
           sicp_loader_text(loader, sicp_node_get(root, "basis"), &dialect->basis) &&
           sicp_node_bool(sicp_node_get(root, "broadcast"), &dialect->broadcast, loader->error) &&
           load_framings(loader, sicp_node_get(root, "framing"));
}

static void *keep(sicp_arena *arena, const void *items, int count, size_t size)
{
    return memcpy(sicp_arena_alloc(arena, (size_t)count, size), items, (size_t)count * size);
}

sicp_dialect *sicp_load_dialect(sicp_arena *arena, const sicp_node *root, const sicp_dialect *parent, sicp_error *error)
{
    sicp_dialect *dialect = sicp_arena_alloc(arena, 1, sizeof *dialect);
    sicp_loader *loader = sicp_alloc(1, sizeof *loader);
    loader->arena = arena;
    loader->error = error;
    loader->dialect = dialect;
    *dialect = (sicp_dialect){.description = "",
                              .maker = "",
                              .basis = "",
                              .framings = {&sicp_framings[0]},
                              .framing_count = 1,
                              .commands = loader->commands,
                              .fields = loader->fields};
    if (parent) {
        memcpy(dialect->framings, parent->framings, sizeof dialect->framings);
        dialect->framing_count = parent->framing_count;
        dialect->broadcast = parent->broadcast;
    }

    bool loaded = load_head(loader, root) && load_commands(loader, root, parent) && check_references(loader, root) &&
                  add_derived_fields(loader, root) && sicp_load_rules(loader, sicp_node_get(root, "match"));
    dialect->commands = keep(arena, loader->commands, dialect->command_count, sizeof(sicp_command));
    dialect->fields = keep(arena, loader->fields, dialect->field_count, sizeof(sicp_field));
    dialect->power = sicp_dialect_field(dialect, "power");
    free(loader);
    return loaded ? dialect : NULL;
}
