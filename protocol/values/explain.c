#include "protocol/values/explain.h"

#include "protocol/values/codec.h"

#include <stdlib.h>

static void add_value(sicp_text *words, const sicp_field *field, const sicp_value *value)
{
    char text[SICP_VALUE_TEXT_MAX];
    sicp_text_join(words, " ", field->property);
    if (field->type != SICP_TYPE_ACTION || field->option_count)
        sicp_text_add(words, "=%s", sicp_value_format(field, NULL, value, text) ? text : "unknown");
}

static bool is_get(const sicp_command *command, const sicp_frame *frame)
{
    return command->has_get && frame->opcode == command->get.opcode &&
           sicp_data_equal(&frame->data, &command->get.data);
}

static void explain_request(sicp_text *words, const sicp_dialect *dialect, int index, const sicp_frame *frame)
{
    const sicp_command *command = &dialect->commands[index];
    const sicp_field *fields = &dialect->fields[command->first_field];
    if (is_get(command, frame)) {
        for (int i = 0; i < command->field_count; i++)
            sicp_text_add(words, "%s%s", i ? ", " : "get ", fields[i].property);
        return;
    }
    if (!command->has_set || frame->opcode != command->set.opcode)
        return;
    sicp_change *changes = sicp_alloc(SICP_FIELDS_MAX, sizeof *changes);
    size_t count = 0;
    sicp_set_decode(dialect, index, frame, changes, &count);
    if (count && fields->type != SICP_TYPE_ACTION)
        sicp_text_add(words, "set");
    for (size_t i = 0; i < count; i++)
        add_value(words, changes[i].field, &changes[i].value);
    free(changes);
}

static void explain_report(sicp_text *words, const sicp_dialect *dialect, int index, const sicp_frame *frame,
                           const sicp_frame *request)
{
    const sicp_command *command = &dialect->commands[index];
    const sicp_field *fields = &dialect->fields[command->first_field];
    if (!command->has_get || frame->opcode != command->get.opcode || frame->data.length < command->report_min ||
        (request ? !is_get(command, request) : fields->page > 1))
        return;
    for (int i = 0; i < command->field_count && sicp_block_has(&frame->data, &fields[i]); i++) {
        sicp_value value = sicp_block_get(&frame->data, &fields[i]);
        add_value(words, &fields[i], &value);
    }
    if (!request && fields->page)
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
