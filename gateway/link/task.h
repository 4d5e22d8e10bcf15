/* Work on a link that is not its worker's own, such as a report. The worker fits it between its polls. */
#pragma once

#include "gateway/link/exchange.h"

/* Both are called on the worker's thread, which holds no lock. */
typedef struct {
    /* Makes a few exchanges, and leaves no late reply on its way. Returns false once the task is over. */
    bool (*step)(void *context, exchanger *line);
    /* Is called once, last. `cut_short` is why the worker stopped, or NULL if it goes on. */
    void (*end)(void *context, const char *cut_short);
    void *context;
    int step_ms; /* the longest that the time-outs of one step add up to */
} link_task;
