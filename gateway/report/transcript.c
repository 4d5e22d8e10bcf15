#include "gateway/report/transcript.h"

#include <stdlib.h>

void transcript_add(transcript *record, const transcript_entry *entry)
{
    record->entries = sicp_require(realloc(record->entries, (record->count + 1) * sizeof *entry));
    record->entries[record->count++] = *entry;
}

transcript transcript_copy(const transcript *record)
{
    transcript copy = {0};
    for (size_t i = 0; i < record->count; i++)
        transcript_add(&copy, &record->entries[i]);
    return copy;
}

void transcript_free(transcript *record)
{
    free(record->entries);
    *record = (transcript){0};
}

const sicp_data *transcript_entry_report(const transcript_entry *entry)
{
    const sicp_frame *reply = entry->answered ? &entry->heard[entry->heard_count - 1].frame : NULL;
    return reply && !sicp_frame_is_status(reply) ? &reply->data : NULL;
}

bool is_same_get(const sicp_frame *a, const sicp_frame *b)
{
    return a->opcode == b->opcode && sicp_data_equal(&a->data, &b->data);
}

get_history transcript_find(const transcript *record, const sicp_frame *get)
{
    get_history history = {0};
    for (size_t i = 0; i < record->count; i++) {
        const transcript_entry *entry = &record->entries[i];
        if (!is_same_get(&entry->request, get))
            continue;
        history.tries++;
        if (!transcript_entry_report(entry))
            history.refusals += entry->answered;
        else if (!history.reported)
            history.reported = entry;
    }
    return history;
}

void transcript_state(const transcript *record, const sicp_dialect *dialect, sicp_state *state)
{
    *state = (sicp_state){.dialect = dialect};
    for (int i = 0; i < dialect->command_count; i++) {
        const sicp_command *command = &dialect->commands[i];
        get_history history = command->has_get ? transcript_find(record, &command->get) : (get_history){0};
        const sicp_data *report = history.reported ? transcript_entry_report(history.reported) : NULL;
        if (report && report->length >= command->report_min)
            sicp_state_store(state, i, report);
        else if (history.tries)
            sicp_commands_add(&state->refused, i);
    }
}
