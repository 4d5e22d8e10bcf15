#include "protocol/values/explain.h"

#include "protocol/values/editions.h"

#include <stdlib.h>
#include <string.h>

static void add_value(sicp_text *words, const sicp_field *field, const sicp_value *value)
{
    char text[SICP_VALUE_TEXT_MAX];
    sicp_text_join(words, " ", field->property);
    if (field->type != SICP_TYPE_ACTION || field->option_count)
        sicp_text_add(words, "=%s", sicp_value_format(field, NULL, value, text) || value->cleared ? text : "unknown");
}

static bool is_get(const sicp_command *command, const sicp_frame *frame)
{
    return command->has_get && frame->opcode == command->get.opcode &&
           sicp_data_equal(&frame->data, &command->get.data);
}

/* What a frame means by one layout of a command. */
typedef struct {
    sicp_text words;
    bool whole; /* every value in it is one that the dialect lists */
} reading;

static reading read_set(const sicp_dialect *dialect, int layout, const sicp_frame *frame)
{
    reading read = {0};
    sicp_change *changes = sicp_alloc(SICP_FIELDS_MAX, sizeof *changes);
    size_t count = 0;
    read.whole = sicp_set_decode(dialect, layout, frame, changes, &count) == SICP_SET_VALID;
    if (count && changes->field->type != SICP_TYPE_ACTION)
        sicp_text_add(&read.words, "set");
    for (size_t i = 0; i < count; i++)
        add_value(&read.words, changes[i].field, &changes[i].value);
    free(changes);
    return read;
}

static reading read_report(const sicp_dialect *dialect, int layout, const sicp_frame *frame)
{
    const sicp_command *command = &dialect->commands[layout];
    const sicp_field *fields = &dialect->fields[command->first_field];
    reading read = {.whole = true};
    for (int i = 0; i < command->field_count && sicp_block_has(&frame->data, &fields[i]); i++) {
        sicp_value value = sicp_block_get(&frame->data, &fields[i]);
        read.whole &= value.known || value.cleared;
        add_value(&read.words, &fields[i], &value);
    }
    return read;
}

/* The display's edition is not known, so each that says something else is given too. */
static void explain_data(sicp_text *words, const sicp_dialect *dialect, int command, sicp_sender sender,
                         const sicp_frame *frame)
{
    sicp_data *blocks = sicp_alloc((size_t)dialect->command_count, sizeof *blocks);
    blocks[command] = frame->data;
    sicp_told told = {.dialect = dialect, .blocks = blocks};
    if (sender == SICP_FROM_DISPLAY)
        sicp_commands_add(&told.known, command);
    told.unasked = sicp_commands_without(sicp_commands_all(), told.known);
    sicp_layouts layouts = sicp_told_layouts(&told, command);
    bool whole = false;
    for (int i = 0; i < layouts.count; i++) {
        reading read = (sender == SICP_FROM_HOST ? read_set : read_report)(dialect, layouts.items[i], frame);
        if (read.whole && !whole)
            sicp_text_free(words);
        if (i == 0 || (read.whole && !strstr(sicp_text_get(words), sicp_text_get(&read.words))))
            sicp_text_join(words, " or, in another edition, ", sicp_text_get(&read.words));
        whole |= read.whole;
        sicp_text_free(&read.words);
    }
    free(blocks);
}

static void explain_request(sicp_text *words, const sicp_dialect *dialect, int index, const sicp_frame *frame)
{
    const sicp_command *command = &dialect->commands[index];
    for (int i = 0; is_get(command, frame) && i < command->field_count; i++)
        sicp_text_add(words, "%s%s", i ? ", " : "get ", dialect->fields[command->first_field + i].property);
    if (!words->length && command->has_set && frame->opcode == command->set.opcode)
        explain_data(words, dialect, index, SICP_FROM_HOST, frame);
}

/* Some reports repeat their get's last byte just before the data. */
static bool answers_another_get(const sicp_command *command, const sicp_field *first, const sicp_frame *frame)
{
    if (!command->get.data.length || !first->report_at)
        return false;
    uint8_t asked = command->get.data.bytes[command->get.data.length - 1];
    return command->report.bytes[first->report_at - 1] == asked && frame->data.bytes[first->report_at - 1] != asked;
}

static void explain_report(sicp_text *words, const sicp_dialect *dialect, int index, const sicp_frame *frame,
                           const sicp_frame *request)
{
    const sicp_command *command = &dialect->commands[index];
    const sicp_field *first = &dialect->fields[command->first_field];
    if (!command->has_get || frame->opcode != command->get.opcode || frame->data.length < command->report_min ||
        (request ? !is_get(command, request) : first->page > 1 || answers_another_get(command, first, frame)))
        return;
    explain_data(words, dialect, index, SICP_FROM_DISPLAY, frame);
    if (!request && first->page)
        sicp_text_add(words, " (or another page)");
}

bool sicp_explain(sicp_text *text, const sicp_dialect *dialect, const sicp_framing *framing, sicp_sender sender,
                  const sicp_frame *frame, const sicp_frame *request)
{
    if (sender == SICP_FROM_DISPLAY && sicp_frame_is_status(frame)) {
        sicp_text_add(text, "status: %s", sicp_status_text(sicp_frame_status(framing, frame)));
        return true;
    }
    int readings = 0;
    for (int i = 0; i < dialect->command_count; i++) {
        sicp_text words = {0};
        if (sender == SICP_FROM_HOST)
            explain_request(&words, dialect, i, frame);
        else
            explain_report(&words, dialect, i, frame, request);
        if (words.length)
            sicp_text_add(text, "%s%s", readings++ ? " or " : "", words.bytes);
        sicp_text_free(&words);
    }
    if (readings == 0) {
        sicp_text_add(text, "opcode %02X%s", frame->opcode, frame->data.length ? ", data " : "");
        sicp_text_add_hex(text, frame->data.bytes, frame->data.length);
    }
    return readings > 0;
}
