/* Reads a dialect file's commands and their editions, and takes over those of the dialect that it extends. */
#include "protocol/dialect/loader.h"

#include <string.h>

enum {
    DEFAULT_SETTLE_MS = 1000
};

static sicp_command *start_command(sicp_loader *loader, const sicp_node *at, const sicp_command *start,
                                   sicp_command_origin origin)
{
    if (loader->dialect->command_count == SICP_COMMANDS_MAX) {
        sicp_node_fail(at, loader->error, "more than %d commands, counting each page", SICP_COMMANDS_MAX);
        return NULL;
    }
    loader->origins[loader->dialect->command_count++] = origin;
    sicp_command *command = &loader->commands[loader->command_total++];
    *command = *start;
    command->first_field = loader->field_total;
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
        const sicp_field *field = sicp_layout_field(loader->dialect, (int)(command - loader->commands), names[i].text);
        if (!field || field->type != SICP_TYPE_NUMBER)
            return sicp_node_fail(&names[i], loader->error, "\"%s\" is no number of this command", names[i].text);
        command->ordered[i] = field->property;
    }
    return true;
}

static bool load_fields(sicp_loader *loader, const sicp_node *node, int command, int layout)
{
    const sicp_node *fields = sicp_node_get(node, "fields");
    if (fields && !sicp_load_fields(loader, fields, command, layout))
        return false;
    return loader->commands[layout].field_count ||
           sicp_node_fail(node, loader->error, "the command \"%s\" needs fields, with at least one property",
                          loader->commands[command].name);
}

static bool load_page(sicp_loader *loader, sicp_command_origin origin)
{
    static const char *const polls[] = {"core", "settings", "once", "rare", NULL};
    const sicp_node *node = origin.node;
    int index = loader->command_total;
    sicp_command *command = start_command(loader, node, &(sicp_command){.settle_ms = DEFAULT_SETTLE_MS}, origin);
    if (!command || !load_request(loader, sicp_node_get(node, "get"), &command->has_get, &command->get) ||
        !load_request(loader, sicp_node_get(node, "set"), &command->has_set, &command->set))
        return false;
    command->name = sicp_arena_copy(loader->arena, node->key);
    if (!command->has_get && !command->has_set)
        return sicp_node_fail(node, loader->error, "the command \"%s\" needs get, set or both", node->key);
    if (origin.page)
        command->get.data.bytes[command->get.data.length++] = origin.page;
    if (!load_fields(loader, node, index, index))
        return false;

    int poll = (int)usual_poll(loader, command);
    if (!sicp_node_word(sicp_node_get(node, "poll"), polls, &poll, loader->error))
        return false;
    command->poll = (sicp_poll)poll;
    for (int i = 0; i < command->field_count; i++)
        loader->fields[command->first_field + i].rare = command->poll == SICP_POLL_RARE;
    return sicp_node_duration(sicp_node_get(node, "settle"), 0, 30000, &command->settle_ms, loader->error) &&
           sicp_loader_text(loader, sicp_node_get(node, "changes"), &command->changes) &&
           sicp_loader_text(loader, sicp_node_get(node, "hint"), &command->hint) &&
           load_ordered(loader, sicp_node_get(node, "ordered"), command) && sicp_load_when(loader, node, command);
}

/* An empty command only removes the inherited one of its name. */
static bool load_command(sicp_loader *loader, const sicp_node *node)
{
    static const char *const keys[] = {"get",     "set",   "fields", "pages",    "poll", "settle", "changes",
                                       "ordered", "since", "when",   "editions", "hint", NULL};
    int pages = 0;
    if (!sicp_node_expect_keys(node, keys, loader->error) ||
        !sicp_node_int(sicp_node_get(node, "pages"), 1, 15, &pages, loader->error))
        return false;
    for (int page = pages ? 1 : 0; node->kind == SICP_NODE_MAP && page <= pages; page++) {
        if (!load_page(loader, (sicp_command_origin){.node = node, .page = (uint8_t)page}))
            return false;
    }
    return true;
}

static bool inherit_fields(sicp_loader *loader, const sicp_node *at, const sicp_command *inherited, int command,
                           int layout)
{
    for (int i = 0; i < inherited->field_count; i++) {
        sicp_field field = loader->parent->fields[inherited->first_field + i];
        field.command = command;
        field.layout = layout;
        if (!(layout == command ? sicp_loader_add_field : sicp_loader_append_field)(loader, at, &field))
            return false;
    }
    return true;
}

static bool inherit_command(sicp_loader *loader, const sicp_node *at, const sicp_command *inherited)
{
    int index = loader->command_total;
    return start_command(loader, at, inherited, (sicp_command_origin){.inherited = inherited}) &&
           inherit_fields(loader, at, inherited, index, index);
}

static bool has_command(const sicp_command *commands, int count, const char *name)
{
    for (int i = 0; i < count; i++) {
        if (sicp_same_name(commands[i].name, name))
            return true;
    }
    return false;
}

static bool load_own_commands(sicp_loader *loader, const sicp_node *commands, bool with_replacements)
{
    const sicp_dialect *parent = loader->parent;
    for (size_t i = 0; commands && i < commands->count; i++) {
        const sicp_node *own = &commands->items[i];
        bool replaces = parent && has_command(parent->commands, parent->command_count, own->key);
        if (sicp_node_get(commands, own->key) != own)
            return sicp_node_fail(own, loader->error, "duplicate command \"%s\"", own->key);
        if (own->kind == SICP_NODE_EMPTY && !replaces)
            return sicp_node_fail(own, loader->error, "\"%s\" is empty, and no inherited command has that name",
                                  own->key);
        if ((!replaces || with_replacements) && !load_command(loader, own))
            return false;
    }
    return true;
}

/* Finds the inherited commands that hold one of the file's own properties, by reading the file alone first. They give
 * way, so that a file still loads when the dialect that it extends has grown. */
static bool find_overridden(sicp_loader *loader, const sicp_node *commands, sicp_command_set *overridden)
{
    if (!load_own_commands(loader, commands, true))
        return false;
    for (int i = 0; i < loader->field_total; i++) {
        const sicp_field *twin = sicp_dialect_field(loader->parent, loader->fields[i].property);
        if (twin && !sicp_field_is_derived(twin))
            sicp_commands_add(overridden, twin->command);
    }
    loader->command_total = loader->field_total = loader->dialect->command_count = loader->dialect->field_count = 0;
    return true;
}

/* A command that replaces an inherited one takes its place in the order. */
static bool load_inherited_commands(sicp_loader *loader, const sicp_node *root, const sicp_node *commands)
{
    const sicp_dialect *parent = loader->parent;
    sicp_command_set overridden = {0};
    if (!find_overridden(loader, commands, &overridden))
        return false;
    for (int i = 0; i < parent->command_count; i++) {
        const sicp_node *own = sicp_node_get(commands, parent->commands[i].name);
        if (own ? has_command(parent->commands, i, own->key) : sicp_commands_have(overridden, i))
            continue;
        if (own ? !load_command(loader, own) : !inherit_command(loader, root, &parent->commands[i]))
            return false;
    }
    return true;
}

static bool check_reference(sicp_loader *loader, const sicp_node *at, const char *name, const char *as, sicp_type type)
{
    const sicp_field *field = name ? sicp_dialect_field(loader->dialect, name) : NULL;
    if (!name || (field && field->readable && (!*as || field->type == type)))
        return true;
    return sicp_node_fail(at, loader->error, "the command \"%s\" refers to %s, which this dialect cannot read%s",
                          at->key, name, as);
}

/* An inherited command may refer to what the file has removed. That then counts as something no display tells. */
static bool check_references(sicp_loader *loader, const sicp_node *at, const sicp_command *command)
{
    const sicp_node *since = sicp_node_get(at, "since");
    if (!check_reference(loader, at, command->changes, "", 0) ||
        !check_reference(loader, at, since ? since->items[0].key : NULL, " as a text", SICP_TYPE_TEXT))
        return false;
    for (size_t i = 0; i < command->when.count; i++) {
        if (!check_reference(loader, at, command->when.conditions[i].property, "", 0))
            return false;
    }
    for (int i = 0; i < command->field_count; i++) {
        if (!check_reference(loader, at, loader->fields[command->first_field + i].supplied_by, " as a list",
                             SICP_TYPE_LIST))
            return false;
    }
    return true;
}

bool sicp_load_commands(sicp_loader *loader, const sicp_node *root)
{
    const sicp_node *commands = sicp_node_get(root, "commands");
    if ((commands && !sicp_node_expect_map(commands, loader->error)) ||
        (loader->parent && !load_inherited_commands(loader, root, commands)) ||
        !load_own_commands(loader, commands, false))
        return false;
    for (int i = 0; i < loader->command_total; i++) {
        if (loader->origins[i].node && !check_references(loader, loader->origins[i].node, &loader->commands[i]))
            return false;
    }
    return true;
}

static sicp_command *start_edition(sicp_loader *loader, const sicp_node *at, int command, const sicp_command *start)
{
    if (loader->commands[command].edition_count == SICP_EDITIONS_MAX ||
        loader->command_total == SICP_COUNT(loader->commands)) {
        sicp_node_fail(at, loader->error, "more than %d editions of a command, or %d in all", SICP_EDITIONS_MAX,
                       SICP_COMMANDS_MAX);
        return NULL;
    }
    loader->commands[command].edition_count++;
    sicp_command *edition = &loader->commands[loader->command_total++];
    *edition = *start;
    edition->first_field = loader->field_total;
    return edition;
}

static bool load_edition(sicp_loader *loader, const sicp_node *node, int index)
{
    static const char *const keys[] = {"when", "set", "fields", NULL};
    sicp_command *command = &loader->commands[index];
    const sicp_node *owner = loader->origins[index].node;
    const sicp_node *set = sicp_node_get(sicp_node_get(node, "set") ? node : owner, "set");
    int layout = loader->command_total;
    if (!sicp_node_expect_keys(node, keys, loader->error))
        return false;
    if (!sicp_node_get(node, "when") || loader->fields[command->first_field].type == SICP_TYPE_SCHEDULE)
        return sicp_node_fail(node, loader->error, "an edition needs when, and a command that is no schedule");
    sicp_command *edition = start_edition(
        loader, node, index,
        &(sicp_command){
            .name = command->name, .has_get = command->has_get, .get = command->get, .poll = command->poll});
    if (!edition || !load_request(loader, set, &edition->has_set, &edition->set) ||
        !load_fields(loader, node, index, layout) || !sicp_load_when(loader, node, edition) ||
        !load_ordered(loader, sicp_node_get(owner, "ordered"), edition) || !check_references(loader, owner, edition))
        return false;
    for (int i = 0; i < edition->field_count; i++)
        loader->fields[edition->first_field + i].rare = command->poll == SICP_POLL_RARE;
    /* The report is taken before its edition is known. */
    if (edition->report_min < command->report_min)
        command->report_min = edition->report_min;
    return true;
}

static bool inherit_edition(sicp_loader *loader, const sicp_node *at, int command, const sicp_command *inherited)
{
    int layout = loader->command_total;
    return start_edition(loader, at, command, inherited) && inherit_fields(loader, at, inherited, command, layout);
}

bool sicp_load_editions(sicp_loader *loader, const sicp_node *root)
{
    for (int i = 0; i < loader->dialect->command_count; i++) {
        const sicp_command *inherited = loader->origins[i].inherited;
        size_t count = 0;
        const sicp_node *editions = sicp_node_items(sicp_node_get(loader->origins[i].node, "editions"), &count);
        loader->commands[i].first_edition = loader->command_total;
        loader->commands[i].edition_count = 0;
        for (int e = 0; inherited && e < inherited->edition_count; e++) {
            if (!inherit_edition(loader, root, i, &loader->parent->commands[inherited->first_edition + e]))
                return false;
        }
        for (size_t e = 0; e < count; e++) {
            if (!load_edition(loader, &editions[e], i))
                return false;
        }
    }
    return true;
}
