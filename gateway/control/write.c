#include "gateway/control/write.h"

#include "gateway/control/life.h"
#include "gateway/control/queue.h"
#include "gateway/control/replies.h"
#include "gateway/control/sources.h"

#include <stdlib.h>

enum {
    FIRST_WAIT_MS = 50,
    WITNESSES = 2, /* one refusal may be an accident of the wire */
};

static bool writes_source(const display *d)
{
    return d->job.changes[0].field == sicp_dialect_field(d->view.state.dialect, "source");
}

void write_start(display *d, int64_t now_ms)
{
    display_job *job = &d->job;
    job->write.excused = life_excuses(d, job->command, now_ms) || queue_is_switching(&d->queue);
    if (job->tries.switching && now_ms < job->tries.rewrite_ms) {
        job->phase = JOB_CONFIRM;
        job->acknowledged = true;
    } else {
        job->tries.switching = false;
        job_begin(d, now_ms);
    }
}

/* Whoever turns a display off no longer waits for its settings. */
static bool has_time_left(const display *d, int64_t now_ms)
{
    return now_ms < d->job.tries.since_ms + d->config->start_timeout_ms && !queue_has_power_off(&d->queue);
}

/* A display keeps many settings for each source, so those that were sent after a source stay behind it. */
static void try_later(display *d, int64_t due_ms)
{
    if (writes_source(d) && !d->job.tries.switching)
        d->job.tries.holds_until_ms = NEVER;
    job_defer(d, due_ms);
}

static void suspect(display *d, result_code verdict, const char *cause, bool may_be_busy)
{
    d->job.phase = JOB_FAILING;
    d->job.cause = cause;
    d->job.write.verdict = verdict;
    d->job.write.witnesses = may_be_busy && !job_is_action(d) ? WITNESSES : 0;
    contact_doubt_power(d, true);
}

static void fail_by_verdict(display *d)
{
    const display_job *job = &d->job;
    sicp_error error;
    if (job->write.verdict == RESULT_UNSUPPORTED) {
        job_fail_unsupported(d);
        return;
    }
    sicp_fail(&error, job->write.verdict == RESULT_REFUSED ? "the display refused %s: %s" : "%s %s",
              job->requests.first->property, job->cause);
    const char *hint = job->write.verdict == RESULT_TIMEOUT ? NULL : job_command(d)->hint;
    char *message = hint ? sicp_format("%s (%s)", error.message, hint) : sicp_copy(error.message);
    job_fail(d, job->write.verdict, message);
    free(message);
}

/* An action is followed by a read of what it changes; a write by a read of itself. */
static int command_to_read(const display *d)
{
    if (d->job.phase == JOB_FAILING)
        return polls_witness(d, d->job.command);
    if (d->job.phase == JOB_ASK)
        return d->job.prerequisite;
    const char *changes = d->job.phase == JOB_CONFIRM && job_is_action(d) ? job_command(d)->changes : NULL;
    return changes ? sicp_dialect_field(d->view.state.dialect, changes)->command : d->job.command;
}

/* The display has just said that it is on. Returns true if another get must show first whether it refuses everything.
 */
static bool judge(display *d, int64_t now_ms)
{
    const display_job *job = &d->job;
    bool patient = !job_is_action(d) && has_time_left(d, now_ms);
    if (patient && (job->write.excused || life_excuses(d, job->command, now_ms)))
        try_later(d, now_ms + ASK_AGAIN_MS);
    else if (patient && job->write.witnesses && command_to_read(d) >= 0)
        return true;
    else
        fail_by_verdict(d);
    return false;
}

bool write_step(display *d, int64_t now_ms, exchange_request *ask)
{
    display_job *job = &d->job;
    if (job->phase == JOB_FAILING && !judge(d, now_ms))
        return false;
    *ask = job->phase == JOB_WRITE ? contact_request(d, &job->set, EXPECT_STATUS) : contact_get(d, command_to_read(d));
    ask->once = job->phase == JOB_WRITE && job_is_action(d);
    return true;
}

void write_interrupt(display *d)
{
    if (!job_is_action(d) || !d->job.written)
        try_later(d, d->job.requests.first->not_before_ms);
    else if (d->job.phase != JOB_FAILING)
        job_succeed_without_value(d);
    else if (d->life.power == POWER_OFF)
        job_fail(d, RESULT_STANDBY, result_in_standby);
    else
        fail_by_verdict(d);
}

static void note_silence(display *d)
{
    display_job *job = &d->job;
    if (job->phase == JOB_WRITE && job_is_action(d)) {
        job_fail(d, RESULT_TIMEOUT, "not acknowledged; it may have been done, so it was not sent again");
        return;
    }
    /* Only the acknowledgement may have been lost. */
    if (job->phase == JOB_WRITE && job_command(d)->has_get)
        job->phase = JOB_CONFIRM;
    job->failures++;
    /* Silence is how this display refuses what it lacks. */
    if (job->phase == JOB_READ && !sicp_state_offers(&d->view.state, job->changes[0].field))
        suspect(d, RESULT_UNSUPPORTED, NULL, false);
    else if (job->failures > MISSES_TO_GIVE_UP)
        suspect(d, RESULT_TIMEOUT, "got no answer, although the display answers other requests", true);
}

/* A refusal counts as it does in a poll, so one lost reply does not choose the bytes of a write. */
static void ask_done(display *d, const exchange_reply *reply, int64_t now_ms)
{
    display_job *job = &d->job;
    if (reply->outcome != EXCHANGE_REPORT) {
        if (polls_note_refusal(d, job->prerequisite, reply->outcome == EXCHANGE_SILENCE, now_ms) == REFUSAL_DOUBTED) {
            contact_doubt_power(d, true);
            return;
        }
        sicp_commands_add(&job->untold, job->prerequisite);
    }
    job_begin(d, now_ms);
}

static void succeed(display *d, int64_t now_ms)
{
    if (!job_continue(d, now_ms))
        job_succeed(d);
}

static void read_done(display *d, const exchange_reply *reply, int64_t now_ms)
{
    bool offered = sicp_state_offers(&d->view.state, d->job.changes[0].field);
    if (reply->outcome == EXCHANGE_REPORT)
        job_prepare(d, now_ms);
    else if (reply->status != SICP_STATUS_MALFORMED || d->job.failures++)
        suspect(d, offered ? RESULT_REFUSED : RESULT_UNSUPPORTED, sicp_status_text(reply->status), offered);
}

/* A display that is still starting may drop the write, and one that is not may begin the change anew for each. So it is
 * written again only in the first case, and ever more rarely. */
static void note_player_change(display *d, int64_t now_ms)
{
    request_tries *tries = &d->job.tries;
    tries->switching = true;
    tries->holds_until_ms = now_ms + PLAYER_CHANGE_MS;
    tries->rewrite_ms = d->job.write.excused ? now_ms + later(PLAYER_CHANGE_MS, now_ms - tries->since_ms) : NEVER;
    life_note(d, EVENT_PLAYER_CHANGING, now_ms);
}

static void set_done(display *d, const exchange_reply *reply, int64_t now_ms)
{
    display_job *job = &d->job;
    const sicp_command *command = job_command(d);
    if (reply->status != SICP_STATUS_DONE) {
        /* One garbled request is no refusal. */
        if (reply->status != SICP_STATUS_MALFORMED || job_is_action(d) || job->failures++)
            suspect(d, RESULT_REFUSED, sicp_status_text(reply->status), true);
        return;
    }
    job->acknowledged = true;
    job->phase = JOB_CONFIRM;
    job->give_up_ms = now_ms + command->settle_ms;
    if (command->has_get || (job_is_action(d) && command->changes))
        return;
    if (job_is_action(d))
        polls_want_core(d, now_ms);
    else
        polls_store(d, job->command, &job->expected, now_ms);
    succeed(d, now_ms);
}

static bool shows_all(const display *d)
{
    for (size_t i = 0; i < d->job.requests.count; i++) {
        if (!sicp_state_shows(&d->view.state, &d->job.changes[i]))
            return false;
    }
    return true;
}

static void confirm_done(display *d, const exchange_reply *reply, int64_t now_ms)
{
    display_job *job = &d->job;
    bool reported = reply->outcome == EXCHANGE_REPORT;
    /* The value from before an action must not pass for its outcome. */
    if (job_is_action(d) && !reported) {
        polls_want_again(d, command_to_read(d));
        job_succeed_without_value(d);
        return;
    }
    if (job_is_action(d) || (reported && shows_all(d))) {
        succeed(d, now_ms);
        return;
    }
    job->write.wait_ms = (int)later(earlier(2 * (int64_t)job->write.wait_ms, ASK_AGAIN_MS), FIRST_WAIT_MS);
    if (now_ms < (job->broadcast ? job->resend_ms : job->acknowledged ? job->give_up_ms : 0))
        job->due_ms = now_ms + job->write.wait_ms;
    else if (!job->acknowledged)
        job_prepare(d, now_ms);
    else if (job->tries.switching && has_time_left(d, now_ms))
        try_later(d, now_ms + ASK_AGAIN_MS);
    else
        suspect(d, RESULT_NOT_APPLIED,
                reported ? "was acknowledged, but the display still reports another value"
                         : "was acknowledged, but the display refuses to report it",
                !reported);
}

static void witness_done(display *d, const exchange_reply *reply, int64_t now_ms)
{
    if (reply->outcome == EXCHANGE_REPORT)
        d->job.write.witnesses = 0;
    else if (reply->outcome != EXCHANGE_UNREACHABLE && --d->job.write.witnesses == 0)
        life_note(d, EVENT_REFUSED_ALL, now_ms);
}

/* Once a write may have arrived, the block is no longer fresh. */
static void note_written(display *d, const exchange_reply *reply, int64_t now_ms)
{
    bool refused = reply->outcome == EXCHANGE_STATUS && reply->status != SICP_STATUS_DONE;
    polls_make_stale(d, d->job.command);
    d->job.written = true;
    if (!refused && writes_source(d) && sources_change_player(&d->view.state, &d->job.changes[0])) {
        note_player_change(d, now_ms);
        d->job.tries.switching = reply->outcome == EXCHANGE_STATUS;
    }
}

void write_done(display *d, const exchange_reply *reply, int64_t now_ms)
{
    display_job *job = &d->job;
    int command = command_to_read(d);
    if (reply->outcome == EXCHANGE_REPORT && command >= 0)
        replies_store(d, command, &reply->frame.data, now_ms);
    if (job->phase == JOB_WRITE && reply->outcome != EXCHANGE_UNREACHABLE)
        note_written(d, reply, now_ms);

    if (job->phase == JOB_FAILING) {
        witness_done(d, reply, now_ms);
    } else if (reply->outcome == EXCHANGE_UNREACHABLE) {
        /* By the time that the link is back, what the write must keep may have changed. */
        if (job->phase == JOB_WRITE) {
            polls_make_stale(d, job->command);
            job_begin(d, now_ms);
        }
    } else if (job->phase == JOB_ASK) {
        ask_done(d, reply, now_ms);
    } else if (reply->outcome == EXCHANGE_SILENCE) {
        note_silence(d);
    } else if (job->phase == JOB_READ) {
        read_done(d, reply, now_ms);
    } else if (job->phase == JOB_WRITE) {
        set_done(d, reply, now_ms);
    } else {
        confirm_done(d, reply, now_ms);
    }
}
