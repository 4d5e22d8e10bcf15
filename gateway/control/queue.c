#include "gateway/control/queue.h"

#include "gateway/base/clock.h"

/* What is left of a message that lost a field joins the newer one, so that fields that must be written together
 * still are. */
static void join_messages(request_list *queue, uint64_t older, uint64_t newer)
{
    for (request *wish = queue->first; wish; wish = wish->next) {
        if (wish->message == older)
            wish->message = newer;
    }
}

void queue_push(request_list *queue, request *wish, request_list *concluded)
{
    request *previous = NULL;
    bool placed = false;
    for (request *old = queue->first; old && wish->absolute; old = previous ? previous->next : queue->first) {
        if (!sicp_same_name(old->property, wish->property)) {
            previous = old;
            continue;
        }
        request_list_add(concluded, request_list_take(queue, previous));
        request_conclude(old, RESULT_SUPERSEDED, NULL);
        join_messages(queue, old->message, wish->message);
        /* What waited for the older power-on must wait for this one. */
        if (wish->powers_on && !placed) {
            request_list_insert(queue, previous, wish);
            previous = wish;
            placed = true;
        }
    }
    if (placed)
        return;
    if (queue->count < QUEUE_LENGTH_MAX) {
        request_list_add(queue, wish);
        return;
    }
    sicp_error error;
    sicp_fail(&error, "%d commands are already waiting for this display; send fewer", QUEUE_LENGTH_MAX);
    request_conclude(wish, RESULT_QUEUE_FULL, error.message);
    request_list_add(concluded, wish);
}

int64_t queue_expire(request_list *queue, int64_t now_ms, request_list *concluded)
{
    int64_t next_ms = NEVER;
    request *previous = NULL;
    for (request *wish = queue->first; wish; wish = previous ? previous->next : queue->first) {
        if (wish->deadline_ms > now_ms) {
            next_ms = earlier(next_ms, wish->deadline_ms);
            previous = wish;
            continue;
        }
        request_list_add(concluded, request_list_take(queue, previous));
        request_conclude(wish, RESULT_TIMEOUT, "not sent: the display or its link was busy for too long");
    }
    return next_ms;
}
