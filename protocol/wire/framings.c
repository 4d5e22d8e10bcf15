/* The wire layouts.
 *
 *   header           request  A6 id 00 00 00 length 01 opcode data… xor     length counts the bytes after itself
 *                    reply    21 id 00 00    length 01 opcode data… xor
 *   sized            both     size id group opcode data… xor                size counts every byte
 *   sized-no-group   both     size id       opcode data… xor
 */
#include "protocol/wire/frame.h"

#include <string.h>

static const uint8_t header_byte[] = {[SICP_FROM_HOST] = 0xA6, [SICP_FROM_DISPLAY] = 0x21};
static const size_t header_length_at[] = {[SICP_FROM_HOST] = 5, [SICP_FROM_DISPLAY] = 4};

uint8_t sicp_checksum(const uint8_t *bytes, size_t length)
{
    uint8_t sum = 0;
    for (size_t i = 0; i < length; i++)
        sum ^= bytes[i];
    return sum;
}

static size_t encode_body(const sicp_frame *frame, uint8_t *wire, size_t opcode_at)
{
    size_t checksum_at = opcode_at + 1 + frame->data.length;
    wire[1] = frame->id;
    wire[opcode_at] = frame->opcode;
    memcpy(&wire[opcode_at + 1], frame->data.bytes, frame->data.length);
    wire[checksum_at] = sicp_checksum(wire, checksum_at);
    return checksum_at + 1;
}

static bool split_body(const uint8_t *wire, size_t length, size_t opcode_at, sicp_frame *frame)
{
    if (length < opcode_at + 2 || length > opcode_at + 2 + SICP_DATA_MAX)
        return false;
    *frame = (sicp_frame){.id = wire[1], .opcode = wire[opcode_at], .data.length = (uint8_t)(length - opcode_at - 2)};
    memcpy(frame->data.bytes, &wire[opcode_at + 1], frame->data.length);
    return true;
}

static size_t encode_header(const sicp_frame *frame, sicp_sender sender, uint8_t *wire)
{
    size_t length_at = header_length_at[sender];
    memset(wire, 0, length_at);
    wire[0] = header_byte[sender];
    wire[length_at] = (uint8_t)(frame->data.length + 3);
    wire[length_at + 1] = 0x01;
    return encode_body(frame, wire, length_at + 2);
}

static bool split_header(const uint8_t *wire, size_t length, sicp_sender sender, sicp_frame *frame)
{
    size_t length_at = header_length_at[sender];
    return length > length_at + 1 && wire[0] == header_byte[sender] && wire[2] == 0 && wire[3] == 0 &&
           wire[length_at] == length - length_at - 1 && wire[length_at + 1] == 0x01 &&
           split_body(wire, length, length_at + 2, frame);
}

static size_t encode_sized(const sicp_frame *frame, sicp_sender sender, uint8_t *wire)
{
    wire[0] = (uint8_t)(frame->data.length + 5);
    /* Group 00 addresses by id. Real displays answer with their own group, 01 by default, so it is never matched. */
    wire[2] = sender == SICP_FROM_DISPLAY;
    return encode_body(frame, wire, 3);
}

static bool split_sized(const uint8_t *wire, size_t length, sicp_sender sender, sicp_frame *frame)
{
    (void)sender;
    return length && wire[0] == length && split_body(wire, length, 3, frame);
}

static size_t encode_no_group(const sicp_frame *frame, sicp_sender sender, uint8_t *wire)
{
    (void)sender;
    wire[0] = (uint8_t)(frame->data.length + 4);
    return encode_body(frame, wire, 2);
}

static bool split_no_group(const uint8_t *wire, size_t length, sicp_sender sender, sicp_frame *frame)
{
    (void)sender;
    return length && wire[0] == length && split_body(wire, length, 2, frame);
}

/* The sized framings have one code for every value that is not available; it reads back as "cancelled". */
const sicp_framing sicp_framings[SICP_FRAMING_COUNT] = {
    {"header", {0x00, 0x01, 0x02, 0x03, 0x04}, encode_header, split_header, true},
    {"sized", {0x06, 0x18, 0x18, 0x18, 0x15}, encode_sized, split_sized, false},
    {"sized-no-group", {0x06, 0x18, 0x18, 0x18, 0x15}, encode_no_group, split_no_group, false},
};
