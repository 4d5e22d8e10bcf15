#include "protocol/wire/frame.h"

#include "support/text.h"

#include <string.h>

const sicp_framing *sicp_framing_find(const char *name)
{
    for (size_t i = 0; i < SICP_FRAMING_COUNT; i++) {
        if (sicp_same_name(name, sicp_framings[i].name))
            return &sicp_framings[i];
    }
    return NULL;
}

bool sicp_decode(const sicp_framing *framing, const uint8_t *wire, size_t length, sicp_sender sender, sicp_frame *frame)
{
    return framing->split(wire, length, sender, frame) && sicp_checksum(wire, length) == 0;
}

bool sicp_data_equal(const sicp_data *a, const sicp_data *b)
{
    return a->length == b->length && memcmp(a->bytes, b->bytes, a->length) == 0;
}

bool sicp_frame_equal(const sicp_frame *a, const sicp_frame *b)
{
    return a->id == b->id && a->opcode == b->opcode && sicp_data_equal(&a->data, &b->data);
}

bool sicp_frame_is_status(const sicp_frame *frame)
{
    return frame->opcode == SICP_OPCODE_STATUS && frame->data.length == 1;
}

sicp_status sicp_frame_status(const sicp_framing *framing, const sicp_frame *frame)
{
    for (int status = SICP_STATUS_MALFORMED; status >= 0; status--) {
        if (framing->status_codes[status] == frame->data.bytes[0])
            return (sicp_status)status;
    }
    return SICP_STATUS_OTHER;
}

sicp_frame sicp_status_frame(const sicp_framing *framing, uint8_t id, sicp_status status)
{
    return (sicp_frame){.id = id, .opcode = SICP_OPCODE_STATUS, .data = {1, {framing->status_codes[status]}}};
}

const char *sicp_status_text(sicp_status status)
{
    static const char *const texts[] = {
        [SICP_STATUS_DONE] = "done",
        [SICP_STATUS_TOO_HIGH] = "above the limit",
        [SICP_STATUS_TOO_LOW] = "below the limit",
        [SICP_STATUS_CANCELLED] = "not supported, or not allowed now",
        [SICP_STATUS_MALFORMED] = "not understood",
        [SICP_STATUS_OTHER] = "an undocumented status",
    };
    return texts[status];
}

/* Half a frame, followed by the whole of it, always has a right checksum at the first one's length. */
static bool starts_again(const uint8_t *wire, size_t length)
{
    for (size_t at = 1; at + 1 < length; at++) {
        if (wire[at] == wire[0] && wire[at + 1] == wire[1])
            return true;
    }
    return false;
}

static bool ends_with_frame(sicp_reader *reader, size_t length, sicp_frame *frame)
{
    if (length > reader->length)
        return false;
    const uint8_t *wire = reader->pending + reader->length - length;
    if (!sicp_decode(reader->framing, wire, length, reader->sender, frame))
        return false;
    reader->doubtful = starts_again(wire, length);
    return true;
}

/* Looking back from each byte, rather than forward from a header, means that a false start holds up no frame. */
bool sicp_reader_push(sicp_reader *reader, uint8_t byte, sicp_frame *frame)
{
    if (reader->length == SICP_FRAME_MAX)
        memmove(reader->pending, reader->pending + 1, --reader->length);
    reader->pending[reader->length++] = byte;
    reader->since_frame++;

    /* Without a header, the tail of one frame and the frames after it can pass for another: five get-powers XOR to
     * zero from any byte on, and their opcode 19 reads as the size 25. So a stream that is in step is forgotten. */
    if (!reader->framing->has_header && ends_with_frame(reader, reader->since_frame, frame) && !reader->doubtful) {
        reader->length = reader->since_frame = 0;
        return true;
    }
    for (size_t length = reader->length; length > 0; length--) {
        if (ends_with_frame(reader, length, frame)) {
            reader->since_frame = 0;
            return true;
        }
    }
    return false;
}
