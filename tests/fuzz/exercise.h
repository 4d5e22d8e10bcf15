/* Takes a value along the way of a command, and checks what must hold for any dialect. */
#pragma once

#include "fuzz.h"

#include "protocol/values/state.h"

/* What is published can be sent back, and means the same. */
static inline void check_round_trip(const sicp_field *field, const sicp_value *value)
{
    char text[SICP_VALUE_TEXT_MAX];
    char again[SICP_VALUE_TEXT_MAX];
    sicp_value parsed;
    sicp_error error;
    if (!sicp_value_format(field, NULL, value, text) || field->type == SICP_TYPE_TEXT)
        return;
    CHECK(sicp_is_printable(text));
    /* These may be shown with what no set can say. */
    if (field->ordered || (field->type == SICP_TYPE_CHOICE && !field->options[value->number].set.length))
        return;
    CHECK(sicp_value_parse(field, NULL, text, &parsed, &error));
    CHECK(sicp_value_format(field, NULL, &parsed, again) && strcmp(text, again) == 0);
}

static inline void check_write(const sicp_state *state, sicp_change change)
{
    static sicp_change heard[SICP_FIELDS_MAX];
    size_t count = 0;
    sicp_frame set;
    sicp_data expected;
    sicp_error error;
    if (!change.field->writable || change.field->form == SICP_FORM_SET_CLOCK ||
        !sicp_state_resolve(state, &change, &error))
        return;
    int command = change.field->command;
    CHECK(sicp_state_write_prerequisite(state, &change) < state->dialect->command_count);
    if (!sicp_state_encode(state, &change, 1, &set, &expected, &error)) {
        CHECK(sicp_state_block(state, command) || sicp_state_needs_block(state, &change, 1) ||
              change.field->type == SICP_TYPE_SCHEDULE || state->dialect->commands[command].edition_count);
        return;
    }
    sicp_told told = sicp_state_told(state, false);
    int layout = sicp_told_layouts(&told, command).items[0];
    CHECK(set.data.length <= SICP_DATA_MAX);
    CHECK(sicp_set_decode(state->dialect, layout, &set, heard, &count) != SICP_SET_OTHER_COMMAND);
}

/* Sends `text` to the field. */
static inline void exercise(const sicp_state *state, const sicp_field *field, const char *text)
{
    sicp_change change = {.field = field};
    sicp_error error;
    sicp_value now = sicp_state_get(state, field);
    /* An edition's values may lie outside its command's own range. */
    bool has_editions = state->dialect->commands[field->command].edition_count > 0;
    if (!has_editions)
        check_round_trip(field, &now);
    if (!sicp_state_parse(state, field, NULL, text, &change, &error)) {
        CHECK(error.message[0] && sicp_is_printable(error.message));
        return;
    }
    if (!has_editions) {
        CHECK(field->type != SICP_TYPE_NUMBER ||
              (change.value.number >= field->low && change.value.number <= field->high));
        check_round_trip(field, &change.value);
    }
    check_write(state, change);
}
