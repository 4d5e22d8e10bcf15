/* The rules of one display's waiting requests. */
#pragma once

#include "gateway/control/request.h"

enum {
    QUEUE_LENGTH_MAX = 128,
    QUEUE_START_WITHIN_MS = 10000,
};

/* Adds a request; a power-on goes before the commands that need it. Those that it supersedes go to `concluded`, as it
 * does itself if the queue is full. */
void queue_push(request_list *queue, request *pending, request_list *concluded);
/* Returns a request that has been tried to its place, unless a later one has superseded it. */
void queue_put_back(request_list *queue, request *pending, request_list *concluded);

typedef struct {
    const request *pending; /* NULL if none may start… */
    request *previous;
    int64_t due_ms; /* …before this, which may be NEVER */
} queue_choice;

/* Requests start in order, but one that waits for another try does not hold up those that cannot depend on it. */
queue_choice queue_choose(const request_list *queue, const sicp_dialect *dialect, int64_t now_ms);
bool queue_has_power_off(const request_list *queue);
/* True if a change of player has been acknowledged, and does not show yet. */
bool queue_is_switching(const request_list *queue);

/* Gives `start_timeout_ms` more to the requests behind a change of power or a retry; with `display_busy`, to all. */
void queue_extend_deadlines(request_list *queue, bool display_busy, int start_timeout_ms);
/* Moves the requests whose deadline has passed to `concluded`, and returns the next deadline. */
int64_t queue_expire(request_list *queue, int64_t now_ms, request_list *concluded);
