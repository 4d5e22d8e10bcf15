#include "gateway/control/queue.h"

#include "gateway/base/clock.h"

/* What is left of a message that lost a field joins the newer one, so that fields that must be written together
 * still are. */
static void join_messages(request_list *queue, uint64_t older, uint64_t newer)
{
    for (request *pending = queue->first; pending; pending = pending->next) {
        if (pending->message == older)
            pending->message = newer;
    }
}

void queue_push(request_list *queue, request *pending, request_list *concluded)
{
    request *previous = NULL;
    bool placed = false;
    for (request *old = queue->first; old && pending->absolute; old = previous ? previous->next : queue->first) {
        if (!sicp_same_name(old->property, pending->property)) {
            previous = old;
            continue;
        }
        request_list_add(concluded, request_list_take(queue, previous));
        request_conclude(old, RESULT_SUPERSEDED, NULL);
        join_messages(queue, old->message, pending->message);
        /* What waited for the older power-on must wait for this one. */
        if (pending->powers_on && !placed) {
            request_list_insert(queue, previous, pending);
            previous = pending;
            placed = true;
        }
    }
    if (placed)
        return;
    if (queue->count < QUEUE_LENGTH_MAX) {
        request_list_add(queue, pending);
        return;
    }
    sicp_error error;
    sicp_fail(&error, "%d commands are already waiting for this display; send fewer", QUEUE_LENGTH_MAX);
    request_conclude(pending, RESULT_QUEUE_FULL, error.message);
    request_list_add(concluded, pending);
}

int64_t queue_expire(request_list *queue, int64_t now_ms, request_list *concluded)
{
    int64_t next_ms = NEVER;
    request *previous = NULL;
    for (request *pending = queue->first; pending; pending = previous ? previous->next : queue->first) {
        if (pending->deadline_ms > now_ms) {
            next_ms = earlier(next_ms, pending->deadline_ms);
            previous = pending;
            continue;
        }
        request_list_add(concluded, request_list_take(queue, previous));
        request_conclude(pending, RESULT_TIMEOUT, "not sent: the display or its link was busy for too long");
    }
    return next_ms;
}
