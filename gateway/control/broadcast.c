/* Serves a request that every display of a chain holds with one frame to id 0, so that a wall switches at once. No
 * display acknowledges it: each is read back afterwards, and written to by itself if it missed the frame. */
#include "gateway/control/display.h"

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

static bool is_waiting(const display *d, bool startable, uint64_t number)
{
    return startable && d->queue.first->broadcast == number;
}

/* The frame reaches every display, so it must mean the same to all. Power does, even before they are identified. */
static bool agrees(const display *d, const display *leader)
{
    const sicp_dialect *dialect = d->view.state.dialect;
    if (d->job.phase != JOB_WRITE || !sicp_frame_equal(&d->job.set, &leader->job.set) ||
        (d->view.framing && d->view.framing != leader->framing))
        return false;
    return d->view.identified ? dialect->broadcast && (d->job.is_power || dialect == leader->view.state.dialect)
                              : d->job.is_power;
}

broadcast_verdict broadcast_try(display *displays, const bool *startable, size_t count, uint64_t number, int64_t now_ms,
                                exchange_request *ask)
{
    display *members[UINT8_MAX];
    size_t member_count = 0;
    const display *leader = NULL;
    for (size_t i = 0; i < count; i++) {
        display *d = &displays[i];
        if (is_waiting(d, startable[i], number))
            members[member_count++] = d;
        else if (d->presence == PRESENCE_RESPONDING)
            return holds(d, number) ? BROADCAST_WAIT : BROADCAST_IMPOSSIBLE;
        if (!leader && d->view.framing && is_waiting(d, startable[i], number))
            leader = d;
    }
    if (!leader)
        return BROADCAST_IMPOSSIBLE;

    for (size_t i = 0; i < member_count; i++)
        job_start(members[i], now_ms);
    for (size_t i = 0; i < member_count; i++) {
        if (!agrees(members[i], leader))
            return BROADCAST_IMPOSSIBLE;
    }
    *ask = presence_request(leader, &leader->job.set, EXPECT_NOTHING);
    ask->frame.id = SICP_BROADCAST_ID;
    for (size_t i = 0; i < member_count; i++)
        job_follow_broadcast(members[i], now_ms);
    broadcast_drop(displays, count, number);
    return BROADCAST_SEND;
}
