#include "gateway/control/broadcast.h"

#include "gateway/control/commands.h"
#include "gateway/control/life.h"

static bool holds(const display *d, uint64_t number)
{
    for (const request *pending = d->queue.first; pending; pending = pending->next) {
        if (pending->broadcast == number)
            return true;
    }
    return false;
}

void broadcast_drop(display *displays, size_t count, uint64_t number)
{
    for (size_t i = 0; i < count; i++) {
        for (request *pending = displays[i].queue.first; pending; pending = pending->next) {
            if (pending->broadcast == number)
                pending->broadcast = 0;
        }
    }
}

static bool can_start(const display *d, uint64_t number, int64_t now_ms)
{
    next_command next = commands_next(d, now_ms);
    return next.kind == NEXT_START && !next.previous && next.pending->broadcast == number;
}

/* A display that stays in standby must not hear the frame: a source, for one, may turn it on. */
static bool is_worth_waiting_for(const display *d, uint64_t number)
{
    bool stays_off = life_admits(d) == COMMANDS_NEED_POWER_ON && !d->job.is_power;
    return holds(d, number) && (!stays_off || request_is_power(d->queue.first));
}

/* The frame reaches every display, so it must mean the same to all. Power does, even before they are identified. */
static bool agrees(const display *d, const display *leader)
{
    const sicp_dialect *dialect = d->view.state.dialect;
    if (d->job.phase != JOB_WRITE || !sicp_frame_equal(&d->job.set, &leader->job.set) ||
        (d->view.framing && d->view.framing != leader->contact.framing))
        return false;
    return d->view.identified ? dialect->broadcast && (d->job.is_power || dialect == leader->view.state.dialect)
                              : d->job.is_power;
}

broadcast_verdict broadcast_try(display *displays, size_t count, uint64_t number, int64_t now_ms, exchange_request *ask)
{
    display *members[UINT8_MAX];
    size_t member_count = 0;
    const display *leader = NULL;
    for (size_t i = 0; i < count; i++) {
        display *d = &displays[i];
        if (can_start(d, number, now_ms)) {
            members[member_count++] = d;
            leader = !leader && d->view.framing ? d : leader;
        } else if (d->view.state.responding) {
            return is_worth_waiting_for(d, number) ? BROADCAST_WAIT : BROADCAST_IMPOSSIBLE;
        }
    }
    if (!leader)
        return BROADCAST_IMPOSSIBLE;

    for (size_t i = 0; i < member_count; i++)
        commands_start(members[i], NULL, now_ms);
    for (size_t i = 0; i < member_count; i++) {
        if (!agrees(members[i], leader))
            return BROADCAST_IMPOSSIBLE;
    }
    *ask = contact_request(leader, &leader->job.set, EXPECT_NOTHING);
    ask->frame.id = SICP_BROADCAST_ID;
    for (size_t i = 0; i < member_count; i++)
        job_follow_broadcast(members[i], now_ms);
    broadcast_drop(displays, count, number);
    return BROADCAST_SEND;
}
