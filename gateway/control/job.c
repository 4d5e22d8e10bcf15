/* Runs the head of a display's queue: read what the write must keep, write, and read back. */
#include "gateway/control/display.h"

#include <stdlib.h>

enum {
    FRESH_MS = 1000, /* a block read this recently is not read again before a write */
    FIRST_WAIT_MS = 50,
    BROADCAST_SETTLE_MS = 1000,
};

static const sicp_command *command_of(const display *d)
{
    return &d->view.state.dialect->commands[d->job.command];
}

static bool is_action(const display *d)
{
    return d->job.changes[0].field->type == SICP_TYPE_ACTION && !sicp_field_is_derived(d->job.changes[0].field);
}

static sicp_write write_of(const display *d)
{
    return (sicp_write){d->view.state.dialect, d->job.changes, d->job.requests.count};
}

static void end(display *d)
{
    request_list_move(d->results, &d->job.requests);
    free(d->job.changes);
    d->job = (display_job){0};
    d->shown = true;
}

static void conclude_ok(const display *d, request *pending, const sicp_change *change)
{
    const sicp_state *state = &d->view.state;
    const sicp_field *field = sicp_dialect_field(state->dialect, pending->property);
    if (field->type == SICP_TYPE_ACTION && sicp_field_is_derived(field))
        field = change->field;
    else if (field->type == SICP_TYPE_ACTION && command_of(d)->changes)
        field = sicp_dialect_field(state->dialect, command_of(d)->changes);

    sicp_value value = sicp_state_get(state, field);
    if (!value.known && field == change->field)
        value = change->value;
    char text[SICP_VALUE_TEXT_MAX];
    bool has_value = sicp_value_format(field, &d->config->sources, &value, text);
    request_conclude(pending, RESULT_OK, has_value ? text : NULL);
    pending->answer_type = field->type;
}

void job_succeed(display *d)
{
    const sicp_change *change = d->job.changes;
    for (request *pending = d->job.requests.first; pending; pending = pending->next)
        conclude_ok(d, pending, change++);
    end(d);
}

/* Of several fields in one write, the display may have taken some. */
void job_fail(display *d, result_code result, const char *message)
{
    const sicp_data *block = result == RESULT_NOT_APPLIED ? sicp_state_block(&d->view.state, d->job.command) : NULL;
    const sicp_change *change = d->job.changes;
    for (request *pending = d->job.requests.first; pending; pending = pending->next, change++) {
        if (block && d->job.requests.count > 1 && d->job.wait_ms && sicp_change_shows(change, block))
            conclude_ok(d, pending, change);
        else
            request_conclude(pending, result, message);
    }
    /* A write that failed may still have changed something. */
    if (d->job.written)
        polls_want_again(d, d->job.command);
    end(d);
}

static const char *const in_standby =
    "the display is in standby; turn it on first, or send power ON in the same command";

void job_fail_unanswered(display *d)
{
    bool off = d->power == POWER_OFF && presence_silence_means_off(d) && !(d->job.phase != JOB_NONE && d->job.is_power);
    result_code result = off ? RESULT_STANDBY : d->link_down ? RESULT_UNREACHABLE : RESULT_TIMEOUT;
    const char *message = off ? in_standby : d->fault;
    if (d->job.phase != JOB_NONE)
        job_fail(d, result, message);
    while (d->queue.first && !request_is_power(d->queue.first)) {
        request_conclude(d->queue.first, result, message);
        request_list_add(d->results, request_list_take(&d->queue, NULL));
    }
}

static bool shares_write(const display *d, const request *pending)
{
    const sicp_field *field = sicp_dialect_field(d->view.state.dialect, pending->property);
    return pending->message == d->job.requests.first->message && field && field->command == d->job.command &&
           !sicp_field_is_derived(field);
}

/* Takes a request from the queue into the job; or, if it is wrong, into the results. */
static bool take(display *d, request *previous)
{
    request *pending = request_list_take(&d->queue, previous);
    bool valid = request_check(pending, &d->view.state, &d->config->sources, &d->job.changes[d->job.requests.count]);
    request_list_add(valid ? &d->job.requests : d->results, pending);
    return valid;
}

static void take_companions(display *d)
{
    request *previous = NULL;
    for (request *pending = d->queue.first; pending; pending = previous ? previous->next : d->queue.first) {
        if (shares_write(d, pending))
            take(d, previous);
        else
            previous = pending;
    }
}

static bool needs_read(const display *d, int64_t now_ms)
{
    const display_job *job = &d->job;
    bool fresh = sicp_state_block(&d->view.state, job->command) && d->read_ms[job->command] &&
                 now_ms - d->read_ms[job->command] < FRESH_MS;
    if (!command_of(d)->has_get || fresh)
        return false;
    /* A write that could not be read back is not risked. */
    if (sicp_commands_have(d->view.state.refused, job->command))
        return true;
    for (size_t i = 0; i < job->requests.count; i++) {
        if (sicp_change_is_relative(&job->changes[i]))
            return true;
    }
    sicp_write write = write_of(d);
    return sicp_write_needs_block(&write);
}

static bool fail_unsupported(display *d)
{
    sicp_error error;
    sicp_fail(&error, "this display does not have %s, or not on its present source", d->job.requests.first->property);
    job_fail(d, RESULT_UNSUPPORTED, error.message);
    return false;
}

bool job_prepare(display *d)
{
    display_job *job = &d->job;
    const sicp_state *state = &d->view.state;
    sicp_error error;
    for (size_t i = 0; i < job->requests.count; i++) {
        if (!sicp_state_offers(state, job->changes[i].field))
            return fail_unsupported(d);
        if (!sicp_state_resolve(state, &job->changes[i], &error)) {
            job_fail(d, RESULT_INVALID_VALUE, error.message);
            return false;
        }
    }
    sicp_write write = write_of(d);
    const sicp_data *block = sicp_write_needs_block(&write) ? sicp_state_block(state, job->command) : NULL;
    if (!sicp_write_encode(&write, block, &job->set, &job->expected, &error)) {
        job_fail(d, RESULT_INVALID_VALUE, error.message);
        return false;
    }
    job->phase = JOB_WRITE;
    job->acknowledged = job->broadcast = false;
    return true;
}

static void begin(display *d, int64_t now_ms)
{
    d->job.wait_ms = 0;
    if (!sicp_state_is_recent_enough(&d->view.state, d->job.command))
        fail_unsupported(d);
    else if (needs_read(d, now_ms))
        d->job.phase = JOB_READ;
    else
        job_prepare(d);
}

void job_start(display *d, int64_t now_ms)
{
    display_job *job = &d->job;
    if (!d->verified && !request_is_power(d->queue.first)) {
        request_conclude(d->queue.first, RESULT_STANDBY, in_standby);
        request_list_add(d->results, request_list_take(&d->queue, NULL));
        return;
    }
    job->changes = sicp_alloc(d->queue.count, sizeof *job->changes);
    if (!take(d, NULL)) {
        end(d);
        return;
    }
    const sicp_field *field = job->changes[0].field;
    job->command = field->command;
    job->is_power = field == d->view.state.dialect->power;
    if (!job->is_power && field->type != SICP_TYPE_ACTION && !sicp_field_is_derived(field))
        take_companions(d);
    begin(d, now_ms);
    if (job->is_power)
        power_start(d, now_ms);
}

void job_follow_broadcast(display *d, int64_t now_ms)
{
    d->job.phase = JOB_CONFIRM;
    d->job.broadcast = true;
    d->job.resend_ms = now_ms + BROADCAST_SETTLE_MS;
}

static void suspect(display *d, result_code verdict, const char *cause)
{
    d->job.phase = JOB_FAILING;
    d->job.verdict = verdict;
    d->job.cause = cause;
    d->check_power = true;
}

/* The power has just been read again. */
static void judge(display *d, int64_t now_ms)
{
    display_job *job = &d->job;
    sicp_error error;
    if (d->power != POWER_ON) {
        job_fail(d, RESULT_STANDBY, in_standby);
    } else if (now_ms < d->patient_until_ms && !is_action(d)) {
        job->due_ms = now_ms + ASK_AGAIN_MS;
        d->read_ms[job->command] = 0;
        begin(d, now_ms);
    } else if (job->verdict == RESULT_UNSUPPORTED) {
        fail_unsupported(d);
    } else {
        sicp_fail(&error, job->verdict == RESULT_REFUSED ? "the display refused %s: %s" : "%s %s",
                  job->requests.first->property, job->cause);
        job_fail(d, job->verdict, error.message);
    }
}

/* An action is followed by a read of what it changes; a write by a read of itself. */
static int command_to_read(const display *d)
{
    const char *changes = d->job.phase == JOB_CONFIRM && is_action(d) ? command_of(d)->changes : NULL;
    return changes ? sicp_dialect_field(d->view.state.dialect, changes)->command : d->job.command;
}

bool job_step(display *d, int64_t now_ms, chain_step *step)
{
    display_job *job = &d->job;
    if (job->is_power)
        return power_step(d, now_ms, step);
    if (job->phase == JOB_FAILING || (job->failures && d->power != POWER_ON)) {
        judge(d, now_ms);
        return false;
    }
    step->exchange =
        job->phase == JOB_WRITE ? presence_request(d, &job->set, EXPECT_STATUS) : presence_get(d, command_to_read(d));
    step->exchange.once = job->phase == JOB_WRITE && is_action(d);
    return true;
}

static void note_silence(display *d)
{
    display_job *job = &d->job;
    if (job->phase == JOB_WRITE && is_action(d)) {
        job_fail(d, RESULT_TIMEOUT, "not acknowledged; it may have been done, so it was not sent again");
        return;
    }
    /* Only the acknowledgement may have been lost. */
    if (job->phase == JOB_WRITE && command_of(d)->has_get)
        job->phase = JOB_CONFIRM;
    job->failures++;
    /* Silence is how this display refuses what it lacks. */
    if (job->phase == JOB_READ && !sicp_state_offers(&d->view.state, job->changes[0].field))
        suspect(d, RESULT_UNSUPPORTED, NULL);
    else if (job->failures > MISSES_TO_GIVE_UP)
        suspect(d, RESULT_TIMEOUT, "got no answer, although the display answers other requests");
}

/* By the time that the link is back, what the write must keep may have changed. */
static void note_link_down(display *d, int64_t now_ms)
{
    if (d->job.phase == JOB_WRITE)
        begin(d, now_ms);
}

static void read_done(display *d, const exchange_reply *reply)
{
    if (reply->outcome == EXCHANGE_REPORT)
        job_prepare(d);
    else if (reply->status != SICP_STATUS_MALFORMED || d->job.failures++)
        suspect(d, sicp_state_offers(&d->view.state, d->job.changes[0].field) ? RESULT_REFUSED : RESULT_UNSUPPORTED,
                sicp_status_text(reply->status));
}

static void write_done(display *d, const exchange_reply *reply, int64_t now_ms)
{
    display_job *job = &d->job;
    const sicp_command *command = command_of(d);
    if (reply->status != SICP_STATUS_DONE) {
        /* One garbled request is no refusal. */
        if (reply->status != SICP_STATUS_MALFORMED || is_action(d) || job->failures++)
            suspect(d, RESULT_REFUSED, sicp_status_text(reply->status));
        return;
    }
    job->acknowledged = true;
    job->phase = JOB_CONFIRM;
    job->give_up_ms = now_ms + command->settle_ms;
    if (command->has_get || (is_action(d) && command->changes))
        return;
    if (is_action(d))
        polls_want_core(d, now_ms);
    else
        polls_store(d, job->command, &job->expected, now_ms);
    job_succeed(d);
}

static bool shows_all(const display *d, const sicp_data *block)
{
    for (size_t i = 0; i < d->job.requests.count; i++) {
        if (!sicp_change_shows(&d->job.changes[i], block))
            return false;
    }
    return true;
}

static void confirm_done(display *d, const exchange_reply *reply, int64_t now_ms)
{
    display_job *job = &d->job;
    bool reported = reply->outcome == EXCHANGE_REPORT;
    /* The value from before an action must not pass for its outcome. */
    if (is_action(d) && !reported) {
        polls_want_again(d, command_to_read(d));
        request_conclude(job->requests.first, RESULT_OK, NULL);
        end(d);
        return;
    }
    if (is_action(d) || (reported && shows_all(d, &reply->frame.data))) {
        job_succeed(d);
        return;
    }
    job->wait_ms = job->wait_ms ? (int)earlier(2 * (int64_t)job->wait_ms, ASK_AGAIN_MS) : FIRST_WAIT_MS;
    if (now_ms < (job->broadcast ? job->resend_ms : job->acknowledged ? job->give_up_ms : 0))
        job->due_ms = now_ms + job->wait_ms;
    else if (!job->acknowledged)
        job_prepare(d);
    else
        suspect(d, RESULT_NOT_APPLIED,
                reported ? "was acknowledged, but the display still reports another value"
                         : "was acknowledged, but the display refuses to report it");
}

void job_done(display *d, const exchange_reply *reply, int64_t now_ms)
{
    display_job *job = &d->job;
    if (reply->outcome == EXCHANGE_REPORT)
        polls_store(d, command_to_read(d), &reply->frame.data, now_ms);
    /* Once a write may have arrived, the block is no longer fresh. */
    if (job->phase == JOB_WRITE) {
        d->read_ms[job->command] = 0;
        job->written = true;
    }

    if (job->is_power)
        power_done(d, reply, now_ms);
    else if (reply->outcome == EXCHANGE_UNREACHABLE)
        note_link_down(d, now_ms);
    else if (reply->outcome == EXCHANGE_SILENCE)
        note_silence(d);
    else if (job->phase == JOB_READ)
        read_done(d, reply);
    else if (job->phase == JOB_WRITE)
        write_done(d, reply, now_ms);
    else
        confirm_done(d, reply, now_ms);
}
