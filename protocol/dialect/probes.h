/* The requests that may go to a display whose dialect is not known. */
#pragma once

#include "protocol/wire/frame.h"

enum {
    SICP_PROBE_COUNT = 15
};

/* They are gets in every family that we know to answer get-power. Send none before a display has reported that it is
 * on: a family without get-power has sets among them. */
extern const sicp_frame sicp_probes[SICP_PROBE_COUNT];

/* One bit for each index into sicp_probes. */
typedef uint32_t sicp_probe_set;

/* The index of a get among the probes, or -1. The id does not count. */
int sicp_probe_find(const sicp_frame *get);

/* True for the probes that are sets in that family without get-power. */
bool sicp_probe_is_a_set_elsewhere(int probe);
