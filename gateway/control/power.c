/* The job for power. A change takes seconds, in which the reported state lags and requests go unanswered; a display in
 * deep standby must be woken first; and one that has been turned off may never say so. */
#include "gateway/control/display.h"

enum {
    CONFIRM_WITHIN_MS = 20000,
    BOOT_EXTRA_MS = 25000,  /* a display that acknowledged and then fell silent is starting its operating system */
    WAKE_WITHIN_MS = 45000, /* with the warm-up, what the commands behind it can wait for */
    CONFIRM_EVERY_MS = 250,
    RESEND_EVERY_MS = 5000,
    WAKE_EVERY_MS = 2000,
};

/* A toggle that has not been resolved is that of a silent display. */
static bool turns_on(const display *d)
{
    return d->job.changes[0].value.toggle || d->job.changes[0].value.number;
}

static bool is_changing(const display *d, int64_t now_ms)
{
    return now_ms < d->excused_until_ms || now_ms < d->patient_until_ms;
}

void power_start(display *d, int64_t now_ms)
{
    if (d->view.framing)
        d->framing = d->view.framing;
    if (turns_on(d) && presence_mac(d, (uint8_t[MAC_SIZE]){0}))
        d->job.give_up_ms = now_ms + WAKE_WITHIN_MS;
    else if (is_changing(d, now_ms) || (turns_on(d) && presence_silence_means_off(d)))
        d->job.give_up_ms = now_ms + CONFIRM_WITHIN_MS;
    /* The acknowledgement of a power-off may be all that we get, so it must not be an earlier request's. */
    if (!turns_on(d) && d->reply_may_be_late && d->presence == PRESENCE_RESPONDING)
        d->job.phase = JOB_CONFIRM;
}

bool power_step(display *d, int64_t now_ms, chain_step *step)
{
    display_job *job = &d->job;
    bool unanswered = d->misses || d->presence != PRESENCE_RESPONDING;
    if (unanswered && !job->acknowledged && job->failures && d->queue.first && request_is_power(d->queue.first)) {
        job_fail(d, RESULT_SUPERSEDED, NULL);
        return false;
    }
    if (unanswered && turns_on(d) && now_ms >= job->wake_ms && presence_mac(d, step->mac)) {
        job->wake_ms = now_ms + WAKE_EVERY_MS;
        step->kind = STEP_WAKE;
        step->display = d->config;
        return true;
    }
    step->exchange =
        job->phase == JOB_WRITE ? presence_request(d, &job->set, EXPECT_STATUS) : presence_get(d, job->command);
    return true;
}

static void read_done(display *d, const exchange_reply *reply)
{
    if (reply->outcome != EXCHANGE_REPORT && d->presence == PRESENCE_RESPONDING &&
        ++d->job.failures < MISSES_TO_GIVE_UP)
        return;
    if (reply->outcome != EXCHANGE_REPORT)
        d->job.changes[0].value = (sicp_value){.known = true, .number = 1};
    d->job.failures = 0;
    job_prepare(d);
}

static void write_done(display *d, const exchange_reply *reply, int64_t now_ms)
{
    display_job *job = &d->job;
    job->phase = JOB_CONFIRM;
    job->broadcast = false;
    job->resend_ms = now_ms;
    /* Until the power has been read, nothing is known to be settled. */
    d->check_power = true;
    if (reply->outcome != EXCHANGE_STATUS)
        return;
    if (reply->status != SICP_STATUS_DONE) {
        job->cause = sicp_status_text(reply->status);
        return;
    }
    if (!job->acknowledged)
        job->give_up_ms = now_ms + CONFIRM_WITHIN_MS;
    job->acknowledged = true;
    job->resend_ms = now_ms + RESEND_EVERY_MS;
    if (!turns_on(d) && d->power != POWER_OFF)
        d->excused_until_ms = now_ms + WARM_UP_MS;
}

static void give_up(display *d)
{
    sicp_error error;
    if (d->misses) {
        job_fail_unanswered(d);
    } else if (d->job.acknowledged) {
        job_fail(d, RESULT_NOT_APPLIED, "power was acknowledged, but the display still reports the other state");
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
    return !turns_on(d) && d->misses >= MISSES_TO_GIVE_UP &&
           (d->job.acknowledged || (d->power != POWER_ON && presence_silence_means_off(d)));
}

static void try_again(display *d, const exchange_reply *reply, int64_t now_ms)
{
    display_job *job = &d->job;
    bool framing_open = !d->view.framing && reply->outcome == EXCHANGE_SILENCE;
    int64_t give_up_ms = job->give_up_ms + (job->acknowledged && d->misses ? BOOT_EXTRA_MS : 0);
    if (++job->failures >= MISSES_TO_GIVE_UP && now_ms >= give_up_ms && !job->broadcast) {
        give_up(d);
        return;
    }
    if (framing_open)
        presence_try_next_framing(d);
    if (now_ms >= job->resend_ms)
        job->phase = JOB_WRITE;
    job->due_ms = now_ms + (reply->outcome == EXCHANGE_UNREACHABLE ? ASK_AGAIN_MS : CONFIRM_EVERY_MS);
}

void power_done(display *d, const exchange_reply *reply, int64_t now_ms)
{
    display_job *job = &d->job;
    if (job->phase == JOB_READ) {
        read_done(d, reply);
    } else if (job->phase == JOB_WRITE && reply->outcome != EXCHANGE_UNREACHABLE) {
        write_done(d, reply, now_ms);
    } else if (reply->outcome == EXCHANGE_REPORT && sicp_change_shows(&job->changes[0], &reply->frame.data)) {
        job_succeed(d);
    } else if (is_off_by_silence(d)) {
        polls_assume_off(d);
        job_succeed(d);
    } else {
        try_again(d, reply, now_ms);
    }
}
