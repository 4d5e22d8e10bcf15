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
    if (!change.field->writable || !sicp_state_resolve(state, &change, &error))
        return;
    const sicp_write write = {state->dialect, &change, 1};
    const sicp_data *block = sicp_state_block(state, change.field->command);
    if (!sicp_write_encode(&write, block, &set, &expected, &error)) {
        CHECK(block || sicp_write_needs_block(&write) || change.field->type == SICP_TYPE_SCHEDULE);
        return;
    }
    CHECK(set.data.length <= SICP_DATA_MAX);
    CHECK(sicp_set_decode(state->dialect, change.field->command, &set, heard, &count) != SICP_SET_OTHER_COMMAND);
}

/* Sends `text` to the field. */
static inline void exercise(const sicp_state *state, const sicp_field *field, const char *text)
{
    sicp_change change = {.field = field};
    sicp_error error;
    sicp_value now = sicp_state_get(state, field);
    check_round_trip(field, &now);
    if (!sicp_value_parse(field, NULL, text, &change.value, &error)) {
        CHECK(error.message[0] && sicp_is_printable(error.message));
        return;
    }
    CHECK(field->type != SICP_TYPE_NUMBER || (change.value.number >= field->low && change.value.number <= field->high));
    check_round_trip(field, &change.value);
    check_write(state, change);
}
