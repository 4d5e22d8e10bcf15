/* The requests that make one write, from the queue to their results. write.c and power.c take a job through its steps.
 */
#pragma once

#include "gateway/control/request.h"

typedef struct display display;

typedef enum {
    JOB_NONE,
    JOB_ASK, /* for `prerequisite` */
    JOB_READ,
    JOB_WRITE,
    JOB_CONFIRM,
    JOB_FAILING, /* `verdict` stands unless a look at the display explains it */
} job_phase;

typedef struct {
    job_phase phase;
    request_list requests;
    sicp_change *changes; /* one for each request */
    int command;
    sicp_frame set;
    sicp_data expected;
    sicp_change
        follow_up;    /* written once `changes` has been, for the same request; its field is NULL if there is none */
    int prerequisite; /* the command that tells whether or how the display takes the write */
    sicp_command_set untold; /* such commands that it has refused during this try */

    bool is_power;
    bool written; /* the set may have arrived */
    bool acknowledged;
    bool broadcast; /* it was sent to id 0, and not to this display itself yet */
    int failures;
    int64_t due_ms;
    int64_t give_up_ms;
    int64_t resend_ms;
    const char *cause;
    request_tries tries;

    struct {
        int wait_ms;  /* between two reads that confirm */
        bool excused; /* the display was still starting during this try */
        result_code verdict;
        int witnesses; /* other gets that must be refused before the display counts as refusing everything */
    } write;
    struct {
        bool was_on;
        bool unanswered_write; /* it may have been obeyed all the same */
        bool change_noted;
        int64_t wake_ms;
    } power;
} display_job;

/* Takes the request after `previous`, and those that share its write. Returns false if it was wrong, and is concluded.
 */
bool job_take(display *d, request *previous, int64_t now_ms);
/* Goes to the first step of a try. */
void job_begin(display *d, int64_t now_ms);
/* Builds the set; or ends the job and returns false. */
bool job_prepare(display *d, int64_t now_ms);
/* Goes on to the follow-up of a write that has succeeded. Returns false if there is none. */
bool job_continue(display *d, int64_t now_ms);
/* Goes on as if the set had been sent to this display, and not acknowledged. */
void job_follow_broadcast(display *d, int64_t now_ms);

const sicp_command *job_command(const display *d);
/* True for a key press or the like, which must not arrive twice. */
bool job_is_action(const display *d);

void job_succeed(display *d);
/* For an action whose outcome could not be read. */
void job_succeed_without_value(display *d);
void job_fail(display *d, result_code result, const char *message);
void job_fail_unsupported(display *d);
/* Puts the requests back into the queue, to be tried again from `due_ms`. */
void job_defer(display *d, int64_t due_ms);
