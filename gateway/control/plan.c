#include "gateway/control/plan.h"

#include "gateway/control/life.h"

enum {
    /* On a link that is never idle, slower reads still get one turn in so many. */
    SURVEY_SHARE = 2,
    SETTINGS_SHARE = 16,
    EAGER_TRIES = 8, /* a job that takes more is waiting for a start, and shares the link with the polls */
};

static plan plan_contact(const planner *self, display *d)
{
    const display_contact *contact = &d->contact;
    plan next = {.display = d, .task = TASK_CONTACT, .lane = LANE_CORE, .rank = d->polls.core_since_ms};
    if (contact->misses)
        next.rank = next.due_ms = contact->due_ms;
    /* Once a neighbour has answered, a miss more likely means an absent display than a wrong framing. */
    if (d->life.state == LIFE_UNKNOWN && (!contact->misses || !self->any_answered)) {
        next.lane = LANE_FIRST_CONTACT;
        next.rank = 0;
    } else if (!d->view.settled && !contact->misses && !d->polls.failed_ready_tests) {
        next.lane = LANE_FIRST_CORE;
        next.rank = 0;
    }
    return next;
}

/* No get but that for the power is sent to a display until it has said that it is on: in some families they are sets.
 */
static plan plan_ready_test(display *d)
{
    plan next = {.display = d, .task = TASK_CONTACT, .lane = LANE_CORE, .due_ms = d->contact.asked_ms + ASK_AGAIN_MS};
    if (d->life.power == POWER_ON) {
        next.task = d->detection.confirmed ? TASK_READY_TEST : TASK_DETECT;
        next.command = polls_ready_test(d);
        next.due_ms = d->polls.ready_test_ms;
        next.lane = d->polls.failed_ready_tests ? LANE_CORE : LANE_FIRST_CORE;
    }
    next.rank = next.due_ms;
    return next;
}

/* What must happen before a display is polled or, with `for_command`, written to. */
static plan plan_groundwork(const planner *self, display *d, bool for_command)
{
    if (contact_is_needed(d))
        return plan_contact(self, d);
    if (rules_of(d)->reads == READS_READY_TEST)
        return plan_ready_test(d);
    /* A remembered dialect's core values come first, unless one fails: then this may be another panel. */
    bool detects = rules_of(d)->reads == READS_PROBES &&
                   (for_command || !d->view.identified || d->view.settled || polls_core_has_failed(d));
    return (plan){.display = d, .task = detects ? TASK_DETECT : TASK_NONE, .lane = LANE_FIRST_CORE};
}

static plan plan_command(const planner *self, display *d, const next_command *command)
{
    static const task tasks[] = {
        [NEXT_LOOK] = TASK_CONTACT, [NEXT_REJECT] = TASK_REJECT, [NEXT_START] = TASK_START, [NEXT_STEP] = TASK_JOB};
    plan next = {.display = d, .task = tasks[command->kind], .due_ms = command->due_ms, .previous = command->previous};
    if (command->kind == NEXT_GROUNDWORK)
        next = plan_groundwork(self, d, true);
    if (command->kind == NEXT_LOOK && d->contact.misses && d->contact.misses < MISSES_TO_GIVE_UP)
        next.due_ms = d->contact.due_ms;

    bool waits =
        command->kind == NEXT_GROUNDWORK
            ? d->contact.misses >= MISSES_TO_GIVE_UP || d->polls.failed_ready_tests || d->life.power != POWER_ON
            : command->kind == NEXT_STEP && d->job.failures >= (d->contact.misses ? MISSES_TO_GIVE_UP : EAGER_TRIES);
    next.lane = waits ? LANE_CORE : LANE_COMMAND;
    next.rank = later(command->pending->not_before_ms, later(next.due_ms, waits ? d->contact.asked_ms : 0));
    return next;
}

static plan plan_core_poll(const planner *self, display *d)
{
    plan next = plan_groundwork(self, d, false);
    int command = polls_next_core(d);
    int unread = d->view.settled ? -1 : polls_first_unread_core(d);
    if (next.task != TASK_NONE || (command < 0 && unread < 0))
        return next;
    if (unread >= 0)
        return (plan){.display = d, .task = TASK_POLL, .lane = LANE_FIRST_CORE, .command = unread};
    return (plan){
        .display = d, .task = TASK_POLL, .lane = LANE_CORE, .rank = d->polls.core_since_ms, .command = command};
}

/* A label or a setting is read, and a dialect that we have is checked, while the display has nothing to do but polls.
 */
static plan plan_slow_poll(display *d, const plan *first)
{
    plan next = {.display = d, .lane = LANE_SURVEY, .rank = d->polls.settings_since_ms, .command = -1};
    if (first->task != TASK_NONE && first->task != TASK_POLL)
        return next;
    if (d->detection.running) {
        next.task = TASK_DETECT;
    } else if (sicp_commands_any(d->polls.wanted) && (next.command = polls_next_slow(d)) >= 0) {
        next.task = TASK_POLL;
        if (!sicp_commands_any(d->polls.survey) || (d->view.settled && !d->polls.refreshing))
            next.lane = LANE_SETTINGS;
    }
    return next;
}

static void enter(plan lanes[LANE_COUNT], plan next)
{
    if (next.task != TASK_NONE && (lanes[next.lane].task == TASK_NONE || next.rank < lanes[next.lane].rank))
        lanes[next.lane] = next;
}

static plan choose_lane(planner *self, const plan lanes[LANE_COUNT])
{
    for (lane urgent = LANE_COMMAND; urgent < LANE_CORE; urgent++) {
        if (lanes[urgent].task != TASK_NONE)
            return lanes[urgent];
    }
    bool surveying = lanes[LANE_SURVEY].task != TASK_NONE;
    const plan *slow = &lanes[surveying ? LANE_SURVEY : LANE_SETTINGS];
    if (lanes[LANE_CORE].task == TASK_NONE)
        return *slow;
    bool yields = ++self->core_turns % (surveying ? SURVEY_SHARE : SETTINGS_SHARE) == 0;
    return yields && slow->task != TASK_NONE ? *slow : lanes[LANE_CORE];
}

/* Enters what the display has to do now, and returns when it next will have something. */
static int64_t enter_display(const planner *self, display *d, plan lanes[LANE_COUNT], int64_t now_ms)
{
    int64_t wake_ms = life_advance(d, now_ms);
    wake_ms = earlier(wake_ms, commands_advance(d, now_ms));
    wake_ms = earlier(wake_ms, polls_advance(d, now_ms));
    polls_settle(d);

    next_command command = commands_next(d, now_ms);
    plan next = command.kind == NEXT_NOTHING ? plan_core_poll(self, d) : plan_command(self, d, &command);
    if (command.kind == NEXT_NOTHING)
        wake_ms = earlier(wake_ms, command.due_ms);
    else if (command.kind == NEXT_START && self->held_broadcast && command.pending->broadcast == self->held_broadcast)
        next.due_ms = self->held_until_ms;

    if (next.task != TASK_NONE && next.due_ms > now_ms)
        wake_ms = earlier(wake_ms, next.due_ms);
    else
        enter(lanes, next);
    enter(lanes, plan_slow_poll(d, &next));
    return wake_ms;
}

plan plan_next(planner *self, display *displays, size_t count, int64_t now_ms)
{
    plan lanes[LANE_COUNT] = {0};
    int64_t wake_ms = NEVER;
    for (size_t i = 0; i < count; i++)
        wake_ms = earlier(wake_ms, enter_display(self, &displays[i], lanes, now_ms));
    plan chosen = choose_lane(self, lanes);
    if (chosen.task == TASK_NONE)
        chosen.due_ms = wake_ms;
    return chosen;
}
