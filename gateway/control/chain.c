/* Takes a chain's plan to the wire, and each reply to the part that asked for it. */
#include "gateway/control/broadcast.h"
#include "gateway/control/life.h"
#include "gateway/control/plan.h"
#include "gateway/control/replies.h"

#include <stdlib.h>

enum {
    BROADCAST_PATIENCE_MS = 5000,
    POWER_ON_WAIT_MS = 2000,
};

struct chain {
    display *displays;
    size_t count;
    request_list results;
    planner planner;
    plan current; /* what chain_done belongs to */
    size_t turn, turns;
    bool started;
};

chain *chain_new(const sicp_catalog *catalog, const link_config *link, int poll_interval_ms, size_t turn, size_t turns)
{
    chain *self = sicp_alloc(1, sizeof *self);
    *self = (chain){.count = link->display_count, .turn = turn, .turns = turns};
    self->displays = sicp_alloc(self->count, sizeof *self->displays);
    for (size_t i = 0; i < self->count; i++) {
        display *d = &self->displays[i];
        const sicp_dialect *named = link->displays[i]->dialect;
        d->config = link->displays[i];
        d->link = link;
        d->catalog = catalog;
        d->poll_interval_ms = poll_interval_ms;
        d->power_on_wait_ms = POWER_ON_WAIT_MS;
        d->results = &self->results;
        d->view.state.dialect = named ? named : sicp_catalog_generic(catalog);
        d->view.identified = named != NULL;
        identify_doubt(d);
        contact_try_framing(d, d->view.state.dialect->framings[0]);
        life_begin(d, POWER_UNKNOWN);
    }
    return self;
}

void chain_free(chain *self)
{
    for (size_t i = 0; i < self->count; i++) {
        identify_stop(&self->displays[i]);
        free(self->displays[i].contact.fault);
    }
    free(self->displays);
    free(self);
}

void chain_recall(chain *self, size_t index, const display_view *memory)
{
    display *d = &self->displays[index];
    const sicp_dialect *named = d->config->dialect;
    if (named && named != memory->state.dialect)
        return;
    d->view.state = memory->state;
    d->view.state.responding = false;
    d->view.identified |= memory->identified;
    contact_try_framing(d, memory->framing);
    if (d->contact.framing == memory->framing)
        d->view.framing = memory->framing;

    sicp_value last = sicp_state_get(&d->view.state, d->view.state.dialect->power);
    life_begin(d, last.known && !last.number ? POWER_OFF : POWER_UNKNOWN);
    sicp_commands_remove(&d->view.state.known, power_command(d));
}

/* What no display can be asked for. */
static void recall_unreadable(sicp_state *state, const sicp_state *memory)
{
    for (int i = 0; i < state->dialect->command_count; i++) {
        if (!state->dialect->commands[i].has_get && sicp_state_block(memory, i) && !sicp_state_block(state, i))
            sicp_state_store(state, i, sicp_state_block(memory, i));
    }
    if (!state->audible_volume)
        state->audible_volume = memory->audible_volume;
}

static bool has_told_more_than_power(const display *d)
{
    return sicp_commands_any(sicp_commands_without(d->view.state.worked, sicp_commands_of(power_command(d))));
}

void chain_recall_late(chain *self, size_t index, const display_view *memory)
{
    display *d = &self->displays[index];
    bool idle = d->job.phase == JOB_NONE && !d->queue.first;
    bool fits = memory->state.dialect == d->view.state.dialect;
    bool starts_anew = idle && (d->view.identified ? fits && !has_told_more_than_power(d) : memory->identified);
    d->changed = !starts_anew;
    if (starts_anew) {
        identify_stop(d);
        polls_stop(d);
        free(d->contact.fault);
        d->contact = (display_contact){.framing = d->contact.framing};
        d->view = (display_view){.identified = d->view.identified, .refreshes = d->view.refreshes};
        chain_recall(self, index, memory);
        polls_take_dialect(d);
    } else if (fits) {
        recall_unreadable(&d->view.state, &memory->state);
    }
}

void chain_narrow(chain *self, size_t index, const char *const *properties, size_t count)
{
    polls_narrow(&self->displays[index], properties, count);
}

void chain_expect_no_scenes(chain *self)
{
    for (size_t i = 0; i < self->count; i++)
        self->displays[i].power_on_wait_ms = 0;
}

void chain_submit(chain *self, request *pending)
{
    commands_submit(&self->displays[pending->display], pending);
}

void chain_refresh(chain *self, size_t index, int64_t now_ms)
{
    display *d = &self->displays[index];
    contact_doubt_power(d, true);
    contact_hurry(d);
    polls_refresh(d, now_ms);
}

void chain_abandon(chain *self, const char *reason)
{
    for (size_t i = 0; i < self->count; i++) {
        display *d = &self->displays[i];
        if (d->job.phase != JOB_NONE)
            job_fail(d, RESULT_UNREACHABLE, reason);
        request_list_conclude(&d->queue, RESULT_UNREACHABLE, reason, &self->results);
    }
}

/* Returns true if `step` is the one frame for the chain. Only one broadcast is waited for at a time. */
static bool try_broadcast(chain *self, uint64_t number, int64_t now_ms, chain_step *step)
{
    planner *held = &self->planner;
    broadcast_verdict verdict = broadcast_try(self->displays, self->count, number, now_ms, &step->exchange);
    if (verdict == BROADCAST_WAIT && !held->held_broadcast) {
        held->held_broadcast = number;
        held->held_until_ms = now_ms + BROADCAST_PATIENCE_MS;
    }
    if (verdict != BROADCAST_WAIT || held->held_broadcast != number || now_ms >= held->held_until_ms) {
        broadcast_drop(self->displays, self->count, number);
        held->held_broadcast = held->held_broadcast == number ? 0 : held->held_broadcast;
    }
    if (verdict == BROADCAST_SEND)
        self->current.task = TASK_NONE;
    return verdict == BROADCAST_SEND;
}

static bool step_detection(display *d, int64_t now_ms, chain_step *step)
{
    if (!d->detection.running)
        identify_start(d);
    if (identify_next(d, &step->exchange))
        return true;
    replies_conclude_detection(d, now_ms);
    return false;
}

static bool start_command(chain *self, int64_t now_ms, chain_step *step)
{
    display *d = self->current.display;
    if (!self->current.previous && d->queue.first->broadcast)
        return try_broadcast(self, d->queue.first->broadcast, now_ms, step);
    commands_start(d, self->current.previous, now_ms);
    return false;
}

/* Returns false if the plan needed nothing sent. */
static bool make_step(chain *self, int64_t now_ms, chain_step *step)
{
    const plan *next = &self->current;
    display *d = next->display;
    switch (next->task) {
    case TASK_NONE:
        *step = (chain_step){.kind = STEP_WAIT, .until_ms = next->due_ms};
        return true;
    case TASK_CONTACT:
        step->exchange = contact_ask_power(d, now_ms);
        return true;
    case TASK_READY_TEST:
    case TASK_POLL:
        if (next->command < 0)
            life_note(d, EVENT_PROVED_READY, now_ms);
        else
            step->exchange = contact_get(d, next->command);
        return next->command >= 0;
    case TASK_DETECT:
        return step_detection(d, now_ms, step);
    case TASK_REJECT:
        commands_reject(d, next->previous);
        return false;
    case TASK_START:
        return start_command(self, now_ms, step);
    case TASK_JOB:
        break;
    }
    return commands_step(d, now_ms, step);
}

static void spread_polls(chain *self, int64_t now_ms)
{
    for (size_t i = 0; i < self->count; i++) {
        display *d = &self->displays[i];
        polls_schedule(d, (int64_t)(self->turn + i) * d->poll_interval_ms / (int64_t)self->turns, now_ms);
    }
    self->started = true;
}

chain_step chain_next(chain *self, int64_t now_ms)
{
    chain_step step = {.kind = STEP_EXCHANGE};
    if (!self->started)
        spread_polls(self, now_ms);
    if (self->planner.held_broadcast && try_broadcast(self, self->planner.held_broadcast, now_ms, &step))
        return step;
    do
        self->current = plan_next(&self->planner, self->displays, self->count, now_ms);
    while (!make_step(self, now_ms, &step));
    return step;
}

static void contact_done(display *d, const exchange_reply *reply, int64_t now_ms)
{
    replies_note_poll(d, power_command(d), reply, now_ms);
    if (reply->outcome == EXCHANGE_SILENCE && !d->view.state.responding)
        contact_try_next_framing(d);
}

/* A link that does not open is down for all. Finding that out for each would take a time-out apiece. */
static void share_link_fault(chain *self, const exchange_reply *reply, int64_t now_ms)
{
    for (display *d = self->displays; d < self->displays + self->count; d++) {
        if (d != self->current.display && !d->queue.first && d->job.phase == JOB_NONE)
            replies_note(d, reply, now_ms);
    }
}

/* The displays of a chain are mostly of one make. */
static void share_framing(chain *self, const sicp_framing *framing)
{
    for (display *d = self->displays; d < self->displays + self->count; d++) {
        if (!d->view.framing && d->job.phase == JOB_NONE)
            contact_try_framing(d, framing);
    }
    self->planner.any_answered = true;
}

void chain_done(chain *self, const exchange_reply *reply, int64_t now_ms)
{
    display *d = self->current.display;
    task done = self->current.task;
    /* Apart from the probe of a silent display, only a stop interrupts. */
    if (done == TASK_NONE || (reply->outcome == EXCHANGE_INTERRUPTED && (done != TASK_CONTACT || !d->contact.misses)))
        return;
    exchange_reply heard = *reply;
    if (heard.outcome == EXCHANGE_INTERRUPTED)
        heard.outcome = EXCHANGE_SILENCE;

    replies_note(d, &heard, now_ms);
    if (heard.outcome == EXCHANGE_UNREACHABLE)
        share_link_fault(self, &heard, now_ms);
    if (d->view.state.responding && !self->planner.any_answered)
        share_framing(self, d->view.framing);
    if (done == TASK_CONTACT)
        contact_done(d, &heard, now_ms);
    else if (done == TASK_READY_TEST)
        replies_note_ready_test(d, self->current.command, &heard, now_ms);
    else if (done == TASK_DETECT)
        replies_note_probe(d, &heard);
    else if (done == TASK_POLL)
        replies_note_poll(d, self->current.command, &heard, now_ms);
    else
        commands_done(d, &heard, now_ms);
    polls_settle(d);
}

const display_view *chain_view(const chain *self, size_t index)
{
    return &self->displays[index].view;
}

bool chain_take_change(chain *self, size_t index)
{
    display *d = &self->displays[index];
    if (!d->changed)
        return false;
    d->changed = false;
    return true;
}

request_list chain_take_results(chain *self)
{
    request_list results = self->results;
    self->results = (request_list){0};
    return results;
}

const char *chain_fault(const chain *self, size_t index)
{
    return self->displays[index].contact.fault ? self->displays[index].contact.fault : "";
}
