#include "gateway/control/display.h"
#include "gateway/control/queue.h"

#include <stdlib.h>

enum {
    BROADCAST_SETTLE_MS = 1000,
    OWN_MUTE_WAIT_MS = 10000,
};

const sicp_command *job_command(const display *d)
{
    return &d->view.state.dialect->commands[d->job.command];
}

bool job_is_action(const display *d)
{
    return d->job.changes[0].field->type == SICP_TYPE_ACTION && !sicp_field_is_derived(d->job.changes[0].field);
}

/* A write that failed may still have changed something. */
static void end(display *d, bool confirmed)
{
    if (d->job.written && !confirmed)
        polls_want_again(d, d->job.command);
    request_list_move(d->results, &d->job.requests);
    free(d->job.changes);
    d->job = (display_job){0};
}

static void conclude_ok(const display *d, request *pending, const sicp_change *change)
{
    const sicp_state *state = &d->view.state;
    const sicp_field *field = sicp_dialect_field(state->dialect, pending->property);
    if (field->type == SICP_TYPE_ACTION && sicp_field_is_derived(field))
        field = change->field;
    else if (field->type == SICP_TYPE_ACTION && job_command(d)->changes)
        field = sicp_dialect_field(state->dialect, job_command(d)->changes);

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
    end(d, true);
}

void job_succeed_without_value(display *d)
{
    request_conclude(d->job.requests.first, RESULT_OK, NULL);
    end(d, true);
}

/* Of several fields in one write, the display may have taken some. */
void job_fail(display *d, result_code result, const char *message)
{
    bool partly = result == RESULT_NOT_APPLIED && d->job.requests.count > 1 && d->job.write.wait_ms;
    const sicp_change *change = d->job.changes;
    for (request *pending = d->job.requests.first; pending; pending = pending->next, change++) {
        if (partly && sicp_state_shows(&d->view.state, change))
            conclude_ok(d, pending, change);
        else
            request_conclude(pending, result, message);
    }
    end(d, false);
}

void job_fail_unsupported(display *d)
{
    sicp_error error;
    sicp_fail(&error, "this display does not have %s, or not on its present source", d->job.requests.first->property);
    job_fail(d, RESULT_UNSUPPORTED, error.message);
}

void job_defer(display *d, int64_t due_ms)
{
    const sicp_change *change = d->job.changes;
    for (request *pending = NULL; (pending = request_list_take(&d->job.requests, NULL));) {
        if (!pending->retry)
            pending->retry = sicp_alloc(1, sizeof *pending->retry);
        *pending->retry = (request_retry){d->view.state.dialect, *change++, d->job.tries, due_ms};
        pending->deadline_ms = d->job.tries.since_ms + d->config->start_timeout_ms + QUEUE_START_WITHIN_MS;
        queue_put_back(&d->queue, pending, d->results);
    }
    end(d, false);
}

static bool shares_write(const display *d, const request *pending)
{
    const sicp_field *field = sicp_dialect_field(d->view.state.dialect, pending->property);
    return pending->message == d->job.requests.first->message && field && field->command == d->job.command &&
           sicp_field_has_bytes(field);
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

/* A toggle or a step keeps the value that its first try gave it, since that try may have been obeyed. */
static void resume(display *d, bool with_values)
{
    sicp_change *change = d->job.changes;
    bool all_tried = d->job.requests.first != NULL;
    for (const request *pending = d->job.requests.first; pending; pending = pending->next, change++) {
        bool tried = pending->retry && pending->retry->dialect == d->view.state.dialect;
        all_tried &= tried;
        if (tried && with_values)
            *change = pending->retry->change;
    }
    if (all_tried)
        d->job.tries = d->job.requests.first->retry->tries;
}

/* Each try takes the time anew. */
static void take_time(display *d)
{
    sicp_change changes[2];
    struct tm now = clock_local_time();
    if (sicp_clock_changes(d->view.state.dialect, &now, changes) > 1)
        d->job.follow_up = changes[1];
    d->job.changes[0] = changes[0];
}

bool job_take(display *d, request *previous, int64_t now_ms)
{
    display_job *job = &d->job;
    job->changes = sicp_alloc(d->queue.count, sizeof *job->changes);
    if (!take(d, previous)) {
        end(d, false);
        return false;
    }
    const sicp_field *field = job->changes[0].field;
    job->command = field->command;
    job->is_power = field == d->view.state.dialect->power;
    job->tries.since_ms = now_ms;
    if (!job->is_power && field->type != SICP_TYPE_ACTION && sicp_field_has_bytes(field))
        take_companions(d);
    if (field->form == SICP_FORM_SET_CLOCK)
        take_time(d);
    resume(d, field->form != SICP_FORM_SET_CLOCK);
    job->command = job->changes[0].field->command;
    return true;
}

static bool needs_read(const display *d, int64_t now_ms)
{
    const display_job *job = &d->job;
    if (!job_command(d)->has_get || polls_is_fresh(d, job->command, now_ms))
        return false;
    /* A write that could not be read back is not risked. */
    if (sicp_commands_have(d->view.state.refused, job->command))
        return true;
    for (size_t i = 0; i < job->requests.count; i++) {
        if (sicp_change_is_relative(&job->changes[i]))
            return true;
    }
    return sicp_state_needs_block(&d->view.state, job->changes, job->requests.count);
}

/* What a display does not tell while it starts, it may tell soon. Returns true if the job is put off for that. */
static bool waits_to_be_told(display *d, int64_t now_ms)
{
    sicp_command_set awaited = sicp_commands_common(d->job.untold, d->polls.awaited);
    if (!rules_of(d)->changing || !sicp_commands_any(awaited) || now_ms >= d->life.start_limit_ms ||
        queue_has_power_off(&d->queue))
        return false;
    job_defer(d, now_ms + ASK_AGAIN_MS);
    return true;
}

bool job_prepare(display *d, int64_t now_ms)
{
    display_job *job = &d->job;
    const sicp_state *state = &d->view.state;
    sicp_error error;
    for (size_t i = 0; i < job->requests.count; i++) {
        if (!sicp_state_offers(state, job->changes[i].field)) {
            job_fail_unsupported(d);
            return false;
        }
        if (!sicp_state_resolve(state, &job->changes[i], &error)) {
            job_fail(d, RESULT_INVALID_VALUE, error.message);
            return false;
        }
    }
    if (!sicp_state_encode(state, job->changes, job->requests.count, &job->set, &job->expected, &error)) {
        if (!waits_to_be_told(d, now_ms))
            job_fail(d, RESULT_INVALID_VALUE, error.message);
        return false;
    }
    job->phase = JOB_WRITE;
    job->acknowledged = job->broadcast = false;
    return true;
}

/* Settles whether a mute is the display's own, and finds what else it must tell first. */
static int find_prerequisite(display *d)
{
    display_job *job = &d->job;
    sicp_state *told = polls_told(d);
    told->refused = sicp_commands_union(told->refused, job->untold);
    job->changes[0].field = sicp_state_field(told, sicp_dialect_field(told->dialect, job->changes[0].field->property));
    job->command = job->changes[0].field->command;
    int first = -1;
    for (size_t i = 0; first < 0 && i < job->requests.count; i++)
        first = sicp_state_write_prerequisite(told, &job->changes[i]);
    free(told);
    return first;
}

/* A display that tells its volume and still refuses its mute a while later has none, even if it is still starting. */
static bool waits_for_own_mute(display *d, int64_t now_ms)
{
    const sicp_dialect *dialect = d->view.state.dialect;
    if (d->job.changes[0].field != dialect->mute_by_volume)
        return false;
    if (now_ms < d->job.tries.since_ms + OWN_MUTE_WAIT_MS || polls_awaits(d, d->job.command, now_ms))
        return waits_to_be_told(d, now_ms);
    polls_stop_awaiting(d, sicp_dialect_replaceable_mute(dialect));
    return false;
}

static void fail_not_in_version(display *d)
{
    sicp_error error;
    sicp_fail(&error, "this display does not have %s, going by the version and platform that it tells",
              d->job.requests.first->property);
    job_fail(d, RESULT_UNSUPPORTED, error.message);
}

void job_begin(display *d, int64_t now_ms)
{
    display_job *job = &d->job;
    job->prerequisite = find_prerequisite(d);
    if (job->prerequisite >= 0) {
        job->phase = JOB_ASK;
        return;
    }
    bool lacking = !sicp_state_has_command(&d->view.state, job->command);
    if (lacking ? waits_to_be_told(d, now_ms) : waits_for_own_mute(d, now_ms))
        return;
    if (lacking)
        fail_not_in_version(d);
    else if (needs_read(d, now_ms))
        job->phase = JOB_READ;
    else
        job_prepare(d, now_ms);
}

bool job_continue(display *d, int64_t now_ms)
{
    display_job *job = &d->job;
    if (!job->follow_up.field)
        return false;
    job->changes[0] = job->follow_up;
    job->follow_up.field = NULL;
    job->failures = job->write.wait_ms = 0;
    job_begin(d, now_ms);
    return true;
}

void job_follow_broadcast(display *d, int64_t now_ms)
{
    d->job.phase = JOB_CONFIRM;
    d->job.broadcast = d->job.power.unanswered_write = true;
    d->job.resend_ms = now_ms + BROADCAST_SETTLE_MS;
}
