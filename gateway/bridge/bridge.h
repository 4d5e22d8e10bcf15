/* The running gateway: the workers of a configuration, joined to the broker. One thread calls these functions. */
#pragma once

#include "gateway/config/config.h"

typedef struct bridge bridge;

/* Takes `settings`. The displays are first spoken to once the broker has handed back what is remembered of them.
 * Returns NULL, having logged why, if the process lacks the resources. */
bridge *bridge_start(config *settings);

/* Takes `settings`. Links whose displays are unchanged are not disturbed; the others keep their connection.
 * Returns false if the process lacks the resources for them all. */
bool bridge_reload(bridge *self, config *settings);

/* False if a worker is stuck. */
bool bridge_is_healthy(bridge *self);

/* Gives waiting commands their result, publishes "offline" and frees everything. Returns false if a thread is still in
 * a call that cannot be interrupted at `deadline_ms`; the process must then end without running exit handlers. */
bool bridge_stop(bridge *self, int64_t deadline_ms);

/* Fills `text` with 16 random hex digits, to tell one process from another. */
void make_instance_name(char text[17]);
