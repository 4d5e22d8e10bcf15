#include "gateway/report/unexplained.h"

static void add_frame(sicp_text *text, const sicp_frame *frame)
{
    sicp_text_add(text, "%02X%s", frame->opcode, frame->data.length ? " " : "");
    sicp_text_add_hex(text, frame->data.bytes, frame->data.length);
}

static void add_line(sicp_text *text, const sicp_frame *get, const sicp_frame *reply, const char *reason)
{
    sicp_text_add(text, "unexplained: get ");
    add_frame(text, get);
    sicp_text_add(text, " brought ");
    add_frame(text, reply);
    sicp_text_add(text, ": %s\n", reason);
}

static bool is_unlisted(const sicp_state *state, const sicp_field *field)
{
    return field->type != SICP_TYPE_TEXT && field->form == SICP_FORM_PLAIN &&
           sicp_block_has(sicp_state_block(state, field->command), field) && !sicp_state_get(state, field).known;
}

static size_t described_length(const sicp_dialect *dialect, const sicp_command *command)
{
    size_t length = command->report.length;
    for (int i = 0; i < command->field_count; i++) {
        const sicp_field *field = &dialect->fields[command->first_field + i];
        size_t end = field->type == SICP_TYPE_TEXT ? SICP_DATA_MAX : (size_t)field->report_at + field->report_size;
        length = end > length ? end : length;
    }
    return length;
}

static void find_reasons(sicp_text *reasons, const sicp_state *state, int index, const sicp_data *report)
{
    const sicp_command *command = &state->dialect->commands[index];
    size_t described = described_length(state->dialect, command);
    if (report->length < command->report_min) {
        sicp_text_add(reasons, "too short for %s, which needs a length of %u", command->name, command->report_min);
        return;
    }
    if (report->length > described)
        sicp_text_add(reasons, "too long for %s, which has a length of %zu", command->name, described);
    for (int i = 0; i < command->field_count; i++) {
        const sicp_field *field = &state->dialect->fields[command->first_field + i];
        if (field->readable && sicp_state_offers(state, field) && is_unlisted(state, field))
            sicp_text_add(reasons, "%sno listed value of %s", reasons->length ? "; " : "", field->property);
    }
}

static void judge_report(sicp_text *text, const sicp_state *state, const sicp_frame *get, const sicp_frame *reply)
{
    const sicp_dialect *dialect = state->dialect;
    int index = 0;
    while (index < dialect->command_count &&
           !(dialect->commands[index].has_get && is_same_get(&dialect->commands[index].get, get)))
        index++;
    sicp_text reasons = {0};
    if (index == dialect->command_count)
        sicp_text_add(&reasons, "%s has no such get", dialect->name);
    else
        find_reasons(&reasons, state, index, &reply->data);
    if (reasons.length)
        add_line(text, get, reply, sicp_text_get(&reasons));
    sicp_text_free(&reasons);
}

void unexplained_add(sicp_text *text, const transcript *record, const sicp_framing *framing, const sicp_state *state)
{
    size_t before = text->length;
    for (const transcript_entry *entry = record->entries; entry < record->entries + record->count; entry++) {
        for (size_t h = 0; h < entry->heard_count && entry->framing == framing; h++) {
            const sicp_frame *frame = &entry->heard[h].frame;
            if (!entry->answered || h + 1 < entry->heard_count)
                add_line(text, &entry->request, frame, "it is no answer to that get");
            else if (transcript_find(record, &entry->request).reported == entry)
                judge_report(text, state, &entry->request, frame);
            else if (sicp_frame_is_status(frame) && sicp_frame_status(entry->framing, frame) == SICP_STATUS_OTHER)
                add_line(text, &entry->request, frame, sicp_status_text(SICP_STATUS_OTHER));
        }
    }
    if (text->length == before)
        sicp_text_add(text, "unexplained: nothing\n");
}
