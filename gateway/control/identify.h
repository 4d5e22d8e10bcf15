/* Asks a display that is on the harmless gets, one at a time, and finds the dialect that its answers fit. */
#pragma once

#include "gateway/link/exchange.h"
#include "protocol/dialect/detect.h"

typedef struct display display;

typedef struct {
    bool confirmed;   /* the dialect is configured, or was found since the display was last silent */
    bool provisional; /* it rests on refusals, which a display that is starting takes back */
    bool running;
    sicp_answers *answers; /* kept while running or provisional; else NULL */
    sicp_probe_set refused_twice;
    int probe; /* the one that was asked last */
} display_detection;

/* A configured dialect is never in doubt. */
void identify_doubt(display *d);
void identify_start(display *d);
/* Asks again for what a provisional dialect's display has refused. */
void identify_review(display *d);
void identify_stop(display *d);

/* Returns false once there is nothing more to ask. */
bool identify_next(display *d, exchange_request *ask);
/* Returns true if that was a refusal that counts, provided that the display is still on. */
bool identify_done(display *d, const exchange_reply *reply);
/* Ends the run. Returns NULL if the display may be starting, and its answers do not tell yet. */
const sicp_dialect *identify_conclude(display *d, int64_t now_ms);
/* What the display answered to this get in the last run, or NULL. */
const sicp_data *identify_answer(const display *d, const sicp_command *command);
