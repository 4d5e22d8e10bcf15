/* What other threads get to see of the traffic with one display. */
#pragma once

#include "gateway/link/exchange.h"

enum {
    TRAFFIC_FRAMES_MAX = 256, /* of a display in a small fleet, or of one whose frames have been asked for */
    TRAFFIC_FRAMES_MIN = 16,
};

/* They start from 0 again when a reload changes the display's link. */
typedef struct {
    uint64_t replies;
    uint64_t reply_us; /* all of them together */
    uint64_t timeouts;
} traffic_counts;

typedef enum {
    TRAFFIC_SENT,
    TRAFFIC_RECEIVED,
    TRAFFIC_NO_REPLY, /* this and the rest stand where a reply should, and have no bytes */
    TRAFFIC_NOISE,
    TRAFFIC_HUNG_UP,
    TRAFFIC_UNREACHABLE,
} traffic_kind;

typedef struct {
    int64_t number; /* rises for as long as the process runs */
    int64_t date_ms;
    const sicp_framing *framing;
    const sicp_dialect *dialect; /* may be NULL; good until the fleet's lock is given up */
    uint8_t kind;                /* a traffic_kind */
    uint8_t length;
    uint8_t wire[SICP_FRAME_MAX];
} traffic_frame;
