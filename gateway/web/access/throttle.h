/* Slows down whoever guesses the token. Each address has its tries judged in turn, and a wrong one delays the next.
 * A right token waits for its turn too, or its quick answer would give it away. It is handed the time. */
#pragma once

#include "gateway/base/ip_address.h"

enum {
    THROTTLE_ADDRESSES = 64, /* further ones share one turn */
    THROTTLE_FIRST_DELAY_MS = 250,
    THROTTLE_DELAY_MAX_MS = 2000,
    THROTTLE_WAIT_MAX_MS = 5000,
    THROTTLE_FORGET_MS = 60000,
};

typedef struct {
    ip_address address;
    int delay_ms; /* after its last wrong try; 0 if the entry is unused */
    int64_t free_at_ms;
} throttle_entry;

/* Starts as {0}. */
typedef struct {
    throttle_entry entries[THROTTLE_ADDRESSES + 1];
} throttle;

/* Counts a try, and sets when it may be answered. Returns false, whether the try is right or not, if too many of the
 * address's tries are waiting; it must then be turned away unjudged. */
bool throttle_try(throttle *self, ip_address address, bool right, int64_t now_ms, int64_t *answer_at_ms);
