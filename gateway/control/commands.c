#include "gateway/control/commands.h"

#include "gateway/control/life.h"
#include "gateway/control/power.h"
#include "gateway/control/queue.h"
#include "gateway/control/write.h"

#include <string.h>
#include <strings.h>

void commands_submit(display *d, request *pending)
{
    pending->deadline_ms = pending->not_before_ms + QUEUE_START_WITHIN_MS;
    pending->sequence = ++d->submitted;
    if (!d->queue.first && d->job.phase == JOB_NONE)
        contact_hurry(d);
    queue_push(&d->queue, pending, d->results);
}

/* The remote control's power keys are meant for a display in standby. */
static life_commands admits(const display *d, const request *pending)
{
    bool power_key =
        sicp_same_name(pending->property, "remote_key") && !strncasecmp(pending->text, "power", strlen("power"));
    bool listens = d->view.state.responding && !d->contact.misses && d->detection.confirmed;
    if (request_is_power(pending) || (power_key && listens && d->job.phase != JOB_FAILING))
        return COMMANDS_RUN;
    return life_admits(d);
}

int64_t commands_advance(display *d, int64_t now_ms)
{
    if (d->job.phase != JOB_NONE && admits(d, d->job.requests.first) != COMMANDS_RUN)
        write_interrupt(d);
    if (!d->queue.first)
        return NEVER;
    bool display_busy = d->job.is_power || d->job.tries.switching || life_is_busy(d);
    queue_extend_deadlines(&d->queue, display_busy, d->config->start_timeout_ms);
    return queue_expire(&d->queue, now_ms, d->results);
}

/* A scene's commands come in any order, so its power-on may be just behind. */
static next_command wait_for_power_on(const display *d, next_command next, int64_t now_ms)
{
    int64_t arrival_ms = next.pending->not_before_ms;
    if (d->contact.asked_ms < arrival_ms || (contact_is_needed(d) && d->contact.misses < MISSES_TO_GIVE_UP))
        next.kind = NEXT_LOOK;
    else if (now_ms >= arrival_ms + d->power_on_wait_ms)
        next.kind = NEXT_REJECT;
    else
        next = (next_command){.kind = NEXT_NOTHING, .due_ms = arrival_ms + d->power_on_wait_ms};
    return next;
}

next_command commands_next(const display *d, int64_t now_ms)
{
    next_command next = {.kind = NEXT_STEP, .pending = d->job.requests.first, .due_ms = d->job.due_ms};
    if (d->job.phase == JOB_NONE) {
        queue_choice choice = queue_choose(&d->queue, d->view.state.dialect, now_ms);
        next =
            (next_command){choice.pending ? NEXT_START : NEXT_NOTHING, choice.pending, choice.previous, choice.due_ms};
    }
    if (!next.pending || request_is_power(next.pending))
        return next;
    life_commands admitted = admits(d, next.pending);
    if (admitted == COMMANDS_NEED_POWER_ON)
        return wait_for_power_on(d, next, now_ms);
    if (admitted == COMMANDS_WAIT || contact_is_needed(d))
        next.kind = NEXT_GROUNDWORK;
    return next;
}

static bool has_value(const sicp_state *state, const sicp_change *change)
{
    if (change->field->type == SICP_TYPE_ACTION || change->value.toggle)
        return false;
    sicp_value value = sicp_state_get(state, change->field);
    if (!value.known || !sicp_field_has_bytes(change->field))
        return value.known && value.number == change->value.number;
    return sicp_state_shows(state, change);
}

static void conclude_in_standby(const display *d, request *pending)
{
    sicp_change change;
    bool valid = d->view.identified && request_check(pending, &d->view.state, &d->config->sources, &change);
    if (valid || !d->detection.confirmed)
        request_conclude(pending, RESULT_STANDBY, result_in_standby);
    pending->changes_nothing = valid && has_value(&d->view.state, &change);
}

void commands_reject(display *d, request *previous)
{
    request *pending = request_list_take(&d->queue, previous);
    if (!d->contact.misses || (d->life.power == POWER_OFF && contact_silence_means_off(d)))
        conclude_in_standby(d, pending);
    else
        request_conclude(pending, d->contact.link_down ? RESULT_UNREACHABLE : RESULT_TIMEOUT, d->contact.fault);
    request_list_add(d->results, pending);
}

void commands_start(display *d, request *previous, int64_t now_ms)
{
    if (!job_take(d, previous, now_ms))
        return;
    if (d->job.is_power)
        power_start(d, now_ms);
    else
        write_start(d, now_ms);
}

bool commands_step(display *d, int64_t now_ms, chain_step *step)
{
    return d->job.is_power ? power_step(d, now_ms, step) : write_step(d, now_ms, &step->exchange);
}

void commands_done(display *d, const exchange_reply *reply, int64_t now_ms)
{
    if (d->job.is_power)
        power_done(d, reply, now_ms);
    else
        write_done(d, reply, now_ms);
}
