/* Serves a request that every display of a chain holds with one frame to id 0, so that a wall switches at once. No
 * display acknowledges it: each is read back afterwards, and written to by itself if it missed the frame. */
#pragma once

#include "gateway/control/display.h"

typedef enum {
    BROADCAST_SEND,
    BROADCAST_WAIT, /* for a member that is still busy */
    BROADCAST_IMPOSSIBLE,
} broadcast_verdict;

/* With BROADCAST_SEND the members' jobs have been started and `ask` is filled. */
broadcast_verdict broadcast_try(display *displays, size_t count, uint64_t number, int64_t now_ms,
                                exchange_request *ask);
/* Lets the members run the request one by one. */
void broadcast_drop(display *displays, size_t count, uint64_t number);
