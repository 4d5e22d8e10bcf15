/* Reads a dialect file's head, and has the other parts read the rest on top of the dialect that it extends. */
#include "protocol/dialect/loader.h"

#include <stdlib.h>
#include <string.h>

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
    static const char *const keys[] = {"format",    "name",  "extends",  "description", "maker",    "basis", "framing",
                                       "broadcast", "match", "commands", "assume",      "left_out", NULL};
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

static bool load_notes(sicp_loader *loader, const sicp_node *map, const sicp_note **notes, size_t *count)
{
    if (!map)
        return true;
    if (!sicp_node_expect_map(map, loader->error))
        return false;
    sicp_note *items = sicp_arena_alloc(loader->arena, map->count, sizeof *items);
    *notes = items;
    *count = map->count;
    for (size_t i = 0; i < map->count; i++) {
        items[i].key = sicp_arena_copy(loader->arena, map->items[i].key);
        if (!sicp_loader_text(loader, &map->items[i], &items[i].text))
            return false;
    }
    return true;
}

static bool load_assumed(sicp_loader *loader, const sicp_node *map)
{
    sicp_dialect *dialect = loader->dialect;
    if (!load_notes(loader, map, &dialect->assumed, &dialect->assumed_count))
        return false;
    for (size_t i = 0; map && i < map->count; i++) {
        if (!sicp_dialect_field(dialect, map->items[i].key))
            return sicp_node_fail(&map->items[i], loader->error, "assume names %s, which this dialect does not have",
                                  map->items[i].key);
    }
    return true;
}

static const sicp_command *user_of(const sicp_loader *loader, uint8_t opcode)
{
    for (const sicp_command *command = loader->commands; command < loader->commands + loader->command_total;
         command++) {
        if ((command->has_get && command->get.opcode == opcode) || (command->has_set && command->set.opcode == opcode))
            return command;
    }
    return NULL;
}

static bool load_left_out(sicp_loader *loader, const sicp_node *map)
{
    if (!load_notes(loader, map, &loader->dialect->left_out, &loader->dialect->left_out_count))
        return false;
    for (size_t i = 0; map && i < map->count; i++) {
        const sicp_node *item = &map->items[i];
        uint8_t opcodes[SICP_DATA_MAX];
        size_t count = 0;
        if (!sicp_parse_hex(item->key, opcodes, sizeof opcodes, &count) || count == 0)
            return sicp_node_fail(item, loader->error,
                                  "left_out gives opcodes a reason, as in {56: Erases it}, not \"%s\"", item->key);
        for (size_t n = 0; n < count; n++) {
            const sicp_command *user = user_of(loader, opcodes[n]);
            if (user)
                return sicp_node_fail(item, loader->error, "%02X is left out, but the command \"%s\" sends it",
                                      opcodes[n], user->name);
        }
    }
    return true;
}

static bool check_power(sicp_loader *loader, const sicp_node *root)
{
    const sicp_dialect *dialect = loader->dialect;
    const sicp_field *power = sicp_dialect_field(dialect, "power");
    if (!power || power->type != SICP_TYPE_SWITCH || !power->readable || !power->writable ||
        dialect->commands[power->command].field_count != 1)
        return sicp_node_fail(root, loader->error,
                              "a dialect needs a command with get, set and the one switch power; "
                              "\"extends: generic\" gives it");
    const sicp_command *command = &dialect->commands[power->command];
    const sicp_node *own = loader->origins[power->command].node;
    if (command->poll != SICP_POLL_CORE || command->when.count || sicp_node_get(own, "editions"))
        return sicp_node_fail(own, loader->error,
                              "power is always polled, in one way; remove poll, since, when and editions");
    return true;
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
    loader->parent = parent;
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
        dialect->assumed = parent->assumed;
        dialect->assumed_count = parent->assumed_count;
    }

    bool loaded = load_head(loader, root) && sicp_load_commands(loader, root) && check_power(loader, root) &&
                  sicp_load_derived(loader, root) && sicp_load_editions(loader, root) &&
                  load_assumed(loader, sicp_node_get(root, "assume")) &&
                  load_left_out(loader, sicp_node_get(root, "left_out")) &&
                  sicp_load_rules(loader, sicp_node_get(root, "match"));
    dialect->commands = keep(arena, loader->commands, loader->command_total, sizeof(sicp_command));
    dialect->fields = keep(arena, loader->fields, loader->field_total, sizeof(sicp_field));
    if (dialect->mute_by_volume)
        dialect->mute_by_volume = dialect->fields + (dialect->mute_by_volume - loader->fields);
    dialect->power = sicp_dialect_field(dialect, "power");
    dialect->deciding = sicp_dialect_find_deciding(dialect);
    free(loader);
    return loaded ? dialect : NULL;
}
