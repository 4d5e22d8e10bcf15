/* Chooses which display goes next, and with what: commands, then the core polls, then the settings. */
#include "gateway/control/display.h"
#include "gateway/control/queue.h"

#include <stdlib.h>

enum {
    BROADCAST_PATIENCE_MS = 5000,
    /* On a link that is never idle, slower reads still get one turn in so many. */
    SURVEY_SHARE = 2,
    SETTINGS_SHARE = 16,
};

typedef enum {
    TASK_NONE,
    TASK_CONTACT,
    TASK_READY,
    TASK_DETECT,
    TASK_POLL,
    TASK_START,
    TASK_JOB,
} task;

typedef enum {
    LANE_COMMAND,
    LANE_CORE,
    LANE_SURVEY,
    LANE_SETTINGS,
    LANE_COUNT,
} lane;

typedef struct {
    display *display;
    task task;
    lane lane;
    int64_t due_ms;
    int64_t rank; /* the lowest in a lane goes first */
    int command;  /* of a poll */
} plan;

struct chain {
    display *displays;
    size_t count;
    request_list results;
    plan current; /* what chain_done belongs to */
    size_t turn, turns;
    bool started;
    unsigned core_turns;
    uint64_t held_broadcast;
    int64_t held_until_ms;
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
        d->results = &self->results;
        d->view.state.dialect = named ? named : sicp_catalog_generic(catalog);
        d->view.identified = d->verified = named != NULL;
        d->framing = d->view.state.dialect->framings[0];
    }
    return self;
}

void chain_free(chain *self)
{
    for (size_t i = 0; i < self->count; i++) {
        identify_cancel(&self->displays[i]);
        free(self->displays[i].fault);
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
    d->view.identified |= memory->identified;
    if (memory->framing && (!named || sicp_dialect_speaks(named, memory->framing)))
        d->view.framing = d->framing = memory->framing;

    const sicp_field *power = d->view.state.dialect->power;
    sicp_value last = sicp_state_get(&d->view.state, power);
    if (last.known && !last.number)
        d->power = POWER_OFF;
    sicp_commands_remove(&d->view.state.known, power->command);
}

void chain_narrow(chain *self, size_t index, const char *const *properties, size_t count)
{
    self->displays[index].only = properties;
    self->displays[index].only_count = count;
}

static bool is_behind_power(const display *d, int64_t now_ms, int64_t *power_start_ms)
{
    bool behind = (d->job.phase != JOB_NONE && d->job.is_power) || now_ms < d->patient_until_ms ||
                  (d->power == POWER_ON && (!d->ready || !d->verified));
    for (const request *pending = d->queue.first; pending; pending = pending->next) {
        if (request_is_power(pending)) {
            behind = true;
            *power_start_ms = later(*power_start_ms, pending->not_before_ms);
        }
    }
    return behind;
}

void chain_submit(chain *self, request *pending, int64_t now_ms)
{
    display *d = &self->displays[pending->display];
    int64_t from_ms = pending->not_before_ms;
    bool behind = is_behind_power(d, now_ms, &from_ms);
    pending->deadline_ms = from_ms + (behind ? QUEUE_START_BEHIND_POWER_MS : QUEUE_START_WITHIN_MS);
    if (!d->queue.first && d->job.phase == JOB_NONE)
        d->contact_due_ms = 0;
    queue_push(&d->queue, pending, &self->results);
}

void chain_refresh(chain *self, size_t index, int64_t now_ms)
{
    display *d = &self->displays[index];
    d->refreshing = d->check_power = true;
    d->contact_due_ms = 0;
    polls_survey(d, now_ms);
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

/* What must happen before a display is polled or written to. */
static plan plan_groundwork(display *d, bool for_command)
{
    plan next = {.display = d, .lane = LANE_CORE, .rank = d->wanted_since_ms};
    if (presence_needs_contact(d)) {
        next.task = TASK_CONTACT;
        next.due_ms = d->misses ? d->contact_due_ms : 0;
        next.rank = d->misses ? d->contact_due_ms : d->wanted_since_ms;
    } else if (d->power == POWER_ON && d->job.phase == JOB_NONE &&
               (!d->ready || (d->detection && (!d->verified || !for_command)))) {
        next.task = d->ready ? TASK_DETECT : TASK_READY;
        next.due_ms = d->pause_until_ms;
    }
    return next;
}

static plan plan_command(display *d, const request *head, task step, int64_t due_ms)
{
    plan next = plan_groundwork(d, true);
    if (next.task == TASK_NONE || request_is_power(head))
        next = (plan){.display = d, .task = step, .due_ms = due_ms};
    next.lane = LANE_COMMAND;
    next.rank = (int64_t)head->message;
    return next;
}

static plan plan_display(display *d, int64_t now_ms)
{
    if (d->job.phase != JOB_NONE)
        return plan_command(d, d->job.requests.first, TASK_JOB, d->job.due_ms);
    if (d->queue.first && d->queue.first->not_before_ms <= now_ms)
        return plan_command(d, d->queue.first, TASK_START, 0);

    plan next = plan_groundwork(d, false);
    if (next.task == TASK_NONE && (next.command = polls_next_core(d)) >= 0)
        next.task = TASK_POLL;
    return next;
}

/* A label or a setting can be read while the display has nothing to do but polls. */
static plan plan_slow_poll(display *d, const plan *first)
{
    bool idle = first->task == TASK_NONE || first->task == TASK_POLL;
    int command = idle && sicp_commands_any(d->wanted) ? polls_next_slow(d) : -1;
    return (plan){.display = d,
                  .task = command < 0 ? TASK_NONE : TASK_POLL,
                  .lane =
                      sicp_commands_any(d->survey) && (!d->view.settled || d->refreshing) ? LANE_SURVEY : LANE_SETTINGS,
                  .rank = d->settings_since_ms,
                  .command = command};
}

static void enter(plan lanes[LANE_COUNT], plan next)
{
    if (next.task != TASK_NONE && (lanes[next.lane].task == TASK_NONE || next.rank < lanes[next.lane].rank))
        lanes[next.lane] = next;
}

static bool is_held(const chain *self, const plan *next, int64_t now_ms)
{
    return next->task == TASK_START && next->display->queue.first->broadcast == self->held_broadcast &&
           self->held_broadcast && now_ms < self->held_until_ms;
}

static plan choose_lane(chain *self, const plan lanes[LANE_COUNT])
{
    bool surveying = lanes[LANE_SURVEY].task != TASK_NONE;
    const plan *slow = &lanes[surveying ? LANE_SURVEY : LANE_SETTINGS];
    if (lanes[LANE_COMMAND].task != TASK_NONE)
        return lanes[LANE_COMMAND];
    if (lanes[LANE_CORE].task == TASK_NONE)
        return *slow;
    bool yields = ++self->core_turns % (surveying ? SURVEY_SHARE : SETTINGS_SHARE) == 0;
    return yields && slow->task != TASK_NONE ? *slow : lanes[LANE_CORE];
}

/* Returns what is due now, or TASK_NONE with the time at which something will be. */
static plan choose(chain *self, int64_t now_ms)
{
    plan lanes[LANE_COUNT] = {0};
    int64_t wake_ms = NEVER;
    for (display *d = self->displays; d < self->displays + self->count; d++) {
        wake_ms = earlier(wake_ms, earlier(queue_expire(&d->queue, now_ms, &self->results), polls_advance(d, now_ms)));
        if (d->queue.first && d->queue.first->not_before_ms > now_ms)
            wake_ms = earlier(wake_ms, d->queue.first->not_before_ms);
        plan next = plan_display(d, now_ms);
        if (is_held(self, &next, now_ms))
            next.due_ms = self->held_until_ms;
        if (next.task != TASK_NONE && next.due_ms > now_ms)
            wake_ms = earlier(wake_ms, next.due_ms);
        else
            enter(lanes, next);
        enter(lanes, plan_slow_poll(d, &next));
    }
    plan chosen = choose_lane(self, lanes);
    if (chosen.task == TASK_NONE)
        chosen.due_ms = wake_ms;
    return chosen;
}

/* Returns true if `step` is the one frame for the chain. */
static bool try_broadcast(chain *self, uint64_t number, int64_t now_ms, chain_step *step)
{
    bool startable[UINT8_MAX];
    for (size_t i = 0; i < self->count; i++)
        startable[i] = plan_display(&self->displays[i], now_ms).task == TASK_START;
    broadcast_verdict verdict = broadcast_try(self->displays, startable, self->count, number, now_ms, &step->exchange);
    if (verdict == BROADCAST_WAIT && self->held_broadcast != number) {
        self->held_broadcast = number;
        self->held_until_ms = now_ms + BROADCAST_PATIENCE_MS;
    }
    if (verdict != BROADCAST_WAIT || now_ms >= self->held_until_ms) {
        broadcast_drop(self->displays, self->count, number);
        self->held_broadcast = self->held_broadcast == number ? 0 : self->held_broadcast;
    }
    if (verdict == BROADCAST_SEND)
        self->current.task = TASK_NONE;
    return verdict == BROADCAST_SEND;
}

/* Returns false if the plan needed nothing sent. */
static bool make_step(chain *self, int64_t now_ms, chain_step *step)
{
    display *d = self->current.display;
    switch (self->current.task) {
    case TASK_NONE:
        *step = (chain_step){.kind = STEP_WAIT, .until_ms = self->current.due_ms};
        return true;
    case TASK_CONTACT:
        step->exchange = presence_contact(d);
        return true;
    case TASK_READY:
        step->exchange = polls_ready_request(d);
        return true;
    case TASK_POLL:
        step->exchange = presence_get(d, self->current.command);
        return true;
    case TASK_DETECT:
        return identify_step(d, now_ms, &step->exchange);
    case TASK_JOB:
        return job_step(d, now_ms, step);
    case TASK_START:
        break;
    }
    if (d->queue.first->broadcast)
        return try_broadcast(self, d->queue.first->broadcast, now_ms, step);
    job_start(d, now_ms);
    return false;
}

static void spread_polls(chain *self, int64_t now_ms)
{
    for (size_t i = 0; i < self->count; i++) {
        display *d = &self->displays[i];
        int64_t offset_ms = (int64_t)(self->turn + i) * d->poll_interval_ms / (int64_t)self->turns;
        d->core_due_ms = now_ms + d->poll_interval_ms + offset_ms;
        d->settings_due_ms = now_ms + CORE_POLLS_PER_SETTINGS_POLL * (d->poll_interval_ms + offset_ms);
    }
    self->started = true;
}

chain_step chain_next(chain *self, int64_t now_ms)
{
    chain_step step = {.kind = STEP_EXCHANGE};
    if (!self->started)
        spread_polls(self, now_ms);
    if (self->held_broadcast && try_broadcast(self, self->held_broadcast, now_ms, &step))
        return step;
    for (;;) {
        self->current = choose(self, now_ms);
        if (make_step(self, now_ms, &step))
            return step;
        polls_settle(self->current.display);
    }
}

static void contact_done(display *d, const exchange_reply *reply, int64_t now_ms)
{
    polls_done(d, d->view.state.dialect->power->command, reply, now_ms);
    if (reply->outcome == EXCHANGE_SILENCE && d->presence != PRESENCE_RESPONDING)
        presence_try_next_framing(d);
}

/* A link that does not open is down for all. Finding that out for each would take a time-out apiece. */
static void share_link_fault(chain *self, const exchange_reply *reply, int64_t now_ms)
{
    for (display *d = self->displays; d < self->displays + self->count; d++) {
        if (d == self->current.display || d->queue.first || d->job.phase != JOB_NONE)
            continue;
        presence_note(d, reply, now_ms);
        polls_settle(d);
    }
}

void chain_done(chain *self, const exchange_reply *reply, int64_t now_ms)
{
    display *d = self->current.display;
    task done = self->current.task;
    /* Apart from the probe of a silent display, only a stop interrupts. */
    if (done == TASK_NONE || (reply->outcome == EXCHANGE_INTERRUPTED && (done != TASK_CONTACT || !d->misses)))
        return;
    exchange_reply heard = *reply;
    if (heard.outcome == EXCHANGE_INTERRUPTED)
        heard.outcome = EXCHANGE_SILENCE;

    presence_note(d, &heard, now_ms);
    if (heard.outcome == EXCHANGE_UNREACHABLE)
        share_link_fault(self, &heard, now_ms);
    if (done == TASK_CONTACT)
        contact_done(d, &heard, now_ms);
    else if (done == TASK_READY)
        polls_ready_done(d, &heard, now_ms);
    else if (done == TASK_DETECT)
        identify_done(d, &heard);
    else if (done == TASK_POLL)
        polls_done(d, self->current.command, &heard, now_ms);
    else
        job_done(d, &heard, now_ms);

    bool patient = d->presence == PRESENCE_RESPONDING && now_ms < d->patient_until_ms;
    if (self->current.lane == LANE_COMMAND && d->misses >= MISSES_TO_GIVE_UP && !patient && !d->job.is_power)
        job_fail_unanswered(d);
    polls_settle(d);
}

const display_view *chain_view(const chain *self, size_t index)
{
    return &self->displays[index].view;
}

bool chain_take_change(chain *self, size_t index)
{
    display *d = &self->displays[index];
    if (!d->changed || !d->shown)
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
    return self->displays[index].fault ? self->displays[index].fault : "";
}
