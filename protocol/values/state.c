#include "protocol/values/state.h"

#include "protocol/values/list.h"

#include <string.h>

const sicp_data *sicp_state_block(const sicp_state *state, int command)
{
    return sicp_commands_have(state->known, command) ? &state->blocks[command] : NULL;
}

static const sicp_field *volume_of(const sicp_state *state)
{
    return sicp_dialect_field(state->dialect, "volume");
}

void sicp_state_store(sicp_state *state, int command, const sicp_data *block)
{
    state->blocks[command] = *block;
    sicp_commands_add(&state->known, command);
    sicp_commands_add(&state->worked, command);
    sicp_commands_remove(&state->refused, command);

    const sicp_field *volume = volume_of(state);
    if (volume && volume->command == command) {
        sicp_value level = sicp_state_get(state, volume);
        if (level.known && level.number > volume->low)
            state->audible_volume = level.number;
    }
}

sicp_told sicp_state_told(const sicp_state *state, bool patient)
{
    sicp_told told = {state->dialect, state->blocks, state->known, {{0}}};
    if (!patient)
        return told;
    sicp_command_set unasked =
        sicp_commands_without(state->dialect->deciding, sicp_commands_union(state->known, state->refused));
    told.unasked = unasked;
    /* A label that the display cannot have will never be told. */
    for (int label = 0; (label = sicp_commands_first(unasked)) >= 0; sicp_commands_remove(&unasked, label)) {
        if (!sicp_told_has_command(&told, label) && sicp_told_prerequisite(&told, label) < 0)
            sicp_commands_remove(&told.unasked, label);
    }
    return told;
}

/* What a display has answered it has, whatever it says its version is. */
bool sicp_state_has_command(const sicp_state *state, int command)
{
    sicp_told told = sicp_state_told(state, false);
    return sicp_commands_have(state->worked, command) || sicp_told_has_command(&told, command);
}

/* A label may depend on another. Labels that depend on each other in a ring are asked in any order. */
int sicp_state_poll_prerequisite(const sicp_state *state, int command)
{
    if (!state->dialect->commands[command].when.count || sicp_commands_have(state->worked, command))
        return -1;
    sicp_told told = sicp_state_told(state, true);
    int first = -1;
    for (int next = command; next >= 0; next = sicp_told_prerequisite(&told, next)) {
        first = next == command ? -1 : next;
        sicp_commands_remove(&told.unasked, next);
    }
    return first;
}

bool sicp_state_is_same_kind(const sicp_state *a, const sicp_state *b)
{
    sicp_command_set told = sicp_commands_common(a->dialect->deciding, a->known);
    if (a->dialect != b->dialect || !sicp_commands_equal(told, sicp_commands_common(b->dialect->deciding, b->known)))
        return false;
    for (int label = 0; (label = sicp_commands_first(told)) >= 0; sicp_commands_remove(&told, label)) {
        if (!sicp_data_equal(&a->blocks[label], &b->blocks[label]))
            return false;
    }
    return true;
}

static bool may_have_command(const sicp_state *state, int command)
{
    return sicp_commands_have(state->worked, command) ||
           (!sicp_commands_have(state->refused, command) && sicp_state_has_command(state, command));
}

const sicp_field *sicp_state_field(const sicp_state *state, const sicp_field *field)
{
    const sicp_field *by_volume = state->dialect->mute_by_volume;
    bool is_own_mute =
        by_volume && field->type == SICP_TYPE_SWITCH && strcmp(field->property, by_volume->property) == 0;
    return is_own_mute && !may_have_command(state, field->command) ? by_volume : field;
}

sicp_value sicp_state_get(const sicp_state *state, const sicp_field *field)
{
    field = sicp_state_field(state, field);
    const sicp_data *block = sicp_state_block(state, field->command);
    if (field->form == SICP_FORM_RESPONDING)
        return (sicp_value){.known = true, .number = state->responding};
    if (field->form == SICP_FORM_STAGE)
        return (sicp_value){.known = state->stage != SICP_STAGE_UNKNOWN,
                            .number = (int)state->stage - SICP_STAGE_SILENT};
    if (!block)
        return (sicp_value){0};
    sicp_told told = sicp_state_told(state, false);
    if (field->form != SICP_FORM_MUTE)
        return sicp_told_get(&told, field, block);
    sicp_value level = sicp_told_get(&told, volume_of(state), block);
    return (sicp_value){.known = level.known, .number = level.number == volume_of(state)->low};
}

sicp_value sicp_state_find(const sicp_state *state, const char *property)
{
    const sicp_field *field = sicp_dialect_field(state->dialect, property);
    return field ? sicp_state_get(state, field) : (sicp_value){0};
}

/* A display without the second sensor either ends its report before it, or reports FF there. */
static bool is_fitted(const sicp_data *block, const sicp_field *field)
{
    const uint8_t *bytes = block->bytes + field->report_at;
    if (field->like)
        return block->length == 0 || sicp_block_get(block, field).known;
    if (!sicp_block_has(block, field))
        return !field->optional;
    if (field->absent.length && memcmp(bytes, field->absent.bytes, field->absent.length) == 0)
        return false;
    return !field->optional || field->writable || *bytes != 0xFF || sicp_block_get(block, field).known;
}

static bool may_exist(const sicp_state *state, const sicp_field *field)
{
    if (!field || !may_have_command(state, field->command))
        return false;
    sicp_told told = sicp_state_told(state, false);
    field = sicp_told_field(&told, field);
    /* The block stays when its value is no longer known, so its length still tells. */
    return field &&
           (!sicp_commands_have(state->worked, field->command) || is_fitted(&state->blocks[field->command], field));
}

bool sicp_state_offers(const sicp_state *state, const sicp_field *field)
{
    const char *changes = field->type == SICP_TYPE_ACTION ? state->dialect->commands[field->command].changes : NULL;
    return may_exist(state, sicp_state_field(state, field)) &&
           (!changes || may_exist(state, sicp_dialect_field(state->dialect, changes)));
}

bool sicp_state_supplies(const sicp_state *state, const sicp_field *field, int option)
{
    const sicp_field *list = field->supplied_by ? sicp_dialect_field(state->dialect, field->supplied_by) : NULL;
    if (!list || list->type != SICP_TYPE_LIST)
        return true;
    sicp_value has = sicp_state_get(state, list);
    return !has.known || sicp_list_admits(list, &has, field->options[option].name, option);
}

/* An empty label, a wall without a size and a time that is not set are unknown without being odd. */
bool sicp_state_is_unlisted(const sicp_state *state, const sicp_field *field)
{
    const sicp_data *block = sicp_state_block(state, field->command);
    if (!block || field->form != SICP_FORM_PLAIN || field->type == SICP_TYPE_TEXT || field->type == SICP_TYPE_ACTION)
        return false;
    sicp_told told = sicp_state_told(state, false);
    const sicp_field *laid_out = sicp_told_field(&told, field);
    if (!laid_out || !sicp_block_has(block, laid_out))
        return false;
    sicp_value value = sicp_state_get(state, field);
    return !value.known && !value.cleared;
}
