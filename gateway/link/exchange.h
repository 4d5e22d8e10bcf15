/* One request and its reply on a link, which is opened, and opened again, as needed. Workers and the command line
 * both talk to displays through this. */
#pragma once

#include "gateway/base/ip_address.h"
#include "gateway/link/link.h"
#include "protocol/dialect/dialect.h"

typedef enum {
    EXPECT_REPORT,  /* a get: its report, or a status that refuses it */
    EXPECT_FENCE,   /* a get after a time-out: a status may be a late one, so it counts only if no report follows */
    EXPECT_STATUS,  /* a set */
    EXPECT_EITHER,  /* a request that we know nothing about */
    EXPECT_NOTHING, /* a broadcast */
} expectation;

typedef struct {
    const sicp_framing *framing;
    sicp_frame frame;
    expectation expect;
    uint8_t report_min; /* a shorter report is no answer */
    int timeout_ms;
    bool once;                   /* must not arrive twice: a key press */
    bool interruptible;          /* the display is probably absent, so a command need not wait out the time-out */
    const sicp_dialect *dialect; /* to explain the frames in the debug log; may be NULL */
} exchange_request;

typedef enum {
    EXCHANGE_REPORT,
    EXCHANGE_STATUS,
    EXCHANGE_SILENCE,     /* the request may have arrived */
    EXCHANGE_UNREACHABLE, /* the link did not open, so nothing was sent; `error` says why */
    EXCHANGE_INTERRUPTED,
} exchange_outcome;

/* What came instead of a reply. */
typedef enum {
    SILENCE_PLAIN,
    SILENCE_NOISE,
    SILENCE_HANG_UP, /* a new connection was closed at once */
} silence_kind;

typedef struct {
    exchange_outcome outcome;
    silence_kind silence;
    sicp_frame frame;
    sicp_status status;
    sicp_error error;
    int64_t delay_us;             /* from the request to the end of its reply */
    uint8_t wire[SICP_FRAME_MAX]; /* the reply as it came, with its group byte */
    size_t wire_length;
    char greeting[GREETING_WORDS_MAX]; /* with silence: the text that is all that the connection brought, or "" */
} exchange_reply;

/* Is told, on the link's thread, of each frame that is sent or received, be it the reply or not. */
typedef void exchange_observer(void *context, const exchange_request *request, sicp_sender sender, const uint8_t *wire,
                               size_t length, const sicp_frame *frame);

typedef struct {
    uint64_t exchanges, timeouts, bad_frames, reconnects;
    int64_t latency_us; /* from a request to its reply, smoothed */
    int gap_ms;         /* the pause between requests that this link turned out to need */
    bool open;
    ip_address peer; /* of the last TCP connection; all zero if there was none */
} link_counters;

/* A link, and what was learnt about it. */
typedef struct {
    display_link link;
    int cancel_fd;              /* once readable, ends any exchange; -1 for none */
    int interrupt_fd;           /* once readable, ends an interruptible one; -1 for none */
    exchange_observer *observe; /* may be NULL */
    void *observe_context;
    link_counters counters;
    bool ever_opened;
    int64_t opened_ms;
    int replies_since_open;
    int silences_in_a_row;
    bool closes_after_reply;
    int64_t last_reply_ms;
    int64_t quiet_until_ms;
    sicp_frame lost; /* a request that went unanswered right after a reply */
    bool have_lost;
    int drops_in_a_row;
} exchanger;

exchanger exchanger_make(const link_address *address);
void exchanger_close(exchanger *line);

void exchange(exchanger *line, const exchange_request *request, exchange_reply *reply);
