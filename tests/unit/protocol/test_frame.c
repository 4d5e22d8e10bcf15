#include "support.h"

enum {
    ROUNDS = 3000
};

typedef struct {
    uint8_t bytes[4 * SICP_FRAME_MAX];
    size_t length;
} stream;

static sicp_frame random_frame(uint64_t *seed)
{
    sicp_frame frame = {.id = (uint8_t)random_below(seed, 256), .opcode = (uint8_t)random_below(seed, 256)};
    frame.data.length = (uint8_t)random_below(seed, random_below(seed, 2) ? 8 : SICP_DATA_MAX + 1);
    for (size_t i = 0; i < frame.data.length; i++)
        frame.data.bytes[i] = (uint8_t)random_below(seed, 256);
    return frame;
}

static void add_frame(stream *wire, const sicp_reader *reader, const sicp_frame *frame)
{
    wire->length += reader->framing->encode(frame, reader->sender, wire->bytes + wire->length);
}

static stream stream_of(const char *hex)
{
    stream wire = {0};
    assert_true(sicp_parse_hex(hex, wire.bytes, sizeof wire.bytes, &wire.length));
    return wire;
}

/* Returns how many frames were found. `last` is the one that the last byte completed, or all zeros. */
static int feed(sicp_reader *reader, const uint8_t *bytes, size_t length, sicp_frame *last)
{
    int found = 0;
    for (size_t i = 0; i < length; i++) {
        if (sicp_reader_push(reader, bytes[i], last))
            found++;
        else
            *last = (sicp_frame){0};
    }
    return found;
}

static sicp_reader reader_for(int round)
{
    return (sicp_reader){.framing = &sicp_framings[round % SICP_FRAMING_COUNT],
                         .sender = round % 2 ? SICP_FROM_HOST : SICP_FROM_DISPLAY};
}

TEST(test_get_power_in_each_framing)
{
    static const char *const expected[] = {"A6 01 00 00 00 03 01 19 BC", "05 01 00 19 1D", "04 01 19 1C"};
    for (size_t i = 0; i < SICP_FRAMING_COUNT; i++) {
        uint8_t wire[SICP_FRAME_MAX];
        size_t length = sicp_framings[i].encode(&(sicp_frame){.id = 1, .opcode = 0x19}, SICP_FROM_HOST, wire);
        assert_string_equal(hex_of(wire, length), expected[i]);
    }
}

TEST(test_frames_are_found_however_the_stream_is_split)
{
    uint64_t seed = 1;
    for (int round = 0; round < ROUNDS; round++) {
        sicp_reader reader = reader_for(round);
        for (int n = 0; n < 4; n++) {
            sicp_frame sent = random_frame(&seed);
            sicp_frame found = {0};
            stream wire = {0};
            add_frame(&wire, &reader, &sent);
            for (size_t at = 0, piece = 0; at < wire.length; at += piece) {
                piece = 1 + random_below(&seed, (unsigned)(wire.length - at));
                feed(&reader, wire.bytes + at, piece, &found);
            }
            assert_true(sicp_frame_equal(&found, &sent));
        }
    }
}

/* Random bytes, or the start of a frame, which looks most like the real thing. */
static stream random_noise(uint64_t *seed, const sicp_reader *reader)
{
    stream noise = {0};
    if (random_below(seed, 2)) {
        sicp_frame cut = random_frame(seed);
        add_frame(&noise, reader, &cut);
        noise.length = random_below(seed, (unsigned)noise.length);
        return noise;
    }
    noise.length = random_below(seed, 2 * SICP_FRAME_MAX);
    for (size_t i = 0; i < noise.length; i++)
        noise.bytes[i] = (uint8_t)random_below(seed, 256);
    return noise;
}

/* True if bytes from the noise and from the frame make a valid frame together. */
static bool is_ambiguous(const sicp_reader *reader, const stream *wire, size_t noise_length)
{
    sicp_frame frame;
    for (size_t start = 0; start < noise_length; start++) {
        size_t length = wire->bytes[start];
        if (start + length > noise_length && start + length <= wire->length &&
            sicp_decode(reader->framing, wire->bytes + start, length, reader->sender, &frame))
            return true;
    }
    return false;
}

/* Without a header, noise can make a frame with a right checksum by chance. That costs a retry, and must stay rare. */
TEST(test_a_frame_is_found_after_any_noise)
{
    uint64_t seed = 2;
    int ambiguous = 0;
    for (int round = 0; round < 10 * ROUNDS; round++) {
        sicp_reader reader = reader_for(round);
        stream wire = random_noise(&seed, &reader);
        size_t noise_length = wire.length;
        sicp_frame sent = random_frame(&seed);
        sicp_frame found = {0};
        add_frame(&wire, &reader, &sent);
        feed(&reader, wire.bytes, wire.length, &found);
        if (!reader.framing->has_header && is_ambiguous(&reader, &wire, noise_length))
            ambiguous++;
        else
            assert_true(sicp_frame_equal(&found, &sent));
    }
    assert_in_range(ambiguous, 0, 10 * ROUNDS / 200);
}

TEST(test_a_frame_with_a_flipped_bit_is_no_frame)
{
    uint64_t seed = 3;
    for (int round = 0; round < ROUNDS; round++) {
        sicp_reader reader = reader_for(round);
        sicp_frame frame = random_frame(&seed);
        stream wire = {0};
        add_frame(&wire, &reader, &frame);
        wire.bytes[random_below(&seed, (unsigned)wire.length)] ^= (uint8_t)(1U << random_below(&seed, 8));
        assert_false(sicp_decode(reader.framing, wire.bytes, wire.length, reader.sender, &frame));
    }
}

TEST(test_a_cut_reply_that_the_next_header_completes_does_not_swallow_that_frame)
{
    sicp_reader reader = {.framing = &sicp_framings[0], .sender = SICP_FROM_DISPLAY};
    stream wire = stream_of("21 01 00 00 04 01 00 04  21 01 00 00 04 01 19 02 3E");
    sicp_frame found;
    feed(&reader, wire.bytes, wire.length, &found);
    assert_int_equal(found.opcode, 0x19);
}

TEST(test_half_a_reply_and_its_repetition_are_doubted_until_the_true_end)
{
    static const struct {
        const char *half, *rest, *data;
    } cases[SICP_FRAMING_COUNT] = {
        {"21 01 00 00 09 01 A1", "50 44 2D 36 35 51 E2", "50 44 2D 36 35 51"},
        {"08 01 01 A1", "41 42 43 E9", "41 42 43"},
        {"06 01 45", "14 1E 48", "14 1E"},
    };
    for (size_t i = 0; i < SICP_FRAMING_COUNT; i++) {
        sicp_reader reader = {.framing = &sicp_framings[i], .sender = SICP_FROM_DISPLAY};
        stream half = stream_of(cases[i].half);
        stream rest = stream_of(cases[i].rest);
        sicp_frame found;
        assert_int_equal(feed(&reader, half.bytes, half.length, &found), 0);
        assert_int_equal(feed(&reader, half.bytes, half.length, &found), 1);
        assert_true(reader.doubtful);
        assert_int_equal(feed(&reader, rest.bytes, rest.length, &found), 1);
        assert_false(reader.doubtful);
        assert_string_equal(hex_of(found.data.bytes, found.data.length), cases[i].data);
    }
}

TEST(test_an_echoed_request_is_no_reply)
{
    sicp_reader reader = {.framing = &sicp_framings[0], .sender = SICP_FROM_DISPLAY};
    stream wire = stream_of("A6 21 00 00 00 03 01 19 9C");
    sicp_frame found;
    assert_int_equal(feed(&reader, wire.bytes, wire.length, &found), 0);
}

TEST(test_repeated_requests_after_noise_make_no_other_frames)
{
    sicp_reader reader = {.framing = sicp_framing_find("sized"), .sender = SICP_FROM_HOST};
    stream wire = stream_of("05 01 00 19 1D");
    sicp_frame found;
    assert_false(sicp_reader_push(&reader, 0xFF, &found));
    for (int i = 0; i < 30; i++)
        assert_int_equal(feed(&reader, wire.bytes, wire.length, &found), 1);
}

TEST(test_a_frame_inside_another_does_not_hide_it)
{
    sicp_reader reader = {.framing = sicp_framing_find("sized"), .sender = SICP_FROM_DISPLAY};
    sicp_frame outer = {.id = 1, .opcode = 0x15, .data = data_of("05 01 00 19 1D 41")};
    sicp_frame found;
    stream wire = {0};
    add_frame(&wire, &reader, &outer);
    assert_int_equal(feed(&reader, wire.bytes, wire.length, &found), 2);
    assert_true(sicp_frame_equal(&found, &outer));
}

/* Opcode 00 is the status, which no dialect may use for a command. */
static void assert_reads_as_no_write(const sicp_framing *heard_as, const stream *wire)
{
    sicp_reader reader = {.framing = heard_as, .sender = SICP_FROM_HOST};
    sicp_frame frame;
    for (size_t i = 0; i < wire->length; i++) {
        if (sicp_reader_push(&reader, wire->bytes[i], &frame) && frame.opcode != 0x19 && frame.opcode != 0x00)
            fail_msg("%s holds opcode %02X when read as %s", hex_of(wire->bytes, wire->length), frame.opcode,
                     heard_as->name);
    }
}

TEST(test_no_get_power_reads_as_a_write_in_another_framing)
{
    for (int id = 1; id <= 255; id++) {
        sicp_frame probe = {.id = (uint8_t)id, .opcode = SICP_OPCODE_GET_POWER};
        for (int sent = 0; sent < SICP_FRAMING_COUNT; sent++) {
            stream wire = {0};
            wire.length = sicp_framings[sent].encode(&probe, SICP_FROM_HOST, wire.bytes);
            for (int heard = 0; heard < SICP_FRAMING_COUNT; heard++)
                assert_reads_as_no_write(&sicp_framings[heard], &wire);
        }
    }
}

TEST(test_statuses_survive_each_framing)
{
    static const sicp_status common[] = {SICP_STATUS_DONE, SICP_STATUS_CANCELLED, SICP_STATUS_MALFORMED};
    for (const sicp_framing *framing = sicp_framings; framing < sicp_framings + SICP_FRAMING_COUNT; framing++) {
        for (size_t i = 0; i < SICP_COUNT(common); i++) {
            sicp_frame frame = sicp_status_frame(framing, 1, common[i]);
            assert_int_equal(sicp_frame_status(framing, &frame), common[i]);
        }
        assert_int_equal(sicp_frame_status(framing, &(sicp_frame){.data = {1, {0x77}}}), SICP_STATUS_OTHER);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(test_get_power_in_each_framing),
        cmocka_unit_test(test_frames_are_found_however_the_stream_is_split),
        cmocka_unit_test(test_a_frame_is_found_after_any_noise),
        cmocka_unit_test(test_a_frame_with_a_flipped_bit_is_no_frame),
        cmocka_unit_test(test_a_cut_reply_that_the_next_header_completes_does_not_swallow_that_frame),
        cmocka_unit_test(test_half_a_reply_and_its_repetition_are_doubted_until_the_true_end),
        cmocka_unit_test(test_an_echoed_request_is_no_reply),
        cmocka_unit_test(test_repeated_requests_after_noise_make_no_other_frames),
        cmocka_unit_test(test_a_frame_inside_another_does_not_hide_it),
        cmocka_unit_test(test_no_get_power_reads_as_a_write_in_another_framing),
        cmocka_unit_test(test_statuses_survive_each_framing),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
