/* sicp2mqtt decode: splits bytes into frames, and says what each means or what is wrong with it. */
#include "gateway/cli/commands.h"
#include "gateway/cli/operands.h"
#include "gateway/cli/readings.h"
#include "gateway/config/files.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

/* A framing and a direction. Nothing in a sized frame marks either, so several may fit. */
typedef struct {
    const sicp_framing *framing;
    sicp_sender sender;
} layout;

typedef struct {
    const uint8_t *bytes;
    size_t length;
} span;

typedef struct {
    const sicp_catalog *catalog;
    const sicp_dialect *dialect; /* NULL for all */
    layout layouts[2 * SICP_FRAMING_COUNT];
    size_t layout_count;
    span previous; /* the frame before, which may be the request */
} decoder;

static void choose_layouts(decoder *d, const sicp_framing *only)
{
    for (const sicp_framing *framing = sicp_framings; framing < sicp_framings + SICP_FRAMING_COUNT; framing++) {
        if (only ? framing != only : d->dialect && !sicp_dialect_speaks(d->dialect, framing))
            continue;
        d->layouts[d->layout_count++] = (layout){framing, SICP_FROM_HOST};
        d->layouts[d->layout_count++] = (layout){framing, SICP_FROM_DISPLAY};
    }
}

/* The length of the frame that `rest` starts with, whatever its checksum; or 0. */
static size_t frame_length(const decoder *d, span rest)
{
    for (size_t length = 1; length <= rest.length && length <= SICP_FRAME_MAX; length++) {
        for (const layout *l = d->layouts; l < d->layouts + d->layout_count; l++) {
            if (l->framing->split(rest.bytes, length, l->sender, &(sicp_frame){0}))
                return length;
        }
    }
    return 0;
}

static void add_heading(sicp_text *text, const layout *l, const sicp_frame *frame)
{
    sicp_text_add(text, "  %s id %u%s, %s framing\n", l->sender == SICP_FROM_HOST ? "request to" : "reply from",
                  frame->id, frame->id == SICP_BROADCAST_ID ? " (broadcast)" : "", l->framing->name);
}

/* Adds the layouts in which some dialect knows the frame, and returns false if there is none. */
static bool add_known(sicp_text *text, const decoder *d, span wire)
{
    size_t before = text->length;
    for (const layout *l = d->layouts; l < d->layouts + d->layout_count; l++) {
        sicp_frame frame;
        sicp_frame request;
        if (!l->framing->split(wire.bytes, wire.length, l->sender, &frame))
            continue;
        /* Without its group byte, any sized get would pass for such a status. */
        if (sicp_frame_is_status(&frame) && sicp_frame_status(l->framing, &frame) == SICP_STATUS_OTHER)
            continue;
        bool asked = l->framing->split(d->previous.bytes, d->previous.length, SICP_FROM_HOST, &request);
        sicp_text lines = {0};
        reading_query query = {d->catalog, d->dialect, l->framing, l->sender, &frame, asked ? &request : NULL};
        if (readings_add(&lines, 4, &query)) {
            add_heading(text, l, &frame);
            sicp_text_add(text, "%s", sicp_text_get(&lines));
        }
        sicp_text_free(&lines);
    }
    return text->length > before;
}

static void add_unknown(sicp_text *text, const decoder *d, span wire)
{
    for (const layout *l = d->layouts; l < d->layouts + d->layout_count; l++) {
        sicp_frame frame;
        if (!l->framing->split(wire.bytes, wire.length, l->sender, &frame))
            continue;
        add_heading(text, l, &frame);
        sicp_text_add(text, "    opcode %02X%s", frame.opcode, frame.data.length ? ", data " : "");
        sicp_text_add_hex(text, frame.data.bytes, frame.data.length);
        sicp_text_add(text, ": unknown to %s\n", d->dialect ? d->dialect->name : "every dialect");
    }
}

/* Returns false if the checksum is wrong. */
static bool add_frame(sicp_text *text, decoder *d, span wire)
{
    uint8_t expected = sicp_checksum(wire.bytes, wire.length - 1);
    uint8_t given = wire.bytes[wire.length - 1];
    if (given != expected)
        sicp_text_add(text, "  bad checksum: %02X should be %02X, the XOR of the bytes before it\n", given, expected);
    if (!add_known(text, d, wire))
        add_unknown(text, d, wire);
    d->previous = wire;
    return given == expected;
}

/* Returns false unless the bytes start like a frame of this layout, and only their count is wrong. */
static bool add_bad_length(sicp_text *text, const layout *l, span wire)
{
    uint8_t empty[SICP_FRAME_MAX];
    uint8_t longer[SICP_FRAME_MAX];
    uint8_t id = wire.length > 1 ? wire.bytes[1] : 0;
    size_t shortest = l->framing->encode(&(sicp_frame){.id = id}, l->sender, empty);
    l->framing->encode(&(sicp_frame){.id = id, .data.length = 1}, l->sender, longer);
    size_t at = 0;
    while (empty[at] == longer[at])
        at++;
    if (memcmp(wire.bytes, empty, wire.length < at ? wire.length : at) != 0)
        return false;
    if (wire.length <= at) {
        sicp_text_add(text, "  bad length: it ends before the length byte of the %s framing\n", l->framing->name);
        return true;
    }

    int data_length = wire.bytes[at] - empty[at];
    int promised = (int)shortest + data_length;
    if (promised == (int)wire.length || (at == 0 && (data_length < 0 || data_length > SICP_DATA_MAX)))
        return false;
    sicp_text_add(text,
                  "  bad length: in the %s framing the length byte %02X means %d bytes in all, but there are %zu\n",
                  l->framing->name, wire.bytes[at], promised, wire.length);
    return true;
}

static void add_no_frame(sicp_text *text, const decoder *d, span wire)
{
    for (const layout *l = d->layouts; l < d->layouts + d->layout_count; l++) {
        if (add_bad_length(text, l, wire))
            return;
    }
    sicp_text_add(text, "  not a frame%s\n",
                  d->layout_count < SICP_COUNT(d->layouts) ? " in the framing that was asked for"
                                                           : ": a frame starts with A6, with 21 or with its size");
}

/* One sized frame in 256 has the right checksum by chance, so the way back into step also asks for a meaning. */
static bool starts_known_frame(const decoder *d, span rest)
{
    span wire = {rest.bytes, frame_length(d, rest)};
    sicp_text text = {0};
    bool known = wire.length && sicp_checksum(wire.bytes, wire.length) == 0 && add_known(&text, d, wire);
    sicp_text_free(&text);
    return known;
}

/* The next piece of `rest`: a frame, or the bytes up to the next good one. */
static span next_piece(const decoder *d, span rest)
{
    size_t length = frame_length(d, rest);
    if (length && sicp_checksum(rest.bytes, length) == 0)
        return (span){rest.bytes, length};
    size_t end = 1;
    while (end < rest.length && !starts_known_frame(d, (span){rest.bytes + end, rest.length - end}))
        end++;
    bool frame_follows = length && length < end && frame_length(d, (span){rest.bytes + length, rest.length - length});
    return (span){rest.bytes, frame_follows ? length : end};
}

static int print_pieces(decoder *d, span rest)
{
    bool sound = true;
    while (rest.length) {
        span piece = next_piece(d, rest);
        sicp_text text = {0};
        sicp_text_add_hex(&text, piece.bytes, piece.length);
        sicp_text_add(&text, "\n");
        if (frame_length(d, piece) == piece.length) {
            sound &= add_frame(&text, d, piece);
        } else {
            add_no_frame(&text, d, piece);
            sound = false;
        }
        fputs(sicp_text_get(&text), stdout);
        sicp_text_free(&text);
        rest = (span){rest.bytes + piece.length, rest.length - piece.length};
    }
    return sound ? EXIT_DONE : EXIT_FAILED;
}

int command_decode(int argc, char **argv)
{
    const char *dialect = NULL;
    const sicp_framing *framing = NULL;
    const cli_option options[] = {
        {"dialect", 0, "NAME|FILE", "read the frames in this dialect alone", .text = &dialect},
        framing_option(&framing),
    };
    const cli_syntax syntax = {
        .usage = "decode HEX...",
        .summary = "Explains frames of any framing and either direction. Where dialects differ, each reading is given\n"
                   "with the dialects that share it. The exit status is 1 if a checksum or a length is wrong.",
        .more = "Examples:\n"
                "  sicp2mqtt decode A6 01 00 00 00 04 01 18 02 B8\n"
                "  sicp2mqtt decode 050100191D 06010119021D\n"
                "  sicp2mqtt decode --dialect my-panel.yaml 21 01 00 00 04 01 19 02 3E\n",
        .options = options,
        .option_count = SICP_COUNT(options),
    };
    cli_operands operands;
    int status;
    if (!cli_parse(&syntax, argc, argv, &operands, &status))
        return status;
    if (operands.count == 0)
        return cli_usage_error("decode", "decode needs bytes, as in: sicp2mqtt decode A6 01 00 00 00 03 01 19 BC");

    sicp_error error;
    size_t length = 0;
    uint8_t *bytes = operands_read_hex(&operands, &length, &error);
    sicp_catalog *catalog = sicp_catalog_new();
    decoder d = {.catalog = catalog};
    if (bytes && config_choose_dialect(catalog, dialect, &d.dialect, &error)) {
        choose_layouts(&d, framing);
        status = print_pieces(&d, (span){bytes, length});
    } else {
        status = cli_usage_error("decode", "%s", error.message);
    }
    sicp_catalog_free(catalog);
    free(bytes);
    return status;
}
