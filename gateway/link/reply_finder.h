/* Picks the reply to one request out of the bytes that follow it: a greeting, noise, an echo, other ids' frames and
 * late replies. No I/O. */
#pragma once

#include "gateway/link/exchange.h"

typedef enum {
    FOUND_NOTHING,
    FOUND_OTHER_FRAME,
    FOUND_LATE_STATUS,  /* for a fence: it is the reply only if no report comes in time */
    FOUND_LIKELY_REPLY, /* it stands unless another follows at once */
    FOUND_REPLY,
} finding;

typedef struct {
    const exchange_request *request;
    exchange_reply *reply; /* its outcome, frame, status and wire are filled in */
    bool holds_reply;
    size_t text;      /* bytes that came first, belong to no frame, and may be a greeting */
    size_t noise;     /* other bytes that belong to no frame */
    sicp_frame frame; /* the last one found */
    size_t frame_length;

    sicp_reader reader;
    uint8_t recent[SICP_FRAME_MAX]; /* the newest byte is the last */
    size_t count;                   /* of all bytes so far */
    size_t leading_text;            /* of those before the first that no greeting holds */
    bool echo_seen;
} reply_finder;

reply_finder reply_finder_make(const exchange_request *request, exchange_reply *reply);
finding reply_finder_push(reply_finder *finder, uint8_t byte);
/* The bytes of the frame that the last push found. */
const uint8_t *reply_finder_wire(const reply_finder *finder);
