#include "protocol/values/state.h"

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
        sicp_value level = sicp_block_get(block, volume);
        if (level.known && level.number > volume->low)
            state->audible_volume = level.number;
    }
}

sicp_value sicp_state_get(const sicp_state *state, const sicp_field *field)
{
    const sicp_data *block = sicp_state_block(state, field->command);
    if (field->form == SICP_FORM_RESPONDING)
        return (sicp_value){.known = true, .number = state->responding};
    if (field->form == SICP_FORM_STAGE)
        return (sicp_value){.known = state->stage != SICP_STAGE_UNKNOWN,
                            .number = (int)state->stage - SICP_STAGE_SILENT};
    if (!block)
        return (sicp_value){0};
    if (field->form != SICP_FORM_MUTE)
        return sicp_block_get(block, field);
    sicp_value level = sicp_block_get(block, volume_of(state));
    return (sicp_value){.known = level.known, .number = level.number == volume_of(state)->low};
}

sicp_value sicp_state_find(const sicp_state *state, const char *property)
{
    const sicp_field *field = sicp_dialect_field(state->dialect, property);
    return field ? sicp_state_get(state, field) : (sicp_value){0};
}

/* Versions count minors in two digits: 1.88, 2.03, 2.10. */
static double version_in(const char *text)
{
    char number[SICP_DATA_MAX + 1] = {0};
    double version = 0;
    text += strcspn(text, "0123456789");
    size_t length = strspn(text, "0123456789");
    if (text[length] == '.')
        length += 1 + strspn(text + length + 1, "0123456789");
    memcpy(number, text, length < SICP_DATA_MAX ? length : SICP_DATA_MAX);
    return sicp_parse_decimal(number, &version) ? version : 0;
}

bool sicp_state_is_recent_enough(const sicp_state *state, int command)
{
    const sicp_command *wanted = &state->dialect->commands[command];
    return !wanted->since_label ||
           version_in(sicp_state_find(state, wanted->since_label).text) >= version_in(wanted->since_version);
}

/* A display without the second sensor either ends its report before it, or reports FF there. */
static bool is_fitted(const sicp_data *block, const sicp_field *field)
{
    return sicp_block_has(block, field) &&
           (field->writable || block->bytes[field->report_at] != 0xFF || sicp_block_get(block, field).known);
}

static bool may_exist(const sicp_state *state, const sicp_field *field)
{
    if (!sicp_commands_have(state->worked, field->command))
        return !sicp_commands_have(state->refused, field->command) &&
               sicp_state_is_recent_enough(state, field->command);
    /* The block stays when its value is no longer known, so its length still tells. */
    return !field->optional || is_fitted(&state->blocks[field->command], field);
}

bool sicp_state_offers(const sicp_state *state, const sicp_field *field)
{
    const char *changes = field->type == SICP_TYPE_ACTION ? state->dialect->commands[field->command].changes : NULL;
    return may_exist(state, field) && (!changes || may_exist(state, sicp_dialect_field(state->dialect, changes)));
}

bool sicp_change_is_relative(const sicp_change *change)
{
    return change->value.toggle || sicp_field_is_derived(change->field);
}

static bool resolve_volume(const sicp_state *state, sicp_change *change, sicp_error *error)
{
    const sicp_field *volume = volume_of(state);
    sicp_value level = sicp_state_get(state, volume);
    if (!level.known)
        return sicp_fail(error, "the volume is not known; set it to a number");

    if (change->field->form == SICP_FORM_VOLUME_UP && level.number < volume->high) {
        level.number += volume->step;
    } else if (change->field->form == SICP_FORM_VOLUME_DOWN && level.number > volume->low) {
        level.number -= volume->step;
    } else if (change->field->form == SICP_FORM_MUTE && change->value.number) {
        level.number = volume->low;
    } else if (change->field->form == SICP_FORM_MUTE && level.number == volume->low) {
        if (state->audible_volume <= volume->low || state->audible_volume > volume->high)
            return sicp_fail(error, "the volume before the mute is not known; set the volume instead");
        level.number = state->audible_volume;
    }
    *change = (sicp_change){volume, level};
    return true;
}

bool sicp_state_resolve(const sicp_state *state, sicp_change *change, sicp_error *error)
{
    if (change->value.toggle) {
        sicp_value now = sicp_state_get(state, change->field);
        if (!now.known)
            return sicp_fail(error, "%s is not known, so it cannot be toggled; send ON or OFF",
                             change->field->property);
        change->value = (sicp_value){.known = true, .number = !now.number};
    }
    return !sicp_field_is_derived(change->field) || resolve_volume(state, change, error);
}
