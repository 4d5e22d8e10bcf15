/* One display as its chain tracks it, and the parts of control/ that work on it. Other folders use chain.h. */
#pragma once

#include "gateway/base/clock.h"
#include "gateway/control/chain.h"
#include "protocol/dialect/detect.h"

enum {
    MISSES_TO_GIVE_UP = 3,
    CORE_POLLS_PER_SETTINGS_POLL = 12,
    WARM_UP_MS = 15000, /* after a power change, refusals and silence prove nothing for this long */
    ASK_AGAIN_MS = 500, /* the pause before asking a display that was not ready */
};

typedef enum {
    PRESENCE_UNKNOWN,
    PRESENCE_RESPONDING,
    PRESENCE_SILENT,
} presence;

typedef enum {
    POWER_UNKNOWN,
    POWER_OFF,
    POWER_ON,
} power_seen;

typedef enum {
    JOB_NONE,
    JOB_READ,
    JOB_WRITE,
    JOB_CONFIRM,
    JOB_FAILING, /* `verdict` stands unless a look at the power explains it */
} job_phase;

/* The requests that make one write, while they run. */
typedef struct {
    job_phase phase;
    request_list requests;
    sicp_change *changes; /* one for each request */
    int command;
    bool is_power;
    bool acknowledged;
    bool written;   /* the set may have arrived */
    bool broadcast; /* it was sent to id 0, and not to this display itself yet */
    int failures;
    int wait_ms;
    int64_t due_ms;
    int64_t give_up_ms;
    int64_t resend_ms;
    int64_t wake_ms;
    sicp_frame set;
    sicp_data expected;
    result_code verdict;
    const char *cause;
} display_job;

typedef struct {
    sicp_probe_set left, retried;
    sicp_answers answers;
} display_detection;

typedef struct {
    const display_config *config;
    const link_config *link;
    const sicp_catalog *catalog;
    request_list *results;
    int poll_interval_ms;

    bool changed;
    bool shown; /* the view has been settled once, or a result needs it; before that it is kept back */
    display_view view;

    presence presence;
    int misses;
    int64_t first_miss_ms;
    int64_t contact_due_ms;
    int64_t excused_until_ms; /* silence before this is part of a power change */
    bool reply_may_be_late;
    bool check_power;
    bool link_down;
    int faults_logged;           /* since it last answered */
    const sicp_framing *framing; /* of the next request */
    size_t framing_turn;
    char *fault;

    power_seen power; /* as the display last told or acknowledged it */
    bool ready;
    int64_t warm_until_ms;    /* 0 once warm */
    int64_t patient_until_ms; /* commands that fail before this are tried again */
    int64_t pause_until_ms;
    int64_t power_kept_until_ms; /* 0 unless it refuses to tell its power */

    bool verified; /* the dialect is configured, or was detected since the display was last silent */
    bool detect_when_warm;
    display_detection *detection; /* NULL unless it is under way */

    const char *const *only; /* the properties to read; all if there are none */
    size_t only_count;
    sicp_command_set wanted;            /* to be read */
    sicp_command_set survey;            /* those of them that settling, or a `get`, waits for */
    uint8_t strikes[SICP_COMMANDS_MAX]; /* refusals in a row that do not count yet */
    bool refreshing;
    int64_t core_due_ms, settings_due_ms, wanted_since_ms, settings_since_ms;
    int64_t read_ms[SICP_COMMANDS_MAX];

    request_list queue;
    display_job job;
} display;

/* presence.c: whether the display answers, and what its silence means. */
exchange_request presence_request(const display *d, const sicp_frame *frame, expectation expect);
exchange_request presence_get(const display *d, int command);
bool presence_needs_contact(const display *d);
exchange_request presence_contact(display *d);
void presence_try_next_framing(display *d);
size_t presence_framing_count(const display *d);
/* Every exchange's outcome passes through here first. */
void presence_note(display *d, const exchange_reply *reply, int64_t now_ms);
/* True if the display can be woken; fills `mac`. */
bool presence_mac(const display *d, uint8_t mac[MAC_SIZE]);
/* True if the display counts as being in standby while it is silent. */
bool presence_silence_means_off(const display *d);

/* polls.c: what to read and when, warm-up, and what refusals teach. */
/* Marks what has come due, and returns when something next will. */
int64_t polls_advance(display *d, int64_t now_ms);
/* The core command, and the label or setting, to read next; or -1. */
int polls_next_core(const display *d);
int polls_next_slow(const display *d);
void polls_done(display *d, int command, const exchange_reply *reply, int64_t now_ms);
void polls_survey(display *d, int64_t now_ms);
void polls_want_core(display *d, int64_t now_ms);
void polls_want_again(display *d, int command);
void polls_settle(display *d);
/* Takes a report as the display's state. */
void polls_store(display *d, int command, const sicp_data *block, int64_t now_ms);
/* Shows the display as off although it has not said so. */
void polls_assume_off(display *d);
exchange_request polls_ready_request(const display *d);
void polls_ready_done(display *d, const exchange_reply *reply, int64_t now_ms);

/* identify.c: detection. */
void identify_start(display *d);
void identify_cancel(display *d);
/* Returns false once there is nothing more to ask, and the dialect is decided. */
bool identify_step(display *d, int64_t now_ms, exchange_request *ask);
void identify_done(display *d, const exchange_reply *reply);

/* job.c: read, write, read back. */
void job_start(display *d, int64_t now_ms);
/* Returns false if the job ended or paused instead. */
bool job_step(display *d, int64_t now_ms, chain_step *step);
void job_done(display *d, const exchange_reply *reply, int64_t now_ms);
/* Builds the set; or ends the job and returns false. */
bool job_prepare(display *d);
void job_succeed(display *d);
void job_fail(display *d, result_code result, const char *message);
/* Fails the job, and the requests at the head of the queue, because the display does not answer. */
void job_fail_unanswered(display *d);
/* Goes on as if the set had been sent to this display, and not acknowledged. */
void job_follow_broadcast(display *d, int64_t now_ms);

/* power.c: the job for power, which wakes and waits. */
void power_start(display *d, int64_t now_ms);
bool power_step(display *d, int64_t now_ms, chain_step *step);
void power_done(display *d, const exchange_reply *reply, int64_t now_ms);

/* broadcast.c: one frame for a whole chain. */
typedef enum {
    BROADCAST_SEND,
    BROADCAST_WAIT, /* for a member that is still busy */
    BROADCAST_IMPOSSIBLE,
} broadcast_verdict;

/* `startable` says of each display whether the head of its queue could start now. With BROADCAST_SEND the members'
 * jobs have been started and `ask` is filled. */
broadcast_verdict broadcast_try(display *displays, const bool *startable, size_t count, uint64_t number, int64_t now_ms,
                                exchange_request *ask);
/* Lets the members run the request one by one. */
void broadcast_drop(display *displays, size_t count, uint64_t number);
