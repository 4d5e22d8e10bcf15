/* One connection to a chain of displays: bytes in, and bytes out at their time, with the chain's faults applied.
 * It is handed the time and does no I/O. */
#pragma once

#include "simulator/display.h"
#include "simulator/faults.h"
#include "simulator/outbox.h"
#include "simulator/recording.h"

typedef struct {
    char *name;            /* HOST:PORT, or the pty's path */
    sim_display *displays; /* at least one; all of one dialect and framing */
    size_t display_count;
    const sim_recording *recording; /* if not NULL, it answers in place of the one display */
    int baud;                       /* 0 for bytes that take no time */
    sim_faults faults;
    int64_t replied_ns;            /* when its last reply ended; 0 before the first */
    void (*log)(const char *line); /* NULL unless every frame is to be logged */
} sim_chain;

void sim_chain_log(const sim_chain *chain, const char *format, ...) SICP_PRINTF(2, 3);

typedef struct {
    sim_chain *chain;
    sicp_reader reader;
    int64_t heard_ns; /* when the last byte so far will have arrived */
    int64_t deaf_until_ns;
    sim_outbox outbox;
    uint8_t held[SICP_FRAME_MAX]; /* a late reply */
    size_t held_length;
    bool deaf, babbling;
    bool closing; /* the display wants to close the connection once the outbox is empty */
} sim_wire;

sim_wire sim_wire_make(sim_chain *chain);
/* Queues the banner of a new TCP connection, if a fault calls for one. */
void sim_wire_greet(sim_wire *wire, int64_t now_ns);
void sim_wire_close(sim_wire *wire);

/* Takes bytes that the client began to send at `now_ns`. */
void sim_wire_receive(sim_wire *wire, const uint8_t *bytes, size_t length, int64_t now_ns);
/* Moves the bytes that are due to `bytes`, and returns their count. */
size_t sim_wire_send(sim_wire *wire, int64_t now_ns, uint8_t *bytes, size_t capacity);
/* When sim_wire_send next has bytes, or INT64_MAX. */
int64_t sim_wire_due_ns(const sim_wire *wire);
