/* The one place where a display changes its state. life_states.h says what holds in each. */
#pragma once

#include "gateway/control/display.h"

enum {
    TURN_OFF_MS = 20000,
    PLAYER_CHANGE_MS = 10000, /* in which a display that stops answering is taken to be starting */
};

typedef enum {
    EVENT_ANSWERED_AGAIN, /* after it had been given up */
    EVENT_MISSED,         /* a few requests in a row */
    EVENT_TIMED_OUT,      /* so many that it counts as silent */
    EVENT_REPORTED_ON,
    EVENT_REPORTED_OFF,
    EVENT_REFUSED_POWER,
    EVENT_REFUSED_ALL, /* gets that it should answer, or enough to hide its dialect */
    EVENT_PROVED_READY,
    EVENT_POWER_ON_WRITTEN,
    EVENT_POWER_OFF_WRITTEN,
    EVENT_SILENT_AFTER_OFF,
    EVENT_PLAYER_CHANGING,
} life_event;

/* `power` is what was remembered of it. */
void life_begin(display *d, power_seen power);
void life_note(display *d, life_event event, int64_t now_ms);
/* Acts on the deadlines that have passed, and returns the next. */
int64_t life_advance(display *d, int64_t now_ms);

/* What becomes of a command now. One for a display that has stopped answering does not wait until it counts as silent.
 */
life_commands life_admits(const display *d);
/* True while commands may have to wait as long as a start can take. */
bool life_is_busy(const display *d);
/* True if a write to this command may fail only because the display is still starting. */
bool life_excuses(const display *d, int command, int64_t now_ms);
