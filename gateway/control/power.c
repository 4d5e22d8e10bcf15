#include "gateway/control/power.h"

#include "gateway/control/life.h"
#include "gateway/control/replies.h"

enum {
    CONFIRM_EVERY_MS = 250,
    RESEND_EVERY_MS = 5000,
    WAKE_EVERY_MS = 2000,
};

/* A toggle that has not been resolved is that of a silent display. */
static bool turns_on(const display *d)
{
    return d->job.changes[0].value.toggle || d->job.changes[0].value.number;
}

void power_start(display *d, int64_t now_ms)
{
    job_begin(d, now_ms);
    if (d->job.phase == JOB_NONE)
        return;
    contact_try_framing(d, d->view.framing);
    d->job.power.was_on = d->life.power == POWER_ON;
    if (rules_of(d)->changing)
        d->job.give_up_ms = now_ms + TURN_OFF_MS;
    /* The acknowledgement of a power-off may be all that we get, so it must not be an earlier request's. */
    if (!turns_on(d) && d->contact.reply_may_be_late && d->view.state.responding)
        d->job.phase = JOB_CONFIRM;
}

/* There is reason to think that the display is obeying. From here on, its life says how long that may take. */
static void note_change(display *d, int64_t now_ms)
{
    if (d->job.power.change_noted)
        return;
    d->job.power.change_noted = true;
    d->job.give_up_ms = 0;
    life_note(d, turns_on(d) ? EVENT_POWER_ON_WRITTEN : EVENT_POWER_OFF_WRITTEN, now_ms);
}

bool power_step(display *d, int64_t now_ms, chain_step *step)
{
    display_job *job = &d->job;
    bool unanswered = d->contact.misses || !d->view.state.responding;
    if (unanswered && !job->acknowledged && job->failures && d->queue.first && request_is_power(d->queue.first)) {
        job_fail(d, RESULT_SUPERSEDED, NULL);
        return false;
    }
    if (unanswered && turns_on(d) && now_ms >= job->power.wake_ms && contact_mac(d, step->mac)) {
        job->power.wake_ms = now_ms + WAKE_EVERY_MS;
        step->kind = STEP_WAKE;
        step->display = d->config;
        return true;
    }
    step->exchange =
        job->phase == JOB_WRITE ? contact_request(d, &job->set, EXPECT_STATUS) : contact_get(d, job->command);
    return true;
}

static void read_done(display *d, const exchange_reply *reply, int64_t now_ms)
{
    if (reply->outcome != EXCHANGE_REPORT && d->view.state.responding && ++d->job.failures < MISSES_TO_GIVE_UP)
        return;
    if (reply->outcome != EXCHANGE_REPORT)
        d->job.changes[0].value = (sicp_value){.known = true, .number = 1};
    d->job.failures = 0;
    d->job.power.was_on = d->life.power == POWER_ON;
    job_prepare(d, now_ms);
}

static void set_done(display *d, const exchange_reply *reply, int64_t now_ms)
{
    display_job *job = &d->job;
    job->phase = JOB_CONFIRM;
    job->written = true;
    job->broadcast = false;
    job->resend_ms = now_ms;
    /* Until the power has been read, nothing is known to be settled. */
    contact_doubt_power(d, true);
    polls_make_stale(d, job->command);
    if (reply->outcome != EXCHANGE_STATUS) {
        job->power.unanswered_write = true;
    } else if (reply->status != SICP_STATUS_DONE) {
        job->cause = sicp_status_text(reply->status);
        /* It may be busy with the write whose acknowledgement was lost. */
        if (job->power.unanswered_write)
            note_change(d, now_ms);
    } else {
        job->acknowledged = true;
        job->resend_ms = now_ms + RESEND_EVERY_MS;
        if (!turns_on(d) || d->life.power != POWER_ON)
            note_change(d, now_ms);
    }
}

static void give_up(display *d)
{
    sicp_error error;
    if (d->contact.misses) {
        job_fail(d, d->contact.link_down ? RESULT_UNREACHABLE : RESULT_TIMEOUT, d->contact.fault);
    } else if (d->job.acknowledged) {
        job_fail(d, RESULT_NOT_APPLIED,
                 turns_on(d)
                     ? "power was acknowledged, but the display still reports the other state; if it takes longer "
                       "to start, raise its start_timeout"
                     : "power was acknowledged, but the display still reports the other state");
    } else if (d->job.cause) {
        sicp_fail(&error, "the display refused power: %s", d->job.cause);
        job_fail(d, RESULT_REFUSED, error.message);
    } else {
        job_fail(d, RESULT_TIMEOUT, "power got no answer, although the display answers other requests");
    }
}

/* Many displays stop answering once they are off. One that was on and never acknowledged may just be cut off. */
static bool is_off_by_silence(const display *d)
{
    return !turns_on(d) && d->contact.misses >= MISSES_TO_GIVE_UP &&
           (d->job.acknowledged || (!d->job.power.was_on && d->life.power != POWER_ON && contact_silence_means_off(d)));
}

static bool may_be_starting(const display *d)
{
    const display_job *job = &d->job;
    if (job->acknowledged)
        return d->life.power != POWER_ON || d->contact.misses > 1;
    return d->contact.misses > 1 &&
           (contact_silence_means_off(d) || (job->power.unanswered_write && d->life.power == POWER_OFF));
}

/* A display that is up may still refuse a write for a while, but what it has acknowledged it does at once. */
static bool is_patient(const display *d, int64_t now_ms)
{
    const display_job *job = &d->job;
    if (job->failures < MISSES_TO_GIVE_UP || job->broadcast || now_ms < job->give_up_ms)
        return true;
    bool changing = rules_of(d)->changing && (!job->acknowledged || rules_of(d)->commands != COMMANDS_RUN);
    return changing && now_ms < job->tries.since_ms + d->config->start_timeout_ms + 2 * (int64_t)TURN_OFF_MS;
}

static void try_again(display *d, const exchange_reply *reply, int64_t now_ms)
{
    display_job *job = &d->job;
    job->failures++;
    if (turns_on(d) && may_be_starting(d))
        note_change(d, now_ms);
    if (!is_patient(d, now_ms)) {
        give_up(d);
        return;
    }
    if (!d->view.framing && reply->outcome == EXCHANGE_SILENCE)
        contact_try_next_framing(d);
    if (now_ms >= job->resend_ms)
        job->phase = JOB_WRITE;
    job->due_ms = now_ms + (reply->outcome == EXCHANGE_UNREACHABLE ? ASK_AGAIN_MS : CONFIRM_EVERY_MS);
}

void power_done(display *d, const exchange_reply *reply, int64_t now_ms)
{
    display_job *job = &d->job;
    if (job->phase != JOB_WRITE)
        replies_note_poll(d, job->command, reply, now_ms);

    if (job->phase == JOB_READ) {
        read_done(d, reply, now_ms);
    } else if (job->phase == JOB_WRITE && reply->outcome != EXCHANGE_UNREACHABLE) {
        set_done(d, reply, now_ms);
    } else if (reply->outcome == EXCHANGE_REPORT && sicp_change_shows(&job->changes[0], &reply->frame.data)) {
        job_succeed(d);
    } else if (is_off_by_silence(d)) {
        life_note(d, EVENT_SILENT_AFTER_OFF, now_ms);
        job_succeed(d);
    } else {
        try_again(d, reply, now_ms);
    }
}
