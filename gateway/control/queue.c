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

/* Returns true if `pending` took the place of another. */
static bool supersede(request_list *queue, const request *pending, request_list *concluded)
{
    size_t count = queue->count;
    request *previous = NULL;
    for (request *old = queue->first; old && pending->absolute; old = previous ? previous->next : queue->first) {
        if (!sicp_same_name(old->property, pending->property)) {
            previous = old;
            continue;
        }
        request_list_add(concluded, request_list_take(queue, previous));
        request_conclude(old, RESULT_SUPERSEDED, NULL);
        join_messages(queue, old->message, pending->message);
    }
    return queue->count < count;
}

static request *last_power_request(const request_list *queue)
{
    request *last = NULL;
    for (request *pending = queue->first; pending; pending = pending->next)
        last = request_is_power(pending) ? pending : last;
    return last;
}

void queue_push(request_list *queue, request *pending, request_list *concluded)
{
    if (supersede(queue, pending, concluded) || queue->count < QUEUE_LENGTH_MAX) {
        request_list_insert(queue, pending->powers_on ? last_power_request(queue) : queue->last, pending);
        return;
    }
    sicp_error error;
    sicp_fail(&error, "%d commands are already waiting for this display; send fewer", QUEUE_LENGTH_MAX);
    request_conclude(pending, RESULT_QUEUE_FULL, error.message);
    request_list_add(concluded, pending);
}

void queue_put_back(request_list *queue, request *pending, request_list *concluded)
{
    for (const request *other = queue->first; other; other = other->next) {
        if (other->absolute && other->sequence > pending->sequence &&
            sicp_same_name(other->property, pending->property)) {
            request_conclude(pending, RESULT_SUPERSEDED, NULL);
            request_list_add(concluded, pending);
            return;
        }
    }
    request *previous = NULL;
    for (request *other = queue->first; other && (other->powers_on || other->sequence < pending->sequence);
         other = other->next)
        previous = other;
    pending->broadcast = 0;
    request_list_insert(queue, previous, pending);
}

/* Returns false if an earlier request has the same command. */
static bool claim_command(sicp_command_set *claimed, const sicp_dialect *dialect, const request *pending)
{
    const sicp_field *field = sicp_dialect_field(dialect, pending->property);
    if (!field || field->command < 0)
        return true;
    bool is_free = !sicp_commands_have(*claimed, field->command);
    sicp_commands_add(claimed, field->command);
    return is_free;
}

queue_choice queue_choose(const request_list *queue, const sicp_dialect *dialect, int64_t now_ms)
{
    queue_choice best = {.due_ms = NEVER};
    sicp_command_set claimed = {0};
    int64_t released_ms = NEVER;
    request *previous = NULL;
    for (request *pending = queue->first; pending; previous = pending, pending = pending->next) {
        if (previous && request_is_power(pending))
            break;
        if ((previous || pending->retry) && !claim_command(&claimed, dialect, pending))
            continue;
        int64_t due_ms = pending->retry ? pending->retry->due_ms : pending->not_before_ms;
        if (due_ms < best.due_ms)
            best = (queue_choice){pending, previous, due_ms};
        released_ms = pending->retry ? pending->retry->tries.holds_until_ms : NEVER;
        if (now_ms < released_ms)
            break;
        released_ms = NEVER;
    }
    return best.due_ms <= now_ms ? best : (queue_choice){.due_ms = earlier(best.due_ms, released_ms)};
}

bool queue_has_power_off(const request_list *queue)
{
    const request *last = last_power_request(queue);
    return last && !last->powers_on;
}

bool queue_is_switching(const request_list *queue)
{
    for (const request *pending = queue->first; pending; pending = pending->next) {
        if (pending->retry && pending->retry->tries.switching)
            return true;
    }
    return false;
}

void queue_extend_deadlines(request_list *queue, bool display_busy, int start_timeout_ms)
{
    bool behind = display_busy;
    int64_t from_ms = 0;
    for (request *pending = queue->first; pending; pending = pending->next) {
        int64_t deadline_ms = later(from_ms, pending->not_before_ms) + start_timeout_ms + QUEUE_START_WITHIN_MS;
        if (behind)
            pending->deadline_ms = later(pending->deadline_ms, deadline_ms);
        bool is_power = request_is_power(pending);
        behind |= is_power || pending->retry;
        from_ms = is_power ? pending->not_before_ms : from_ms;
    }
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
        request_conclude(pending, RESULT_TIMEOUT,
                         pending->retry ? "not confirmed: the display was busy for longer than its start_timeout"
                                        : "not sent: the display or its link was busy for too long");
    }
    return next_ms;
}
