/* A report that is to be replayed. One that reads holds only sound frames, and can be printed again. */
#include "fuzz.h"

#include "gateway/report/report_text.h"
#include "simulator/recording.h"

static transcript_entry entry_of(const sim_recording *recording, const sim_recorded_exchange *exchange)
{
    transcript_entry entry = {.framing = recording->framing, .request = exchange->request};
    for (; entry.heard_count < exchange->reply_count; entry.heard_count++) {
        const sim_recorded_reply *reply = &exchange->replies[entry.heard_count];
        heard_frame *heard = &entry.heard[entry.heard_count];
        heard->length = recording->framing->encode(&reply->frame, SICP_FROM_DISPLAY, heard->wire);
        CHECK(sicp_decode(recording->framing, reply->wire, heard->length, SICP_FROM_DISPLAY, &heard->frame));
        CHECK(sicp_frame_equal(&heard->frame, &reply->frame) && heard->frame.id == recording->id);
        entry.answered = heard->frame.opcode == entry.request.opcode || sicp_frame_is_status(&heard->frame);
    }
    return entry;
}

static void print_and_read_again(const sim_recording *recording, sicp_arena *arena)
{
    transcript record = {0};
    for (size_t i = 0; i < recording->count; i++) {
        CHECK(sim_recording_find(recording, &recording->exchanges[i].request));
        transcript_entry entry = entry_of(recording, &recording->exchanges[i]);
        transcript_add(&record, &entry);
    }
    char *text = report_text(&(inquiry){fuzz_built_ins(), NULL, recording->framing, &record}, "TCP", false);
    sicp_error error;
    const sim_recording *again = sim_recording_read(arena, "again.txt", text, strlen(text), &error);
    CHECK(again && again->id == recording->id);
    free(text);
    transcript_free(&record);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    sicp_arena arena = {0};
    sicp_error error;
    const sim_recording *recording = sim_recording_read(&arena, "fuzz.txt", (const char *)data, size, &error);
    if (recording)
        print_and_read_again(recording, &arena);
    else
        CHECK(strncmp(error.message, "fuzz.txt:", 9) == 0 && sicp_is_printable(error.message));
    sicp_arena_free(&arena);
    return 0;
}
