#include "gateway/mqtt/record.h"

#include "gateway/base/hash.h"
#include "gateway/json/value.h"

#include <stdlib.h>
#include <string.h>

enum {
    FORMAT = 1
};

/* The power tells standby from a fault if the display is silent next time. The others cannot be read again then. */
static bool is_worth_keeping(const sicp_dialect *dialect, const sicp_field *field)
{
    return field == dialect->power || sicp_field_is_label(field) ||
           (!field->readable && field->type != SICP_TYPE_ACTION);
}

static int volume_before_mute(const sicp_state *state)
{
    return sicp_state_find(state, "mute").number ? state->audible_volume : 0;
}

uint64_t record_hash(const display_view *view)
{
    const sicp_state *state = &view->state;
    uint64_t hash = hash_text((uint64_t)volume_before_mute(state), view->framing ? view->framing->name : "");
    for (size_t i = 0; i < SICP_COUNT(state->worked.words); i++)
        hash = (hash * 31 + state->worked.words[i]) * 31 + state->refused.words[i];
    for (int i = 0; i < state->dialect->field_count; i++) {
        const sicp_field *field = &state->dialect->fields[i];
        if (is_worth_keeping(state->dialect, field)) {
            sicp_value value = sicp_state_get(state, field);
            hash = hash_text(hash + (value.known ? (uint64_t)value.number + 1 : 0), value.text);
            for (int item = 0; field->type == SICP_TYPE_LIST && item < value.number; item++)
                hash = hash * 31 + value.items[item];
        }
    }
    return hash;
}

static void write_view(cJSON *json, const display_view *view)
{
    const sicp_state *state = &view->state;
    json_add_text(json, "dialect", view->identified ? state->dialect->name : NULL);
    json_add_text(json, "framing", view->framing ? view->framing->name : NULL);
    cJSON *answered = cJSON_AddArrayToObject(json, "answered");
    cJSON *refused = cJSON_AddArrayToObject(json, "refused");
    cJSON *values = cJSON_AddObjectToObject(json, "values");
    for (int i = 0; i < state->dialect->field_count; i++) {
        const sicp_field *field = &state->dialect->fields[i];
        if (sicp_field_is_derived(field) && !field->optional)
            continue;
        if (sicp_commands_have(state->worked, field->command) && sicp_state_offers(state, field))
            cJSON_AddItemToArray(answered, cJSON_CreateString(field->property));
        else if (sicp_commands_have(state->refused, field->command))
            cJSON_AddItemToArray(refused, cJSON_CreateString(field->property));

        char text[SICP_VALUE_TEXT_MAX];
        sicp_value value = sicp_state_get(state, field);
        if (is_worth_keeping(state->dialect, field) && sicp_value_format(field, NULL, &value, text))
            json_add_text(values, field->property, text);
    }
    if (volume_before_mute(state))
        cJSON_AddNumberToObject(json, "volume_before_mute", volume_before_mute(state));
}

char *record_write(const display_view *view, const discovery_entity *entities, size_t count,
                   const char *discovery_topic, const char *limits)
{
    cJSON *json = cJSON_CreateObject();
    cJSON_AddNumberToObject(json, "format", FORMAT);
    json_add_text(json, "discovery", discovery_topic);
    cJSON *announced = cJSON_AddObjectToObject(json, "announced");
    for (size_t i = 0; i < count; i++)
        json_add_text(announced, entities[i].property, entities[i].platform);
    if (limits)
        json_add_text(json, "limits", limits);
    if (view)
        write_view(json, view);
    return json_finish(json);
}

/* A record of a later format is treated as none. */
static cJSON *parse(const char *record)
{
    sicp_error error;
    cJSON *json = record ? json_parse(record, &error) : NULL;
    if (cJSON_GetNumberValue(cJSON_GetObjectItemCaseSensitive(json, "format")) == FORMAT)
        return json;
    cJSON_Delete(json);
    return NULL;
}

static const sicp_field *field_named(const sicp_state *state, const char *name)
{
    const sicp_field *field = name ? sicp_dialect_field(state->dialect, name) : NULL;
    return field && sicp_field_has_bytes(field) ? field : NULL;
}

static void read_lists(const cJSON *json, sicp_state *state)
{
    const cJSON *item = NULL;
    cJSON_ArrayForEach(item, cJSON_GetObjectItemCaseSensitive(json, "answered"))
    {
        const sicp_field *field = field_named(state, cJSON_GetStringValue(item));
        if (!field)
            continue;
        sicp_commands_add(&state->worked, field->command);
        if (!sicp_block_has(&state->blocks[field->command], field))
            state->blocks[field->command].length = (uint8_t)(field->report_at + field->report_size - field->spare);
    }
    cJSON_ArrayForEach(item, cJSON_GetObjectItemCaseSensitive(json, "refused"))
    {
        const sicp_field *field = field_named(state, cJSON_GetStringValue(item));
        if (field && !sicp_commands_have(state->worked, field->command))
            sicp_commands_add(&state->refused, field->command);
    }
}

/* All of a command's fields, or none: a block is never partly made up. */
static void read_command(const cJSON *values, int command, sicp_state *state)
{
    const sicp_command *layout = &state->dialect->commands[command];
    sicp_data block = layout->report;
    for (int i = 0; i < layout->field_count; i++) {
        const sicp_field *field = &state->dialect->fields[layout->first_field + i];
        const char *text = json_get_text(values, field->property);
        sicp_value value;
        sicp_error error;
        if (!text || !is_worth_keeping(state->dialect, field) || !sicp_value_parse(field, NULL, text, &value, &error))
            return;
        /* Parsing drops quotes that a label may really have. */
        if (field->type == SICP_TYPE_TEXT && strlen(text) < sizeof value.text)
            memcpy(value.text, text, strlen(text) + 1);
        sicp_block_put(&block, field, &value);
    }
    sicp_state_store(state, command, &block);
}

bool record_read_view(const char *record, const sicp_catalog *catalog, display_view *view)
{
    cJSON *json = parse(record);
    const char *dialect = json_get_text(json, "dialect");
    const char *framing = json_get_text(json, "framing");
    *view = (display_view){.identified = dialect != NULL, .framing = framing ? sicp_framing_find(framing) : NULL};
    sicp_state *state = &view->state;
    state->dialect = dialect ? sicp_catalog_find(catalog, dialect, NULL) : sicp_catalog_generic(catalog);
    bool usable = json && state->dialect;
    if (usable) {
        read_lists(json, state);
        for (int i = 0; i < state->dialect->command_count; i++)
            read_command(cJSON_GetObjectItemCaseSensitive(json, "values"), i, state);
        const cJSON *volume = cJSON_GetObjectItemCaseSensitive(json, "volume_before_mute");
        state->audible_volume = cJSON_IsNumber(volume) ? volume->valueint : 0;
    }
    cJSON_Delete(json);
    return usable;
}

static bool is_plain_name(const char *name)
{
    return name && *name && !name[strspn(name, "abcdefghijklmnopqrstuvwxyz0123456789_")] &&
           strlen(name) < SICP_NAME_MAX;
}

/* Clearing BASE/KEY/set would be a command, and the other levels have their own meaning too. */
static bool could_be_property(const char *name)
{
    static const char *const levels[] = {"set", "get", "result", "availability"};
    for (size_t i = 0; name && i < SICP_COUNT(levels); i++) {
        if (strcmp(name, levels[i]) == 0)
            return false;
    }
    return is_plain_name(name);
}

/* The prefix may have changed since. Anyone can write a record, so it must not get another's topic cleared. */
static bool is_own_discovery_topic(const char *topic, const char *base_topic, const char *key)
{
    char *ending = discovery_topic("", base_topic, key);
    size_t length = strlen(topic);
    bool own = length > strlen(ending) && strcmp(topic + length - strlen(ending), ending) == 0 &&
               sicp_is_printable(topic) && !strpbrk(topic, "+#") && length < 1024;
    free(ending);
    return own;
}

record_announced record_read_announced(const char *record, const char *base_topic, const char *key)
{
    record_announced found = {0};
    cJSON *json = parse(record);
    found.was_display = cJSON_HasObjectItem(json, "dialect");
    const char *topic = json_get_text(json, "discovery");
    if (topic && is_own_discovery_topic(topic, base_topic, key))
        found.discovery_topic = sicp_arena_copy(&found.arena, topic);

    const char *limits = json_get_text(json, "limits");
    found.limits = limits ? sicp_arena_copy(&found.arena, limits) : NULL;

    const cJSON *announced = cJSON_GetObjectItemCaseSensitive(json, "announced");
    const cJSON *item = NULL;
    found.entities = sicp_arena_alloc(&found.arena, (size_t)cJSON_GetArraySize(announced), sizeof *found.entities);
    cJSON_ArrayForEach(item, announced)
    {
        const char *platform = cJSON_GetStringValue(item);
        if (!could_be_property(item->string))
            continue;
        found.entities[found.count++] =
            (discovery_entity){is_plain_name(platform) ? sicp_arena_copy(&found.arena, platform) : NULL,
                               sicp_arena_copy(&found.arena, item->string)};
    }
    cJSON_Delete(json);
    return found;
}
