/* Turns the flags of `simulate` into a simulator's settings. */
#pragma once

#include "protocol/dialect/catalog.h"
#include "simulator/server.h"

/* As typed; NULL where nothing was. */
typedef struct {
    const char *dialect, *replay, *framing, *ids, *baud, *seed;
    const char *listen, *pty, *count;
    const char *warm_up, *cool_down, *busy, *standby;
    const char *wake_listen, *mac, *wake_packets, *wake_time;
    bool wake_powers_on;
} simulate_flags;

/* The settings point into `catalog` and `arena`. */
bool simulate_flags_read(const simulate_flags *flags, sicp_catalog *catalog, sicp_arena *arena, sim_settings *settings,
                         sicp_error *error);
