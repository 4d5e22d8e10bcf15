/* The rules of one display's waiting requests. */
#pragma once

#include "gateway/control/request.h"

enum {
    QUEUE_LENGTH_MAX = 128,
    QUEUE_START_WITHIN_MS = 10000,
    QUEUE_START_BEHIND_POWER_MS = 60000,
};

/* Adds a request. Those that it supersedes go to `concluded`, as it does itself if the queue is full. */
void queue_push(request_list *queue, request *pending, request_list *concluded);

/* Moves the requests whose deadline has passed to `concluded`, and returns the next deadline. */
int64_t queue_expire(request_list *queue, int64_t now_ms, request_list *concluded);
