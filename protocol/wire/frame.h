/* Frames, the framings that put them on the wire, and a reader that finds them in a byte stream. */
#pragma once

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

enum {
    SICP_DATA_MAX = 36,
    SICP_FRAME_MAX = SICP_DATA_MAX + 9,
    SICP_BROADCAST_ID = 0,
    SICP_OPCODE_STATUS = 0x00,
    SICP_OPCODE_GET_POWER = 0x19, /* the same in every family, so it can be asked before the dialect is known */
};

typedef struct {
    uint8_t length;
    uint8_t bytes[SICP_DATA_MAX];
} sicp_data;

typedef struct {
    uint8_t id;
    uint8_t opcode;
    sicp_data data;
} sicp_frame;

typedef enum {
    SICP_FROM_HOST,
    SICP_FROM_DISPLAY,
} sicp_sender;

typedef enum {
    SICP_STATUS_DONE,
    SICP_STATUS_TOO_HIGH,
    SICP_STATUS_TOO_LOW,
    SICP_STATUS_CANCELLED, /* unknown opcode, or not allowed now */
    SICP_STATUS_MALFORMED, /* bad checksum or unknown parameter */
    SICP_STATUS_OTHER,
} sicp_status;

typedef struct {
    const char *name;
    uint8_t status_codes[SICP_STATUS_OTHER];
    /* Writes the frame to `wire`, which holds SICP_FRAME_MAX bytes, and returns its length. */
    size_t (*encode)(const sicp_frame *frame, sicp_sender sender, uint8_t *wire);
    /* True if the bytes are laid out as exactly one frame. The checksum is sicp_decode's business. */
    bool (*split)(const uint8_t *wire, size_t length, sicp_sender sender, sicp_frame *frame);
    bool has_header; /* fixed bytes mark where a frame starts, and who sent it */
} sicp_framing;

enum {
    SICP_FRAMING_COUNT = 3
};

/* "header", "sized" and "sized-no-group", in the order in which they are tried. */
extern const sicp_framing sicp_framings[SICP_FRAMING_COUNT];

const sicp_framing *sicp_framing_find(const char *name);

uint8_t sicp_checksum(const uint8_t *bytes, size_t length);
/* True if the bytes are exactly one frame with a correct checksum. */
bool sicp_decode(const sicp_framing *framing, const uint8_t *wire, size_t length, sicp_sender sender,
                 sicp_frame *frame);

bool sicp_data_equal(const sicp_data *a, const sicp_data *b);
bool sicp_frame_equal(const sicp_frame *a, const sicp_frame *b);

bool sicp_frame_is_status(const sicp_frame *frame);
sicp_status sicp_frame_status(const sicp_framing *framing, const sicp_frame *frame);
sicp_frame sicp_status_frame(const sicp_framing *framing, uint8_t id, sicp_status status);
const char *sicp_status_text(sicp_status status);

/* Finds frames in a byte stream that may hold noise, echoes and partial frames. Start it with its first two members. */
typedef struct {
    const sicp_framing *framing;
    sicp_sender sender;
    uint8_t pending[SICP_FRAME_MAX];
    size_t length;
    size_t since_frame; /* bytes since the last frame ended */
    bool doubtful;      /* the last frame holds a second start, so the true one may end later */
} sicp_reader;

/* Returns true and fills `frame` when `byte` completes one. A framing without a header byte can now and then see a
 * frame inside another, so check its id and opcode; the outer frame is still found. */
bool sicp_reader_push(sicp_reader *reader, uint8_t byte, sicp_frame *frame);
