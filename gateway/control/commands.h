/* A display's commands: which may go next, which must wait for the display, and which fail because it is off or silent.
 */
#pragma once

#include "gateway/control/display.h"

typedef enum {
    NEXT_NOTHING,    /* until `due_ms`, which may be NEVER */
    NEXT_GROUNDWORK, /* a command waits for the display to answer, start or be identified */
    NEXT_LOOK,       /* a command fails unless the power turns out to be on */
    NEXT_REJECT,
    NEXT_START,
    NEXT_STEP, /* of the running job */
} next_kind;

typedef struct {
    next_kind kind;
    const request *pending;
    request *previous; /* the one before it in the queue, or NULL */
    int64_t due_ms;
} next_command;

void commands_submit(display *d, request *pending);
/* Ends what has waited for too long, and a job that can no longer run. Returns the next deadline. */
int64_t commands_advance(display *d, int64_t now_ms);
next_command commands_next(const display *d, int64_t now_ms);

void commands_reject(display *d, request *previous);
void commands_start(display *d, request *previous, int64_t now_ms);
/* Returns false if the job ended or paused instead. */
bool commands_step(display *d, int64_t now_ms, chain_step *step);
void commands_done(display *d, const exchange_reply *reply, int64_t now_ms);
