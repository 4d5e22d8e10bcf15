#include "gateway/control/display.h"
#include "gateway/control/queue.h"

#include <stdlib.h>

enum {
    BROADCAST_SETTLE_MS = 1000
};

const sicp_command *job_command(const display *d)
{
    return &d->view.state.dialect->commands[d->job.command];
}

bool job_is_action(const display *d)
{
    return d->job.changes[0].field->type == SICP_TYPE_ACTION && !sicp_field_is_derived(d->job.changes[0].field);
}

static sicp_write write_of(const display *d)
{
    return (sicp_write){d->view.state.dialect, d->job.changes, d->job.requests.count};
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
    const sicp_data *block = result == RESULT_NOT_APPLIED ? sicp_state_block(&d->view.state, d->job.command) : NULL;
    const sicp_change *change = d->job.changes;
    for (request *pending = d->job.requests.first; pending; pending = pending->next, change++) {
        if (block && d->job.requests.count > 1 && d->job.write.wait_ms && sicp_change_shows(change, block))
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

/* A toggle or a step keeps the value that its first try gave it, since that try may have been obeyed. */
static void resume(display *d)
{
    sicp_change *change = d->job.changes;
    bool all_tried = d->job.requests.first != NULL;
    for (const request *pending = d->job.requests.first; pending; pending = pending->next, change++) {
        bool tried = pending->retry && pending->retry->dialect == d->view.state.dialect;
        all_tried &= tried;
        if (tried)
            *change = pending->retry->change;
    }
    if (all_tried)
        d->job.tries = d->job.requests.first->retry->tries;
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
    if (!job->is_power && field->type != SICP_TYPE_ACTION && !sicp_field_is_derived(field))
        take_companions(d);
    resume(d);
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
    sicp_write write = write_of(d);
    return sicp_write_needs_block(&write);
}

bool job_prepare(display *d)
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

void job_begin(display *d, int64_t now_ms)
{
    if (!sicp_state_is_recent_enough(&d->view.state, d->job.command))
        job_fail_unsupported(d);
    else if (needs_read(d, now_ms))
        d->job.phase = JOB_READ;
    else
        job_prepare(d);
}

void job_follow_broadcast(display *d, int64_t now_ms)
{
    d->job.phase = JOB_CONFIRM;
    d->job.broadcast = d->job.power.unanswered_write = true;
    d->job.resend_ms = now_ms + BROADCAST_SETTLE_MS;
}
