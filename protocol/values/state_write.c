/* From the text of a command to the set that one display takes, in its edition and with what it has. */
#include "protocol/values/state.h"

#include <stdlib.h>
#include <string.h>

/* The display's list gives way to the user's own. */
static bool check_supplied(const sicp_state *state, const sicp_sources *sources, const sicp_change *change,
                           sicp_error *error)
{
    const sicp_field *field = change->field;
    if (!field->supplied_by || field->type != SICP_TYPE_CHOICE || change->value.cleared ||
        (sources && sources->count) || sicp_state_supplies(state, field, change->value.number))
        return true;
    sicp_value now = sicp_state_get(state, field);
    if (now.known && now.number == change->value.number)
        return true;
    char all[SICP_VALUE_TEXT_MAX];
    sicp_value has = sicp_state_find(state, field->supplied_by);
    sicp_value_format(sicp_dialect_field(state->dialect, field->supplied_by), NULL, &has, all);
    return sicp_fail(error, "%s cannot be \"%s\": the display says that its %s are %s", field->property,
                     field->options[change->value.number].name, field->supplied_by, all);
}

bool sicp_state_parse(const sicp_state *state, const sicp_field *field, const sicp_sources *sources, const char *text,
                      sicp_change *change, sicp_error *error)
{
    change->field = sicp_state_field(state, field);
    sicp_told told = sicp_state_told(state, true);
    sicp_layouts layouts = sicp_told_layouts(&told, change->field->command);
    /* While the edition can still be asked for, the value is judged finally by sicp_state_encode. */
    int count = sicp_told_missing(&told, change->field->command, true) ? layouts.count : 1;
    for (int i = 0; i < count; i++) {
        const sicp_field *laid_out = sicp_field_in(state->dialect, layouts.items[i], change->field);
        laid_out = laid_out ? laid_out : change->field;
        if (sicp_value_parse(laid_out, sources, text, &change->value, i ? &(sicp_error){0} : error)) {
            change->value = sicp_value_from_edition(state->dialect, laid_out, change->value);
            return check_supplied(state, sources, change, error);
        }
    }
    return false;
}

bool sicp_change_is_relative(const sicp_change *change)
{
    return change->value.toggle || (!sicp_field_has_bytes(change->field) && change->field->form != SICP_FORM_SET_CLOCK);
}

static bool resolve_volume(const sicp_state *state, sicp_change *change, sicp_error *error)
{
    const sicp_field *volume = sicp_dialect_field(state->dialect, "volume");
    sicp_told told = sicp_state_told(state, false);
    const sicp_field *range = sicp_told_field(&told, volume);
    sicp_value level = sicp_state_get(state, volume);
    if (!level.known || !range)
        return sicp_fail(error, "the volume is not known; set it to a number");

    if (change->field->form == SICP_FORM_VOLUME_UP && level.number < range->high) {
        level.number += range->step;
    } else if (change->field->form == SICP_FORM_VOLUME_DOWN && level.number > range->low) {
        level.number -= range->step;
    } else if (change->field->form == SICP_FORM_MUTE && change->value.number) {
        level.number = range->low;
    } else if (change->field->form == SICP_FORM_MUTE && level.number == range->low) {
        if (state->audible_volume <= range->low || state->audible_volume > range->high)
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
    return !sicp_change_is_relative(change) || resolve_volume(state, change, error);
}

/* Changes in the fields of one layout. `changes` has room for one more, and is for free(), also after a failure. */
static bool lay_out(const sicp_state *state, int layout, const sicp_write *write, sicp_change **changes,
                    sicp_error *error)
{
    *changes = memcpy(sicp_alloc(write->count + 1, sizeof **changes), write->changes, write->count * sizeof **changes);
    for (size_t i = 0; i < write->count; i++) {
        if (!sicp_change_to_layout(state->dialect, layout, &(*changes)[i], error))
            return false;
    }
    return true;
}

bool sicp_state_needs_block(const sicp_state *state, const sicp_change *changes, size_t count)
{
    sicp_told told = sicp_state_told(state, false);
    sicp_layouts layouts = sicp_told_layouts(&told, changes->field->command);
    bool needed = false;
    for (int i = 0; i < layouts.count && !needed; i++) {
        sicp_change *laid_out = NULL;
        needed = lay_out(state, layouts.items[i], &(sicp_write){state->dialect, changes, count}, &laid_out,
                         &(sicp_error){0}) &&
                 sicp_write_needs_block(&(sicp_write){state->dialect, laid_out, count});
        free(laid_out);
    }
    return needed;
}

/* A scene may choose the source that is already shown, and that must not reset its playlist. So a write that changes
 * nothing gets the present value in place of a `default`. Returns false if there is none to add. */
static bool spare_default(const sicp_write *write, const sicp_data *block, sicp_change *spared)
{
    const sicp_command *layout = &write->dialect->commands[write->changes->field->layout];
    if (!block || write->count != 1 || !sicp_change_shows(write->changes, block))
        return false;
    for (int i = 0; i < layout->field_count; i++) {
        const sicp_field *field = &write->dialect->fields[layout->first_field + i];
        *spared = (sicp_change){field, sicp_block_get(block, field)};
        if (field->keep_applies && field != write->changes->field && spared->value.known)
            return true;
    }
    return false;
}

static bool encode_by(const sicp_state *state, int layout, const sicp_write *write, const sicp_data *block,
                      sicp_frame *set, sicp_data *expected, sicp_error *error)
{
    sicp_change *changes = NULL;
    bool encoded = lay_out(state, layout, write, &changes, error);
    sicp_write laid_out = {state->dialect, changes, write->count};
    if (encoded && changes->field->type != SICP_TYPE_ACTION && spare_default(&laid_out, block, &changes[write->count]))
        laid_out.count++;
    encoded =
        encoded && sicp_write_encode(&laid_out, sicp_write_needs_block(&laid_out) ? block : NULL, set, expected, error);
    free(changes);
    return encoded;
}

/* A value that another edition does not have is harmless as long as its bytes mean nothing there. */
static bool means_otherwise(const sicp_state *state, int layout, const sicp_write *write, const sicp_frame *set,
                            const sicp_data *expected)
{
    sicp_frame other_set;
    const sicp_data *block = sicp_state_block(state, write->changes->field->command);
    if (encode_by(state, layout, write, block, &other_set, &(sicp_data){0}, &(sicp_error){0}))
        return !sicp_frame_equal(set, &other_set);
    for (const sicp_change *change = write->changes; change < write->changes + write->count; change++) {
        const sicp_field *field = sicp_field_in(state->dialect, layout, change->field);
        sicp_value read =
            field ? sicp_value_from_edition(state->dialect, field, sicp_block_get(expected, field)) : (sicp_value){0};
        if (read.known && !sicp_value_equal(&read, &change->value))
            return true;
    }
    return false;
}

bool sicp_state_encode(const sicp_state *state, const sicp_change *changes, size_t count, sicp_frame *set,
                       sicp_data *expected, sicp_error *error)
{
    int command = changes->field->command;
    const sicp_write write = {state->dialect, changes, count};
    sicp_told told = sicp_state_told(state, false);
    sicp_layouts layouts = sicp_told_layouts(&told, command);
    if (!encode_by(state, layouts.items[0], &write, sicp_state_block(state, command), set, expected, error))
        return false;
    for (int i = 1; i < layouts.count; i++) {
        if (!means_otherwise(state, layouts.items[i], &write, set, expected))
            continue;
        const sicp_field *missing = sicp_told_missing(&told, command, false);
        return sicp_fail(
            error,
            "the bytes of %s depend on the display's %s, which it has not told; "
            "set it in the display's own menu, or name a dialect that has only your edition (docs/dialects.md)",
            state->dialect->commands[command].name, missing ? missing->property : "edition");
    }
    return true;
}

/* Tried on a blank block where none has been read. A failure shows nothing, so it counts as a difference. */
static bool is_the_same_in_all(const sicp_state *state, const sicp_layouts *layouts, const sicp_change *change)
{
    const sicp_data *block = sicp_state_block(state, change->field->command);
    const sicp_write write = {state->dialect, change, 1};
    sicp_frame first = {0};
    for (int i = 0; i < layouts->count; i++) {
        sicp_frame set;
        if (!encode_by(state, layouts->items[i], &write,
                       block ? block : &state->dialect->commands[change->field->command].report, &set, &(sicp_data){0},
                       &(sicp_error){0}) ||
            (i && !sicp_frame_equal(&first, &set)))
            return false;
        first = set;
    }
    return true;
}

static int edition_prerequisite(const sicp_state *state, const sicp_change *change)
{
    sicp_told told = sicp_state_told(state, true);
    const sicp_field *missing = sicp_told_missing(&told, change->field->command, true);
    sicp_layouts layouts = sicp_told_layouts(&told, change->field->command);
    if (!missing || !sicp_field_has_bytes(change->field) || is_the_same_in_all(state, &layouts, change))
        return -1;
    int first = sicp_state_poll_prerequisite(state, missing->command);
    return first >= 0 ? first : missing->command;
}

int sicp_state_write_prerequisite(const sicp_state *state, const sicp_change *change)
{
    const sicp_dialect *dialect = state->dialect;
    int command = change->field->command;
    int first = sicp_state_poll_prerequisite(state, command);
    if (first >= 0 || !sicp_state_has_command(state, command))
        return first;
    /* Only its get tells whether the display has a mute of its own. */
    bool is_own_mute =
        dialect->mute_by_volume && change->field == sicp_dialect_field(dialect, dialect->mute_by_volume->property);
    if (is_own_mute && change->field->readable &&
        !sicp_commands_have(sicp_commands_union(state->worked, state->refused), command))
        return command;
    return dialect->commands[command].edition_count ? edition_prerequisite(state, change) : -1;
}

bool sicp_state_shows(const sicp_state *state, const sicp_change *change)
{
    const sicp_data *block = sicp_state_block(state, change->field->command);
    sicp_told told = sicp_state_told(state, false);
    sicp_change laid_out = *change;
    return block &&
           sicp_change_to_layout(state->dialect, sicp_told_layouts(&told, change->field->command).items[0], &laid_out,
                                 &(sicp_error){0}) &&
           sicp_change_shows(&laid_out, block);
}

size_t sicp_clock_changes(const sicp_dialect *dialect, const struct tm *now, sicp_change changes[2])
{
    const sicp_field *date = sicp_dialect_field(dialect, "date");
    size_t count = 0;
    if (date && date->type == SICP_TYPE_DATE && date->writable)
        changes[count++] = (sicp_change){
            date, {.known = true, .number = (now->tm_year + 1900) * 10000 + (now->tm_mon + 1) * 100 + now->tm_mday}};
    changes[count++] =
        (sicp_change){sicp_dialect_field(dialect, "clock"), {.known = true, .number = now->tm_hour * 60 + now->tm_min}};
    return count;
}
