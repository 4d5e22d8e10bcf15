#include "displays.h"

#include <stdio.h>
#include <stdlib.h>

sicp_state *display_with(const sicp_dialect *dialect, const char *labels)
{
    static sicp_state display;
    display = (sicp_state){.dialect = dialect, .refused = dialect->deciding};
    char *copy = sicp_copy(labels);
    for (char *list = copy, *property = NULL, *text = NULL; next_pair(&list, &property, &text);) {
        const sicp_field *field = field_of(dialect, property);
        sicp_data block = dialect->commands[field->command].report;
        sicp_value value;
        assert_true(sicp_value_parse(field, NULL, text, &value, &(sicp_error){0}));
        sicp_block_put(&block, field, &value);
        sicp_state_store(&display, field->command, &block);
    }
    free(copy);
    return &display;
}

const char *display_reports(sicp_state *display, const char *property, const char *block)
{
    static char text[SICP_VALUE_TEXT_MAX];
    const sicp_field *field = field_of(display->dialect, property);
    sicp_data data = data_of(block);
    sicp_state_store(display, field->command, &data);
    sicp_value value = sicp_state_get(display, field);
    sicp_value_format(field, NULL, &value, text);
    return text;
}

bool display_encode(sicp_state *display, const char *pairs, const char *block, sicp_frame *set, sicp_error *error)
{
    sicp_change changes[16];
    size_t count = 0;
    char copy[512];
    snprintf(copy, sizeof copy, "%s", pairs);
    for (char *list = copy, *property = NULL, *text = NULL; next_pair(&list, &property, &text); count++) {
        const sicp_field *field = field_of(display->dialect, property);
        assert_true(field->writable);
        sicp_commands_remove(&display->known, field->command);
        if (block)
            display_reports(display, property, block);
        if (!sicp_state_parse(display, field, NULL, text, &changes[count], error))
            return false;
    }
    return sicp_state_encode(display, changes, count, set, &(sicp_data){0}, error);
}

const char *display_set_bytes(sicp_state *display, const char *pairs, const char *block)
{
    static sicp_error answer;
    sicp_frame set;
    if (display_encode(display, pairs, block, &set, &answer))
        snprintf(answer.message, sizeof answer.message, "%02X %s", set.opcode, hex_of(set.data.bytes, set.data.length));
    return answer.message;
}

bool display_offers(const sicp_state *display, const char *property)
{
    return sicp_state_offers(display, field_of(display->dialect, property));
}
