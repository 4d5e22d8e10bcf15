/* Bytes that wait for their time on the wire, in order. It is handed the time and does no I/O. Starts as {0}. */
#pragma once

#include "protocol/wire/frame.h"

enum {
    SIM_NS_PER_MS = 1000 * 1000
};

typedef struct {
    struct sim_burst *first, *last;
    size_t count;
    int64_t free_ns; /* when the last byte so far will have left */
} sim_outbox;

/* Queues at most SICP_FRAME_MAX bytes that start no sooner than `start_ns` and take `byte_ns` each. A client that
 * floods the display loses replies, as it would on a real one. */
void sim_outbox_add(sim_outbox *outbox, const uint8_t *bytes, size_t length, int64_t start_ns, int64_t byte_ns);
/* Moves the bytes whose last bit has left by now to `bytes`, and returns their count. */
size_t sim_outbox_take(sim_outbox *outbox, int64_t now_ns, uint8_t *bytes, size_t capacity);
/* When the next byte is due, or INT64_MAX. */
int64_t sim_outbox_due_ns(const sim_outbox *outbox);
void sim_outbox_clear(sim_outbox *outbox);
