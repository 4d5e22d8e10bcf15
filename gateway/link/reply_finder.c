#include "gateway/link/reply_finder.h"

#include <string.h>

enum {
    /* Without a header, about one random byte in 60 million ends a frame with the awaited id and opcode. */
    NOISE_BEFORE_REPLY_MAX = SICP_FRAME_MAX
};

static sicp_reader new_reader(const exchange_request *request)
{
    return (sicp_reader){.framing = request->framing, .sender = SICP_FROM_DISPLAY};
}

reply_finder reply_finder_make(const exchange_request *request, exchange_reply *reply)
{
    return (reply_finder){.request = request, .reply = reply, .reader = new_reader(request)};
}

static const uint8_t *last_bytes(const reply_finder *finder, size_t length)
{
    return finder->recent + SICP_FRAME_MAX - length;
}

const uint8_t *reply_finder_wire(const reply_finder *finder)
{
    return last_bytes(finder, finder->frame_length);
}

static void remember(reply_finder *finder, uint8_t byte)
{
    memmove(finder->recent, finder->recent + 1, SICP_FRAME_MAX - 1);
    finder->recent[SICP_FRAME_MAX - 1] = byte;
    bool is_text = finder->leading_text == finder->count++ && greeting_may_hold(byte);
    finder->leading_text += is_text;
    finder->text += is_text;
    finder->noise += !is_text;
}

/* Where a greeting ends shows only once a frame has ended, whose first bytes may look like text too. The reader then
 * starts again from that frame. Else it would take CR LF CR LF, whose XOR is 0, and 9 bytes for a frame of size 0D. */
static void leave_greeting_out(reply_finder *finder)
{
    if (finder->leading_text == 0 || finder->count > finder->leading_text + SICP_FRAME_MAX)
        return;
    size_t shortest = finder->count - finder->leading_text;
    for (size_t length = shortest ? shortest : 1; length <= SICP_FRAME_MAX && length <= finder->count; length++) {
        const uint8_t *wire = last_bytes(finder, length);
        if (!sicp_decode(finder->request->framing, wire, length, SICP_FROM_DISPLAY, &finder->frame))
            continue;
        finder->text = finder->count - length;
        finder->reader = new_reader(finder->request);
        for (size_t i = 0; i + 1 < length; i++)
            sicp_reader_push(&finder->reader, wire[i], &finder->frame);
        return;
    }
}

static void hold(reply_finder *finder, exchange_outcome outcome)
{
    exchange_reply *reply = finder->reply;
    reply->outcome = outcome;
    reply->frame = finder->frame;
    if (outcome == EXCHANGE_STATUS)
        reply->status = sicp_frame_status(finder->request->framing, &finder->frame);
    reply->wire_length = finder->frame_length;
    memcpy(reply->wire, reply_finder_wire(finder), finder->frame_length);
    finder->holds_reply = true;
}

static finding judge_status(reply_finder *finder)
{
    const exchange_request *request = finder->request;
    bool for_get = request->expect == EXPECT_REPORT || request->expect == EXPECT_FENCE;
    if (for_get && sicp_frame_status(request->framing, &finder->frame) == SICP_STATUS_DONE)
        return FOUND_OTHER_FRAME;
    hold(finder, EXCHANGE_STATUS);
    return request->expect == EXPECT_FENCE ? FOUND_LATE_STATUS : FOUND_REPLY;
}

static finding judge(reply_finder *finder)
{
    const exchange_request *request = finder->request;
    const sicp_frame *frame = &finder->frame;
    if (frame->id != request->frame.id || (!request->framing->has_header && finder->noise > NOISE_BEFORE_REPLY_MAX))
        return FOUND_OTHER_FRAME;
    if (sicp_frame_is_status(frame))
        return judge_status(finder);
    if (request->expect == EXPECT_STATUS || frame->opcode != request->frame.opcode)
        return FOUND_OTHER_FRAME;
    /* In the sized framings a request that comes back looks like a report. */
    if (!finder->echo_seen && !request->framing->has_header && sicp_frame_equal(frame, &request->frame)) {
        finder->echo_seen = true;
        return FOUND_OTHER_FRAME;
    }
    if (frame->data.length < request->report_min) {
        finder->noise++;
        return FOUND_OTHER_FRAME;
    }
    hold(finder, EXCHANGE_REPORT);
    return FOUND_REPLY;
}

finding reply_finder_push(reply_finder *finder, uint8_t byte)
{
    const sicp_framing *framing = finder->request->framing;
    remember(finder, byte);
    leave_greeting_out(finder);
    if (!sicp_reader_push(&finder->reader, byte, &finder->frame))
        return FOUND_NOTHING;
    finder->frame_length = framing->encode(&finder->frame, SICP_FROM_DISPLAY, (uint8_t[SICP_FRAME_MAX]){0});
    finder->noise -= finder->frame_length < finder->noise ? finder->frame_length : finder->noise;

    finding found = judge(finder);
    /* The wreck of a frame and the start of the reply can add up to a frame, with the true end still to come. */
    bool doubtful = finder->reader.doubtful || (!framing->has_header && (finder->noise || finder->text));
    return found == FOUND_REPLY && doubtful ? FOUND_LIKELY_REPLY : found;
}
