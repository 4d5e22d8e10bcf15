/* A byte stream, in every framing and both directions. The first byte chooses the dialect that explains it. */
#include "fuzz.h"

#include "protocol/values/explain.h"

static void check_frame(const sicp_dialect *dialect, const sicp_reader *reader, const sicp_frame *frame)
{
    uint8_t wire[SICP_FRAME_MAX];
    sicp_frame again;
    size_t length = reader->framing->encode(frame, reader->sender, wire);
    CHECK(sicp_decode(reader->framing, wire, length, reader->sender, &again));
    CHECK(sicp_frame_equal(frame, &again));

    sicp_text words = {0};
    sicp_explain(&words, dialect, reader->framing, reader->sender, frame, NULL);
    CHECK(words.length > 0 && sicp_is_printable(words.bytes));
    sicp_text_free(&words);
}

static void read_stream(const sicp_dialect *dialect, sicp_reader *reader, const uint8_t *bytes, size_t length)
{
    for (size_t i = 0; i < length; i++) {
        sicp_frame frame;
        if (sicp_reader_push(reader, bytes[i], &frame))
            check_frame(dialect, reader, &frame);
    }
}

/* Mutation seldom keeps a checksum right, so the input's start is also sent as a frame's opcode and data. */
static sicp_frame frame_from(const uint8_t *bytes, size_t length)
{
    sicp_frame frame = {.id = 1, .opcode = bytes[0]};
    frame.data.length = (uint8_t)(length - 1 < SICP_DATA_MAX ? length - 1 : SICP_DATA_MAX);
    memcpy(frame.data.bytes, bytes + 1, frame.data.length);
    return frame;
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    /* The reader remembers one frame's worth of bytes, so a longer stream only costs time. */
    if (size < 2 || size > 3 * SICP_FRAME_MAX)
        return 0;
    const sicp_dialect *dialect = fuzz_pick_dialect(data[0]);
    sicp_frame framed = frame_from(data + 1, size - 1);
    for (int i = 0; i < 2 * SICP_FRAMING_COUNT; i++) {
        sicp_reader reader = {.framing = &sicp_framings[i / 2], .sender = i % 2 ? SICP_FROM_DISPLAY : SICP_FROM_HOST};
        uint8_t wire[SICP_FRAME_MAX];
        read_stream(dialect, &reader, data + 1, size - 1);
        read_stream(dialect, &reader, wire, reader.framing->encode(&framed, reader.sender, wire));
    }
    return 0;
}
