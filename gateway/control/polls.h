/* What to read and when, and what a refusal teaches. A poll is a due time and a set of wanted commands, never a queue
 * entry, so polls cannot pile up behind a slow display. */
#pragma once

#include "gateway/control/poll_sets.h"

typedef struct display display;

enum {
    CORE_POLLS_PER_SETTINGS_POLL = 12,
    SETTINGS_POLLS_PER_RARE_POLL = 15,
};

typedef struct {
    const char *const *only; /* the properties to read; all if there are none */
    size_t only_count;
    bool waits_for_rare; /* they are read once, so settling waits for the rare settings too */
    poll_sets sets;
    sicp_command_set untold; /* refused since the display started, whether or not that is final */

    sicp_command_set wanted;            /* to be read */
    sicp_command_set survey;            /* those of them that settling, or a `get`, waits for */
    sicp_command_set awaited;           /* expected to work, and not answered since the display started */
    uint8_t strikes[SICP_COMMANDS_MAX]; /* refusals in a row that do not count yet */
    int64_t read_ms[SICP_COMMANDS_MAX];
    bool refreshing;
    bool rare_news; /* not yet counted as a change */
    unsigned settings_polls;
    int64_t core_due_ms, settings_due_ms, core_since_ms, settings_since_ms;

    int64_t second_look_ms; /* at what was refused during the start; NEVER once that is final */
    int last_second_look;   /* the setting that had its turn */
    unsigned failed_ready_tests;
    int64_t ready_test_ms;
} display_polls;

/* Begins anew, for the dialect that the display has now. */
void polls_take_dialect(display *d);
/* For one reading of these properties, or of all if there are none. */
void polls_narrow(display *d, const char *const *properties, size_t count);
/* Sets the first due times, `offset_ms` into the interval. */
void polls_schedule(display *d, int64_t offset_ms, int64_t now_ms);

/* Marks what has come due, and returns when something next will. */
int64_t polls_advance(display *d, int64_t now_ms);
/* The power or core command, and the label or setting, to read next; or -1. */
int polls_next_core(const display *d);
int polls_next_slow(const display *d);
/* A core command that settling still waits for, or else a label that tells whether there are more; or -1. */
int polls_first_unread_core(const display *d);
/* True if that one has been asked for in vain. */
bool polls_core_has_failed(const display *d);
/* Marks the view as settled, and a refresh as served, once they are. */
void polls_settle(display *d);

void polls_want_all(display *d, int64_t now_ms);
void polls_want_core(display *d, int64_t now_ms);
void polls_want_again(display *d, int command);
/* Reads all, and publishes it even if nothing has changed. */
void polls_refresh(display *d, int64_t now_ms);
/* For a display that is off. */
void polls_stop(display *d);

/* The state by which to choose commands and editions. What was refused before this start is open again, and what has
 * been refused since is refused. For free(): on the stack, its pages would stay resident in every link's thread. */
sicp_state *polls_told(const display *d);

/* Takes a report as the display's state. */
void polls_store(display *d, int command, const sicp_data *block, int64_t now_ms);
/* Makes a command's value unknown. */
void polls_forget(display *d, int command);
/* True if a command was read so recently that a write can build on it. */
bool polls_is_fresh(const display *d, int command, int64_t now_ms);
void polls_make_stale(display *d, int command);

typedef enum {
    REFUSAL_DOUBTED, /* the request may have been garbled, or the display just turned off; it is asked again */
    REFUSAL_TAKEN,
    REFUSAL_OF_ALL, /* with this one, the display refuses every core value */
} refusal_outcome;

refusal_outcome polls_note_refusal(display *d, int command, bool by_silence, int64_t now_ms);

/* A start begins. If it is only suspected, no more is expected of the display than what has worked before. */
void polls_await_start(display *d, bool seen, int64_t now_ms);
void polls_stop_awaiting(display *d, int command);
/* True while the start is not over for this command, or with -1 for the core. */
bool polls_awaits(const display *d, int command, int64_t now_ms);
/* Returns true if it is time for another look at what the start refused, which is then wanted. */
bool polls_take_second_look(display *d, int64_t now_ms);

/* The get that shows that a display is ready, or -1 if it has none. */
int polls_ready_test(const display *d);
void polls_fail_ready_test(display *d, int64_t pause_until_ms);
/* A get other than `command` that the display should answer now, or -1. */
int polls_witness(const display *d, int command);
