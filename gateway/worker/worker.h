/* The thread of one link. It owns the link and the state of the displays on it. Requests reach it through an inbox;
 * views and results leave through `listener`. It sleeps until something is due. */
#pragma once

#include "gateway/control/chain.h"
#include "gateway/link/task.h"
#include "gateway/worker/traffic.h"

typedef struct worker worker;

/* Called on the worker's thread, which holds no lock. `views` has one entry for each display on the link, NULL where
 * nothing changed. The listener takes the results. */
typedef void worker_listener(void *context, const display_view *const *views, request_list *results);

/* `settings` must outlive the worker. `turn` is its first display's place among all, to spread the polls. Returns NULL
 * if the process has no file descriptor left. */
worker *worker_new(const config *settings, const link_config *link, size_t turn, worker_listener *listener,
                   void *context);
/* Only for a worker that was never started, or has been joined. */
void worker_free(worker *self);

/* Before the start: */
void worker_recall(worker *self, size_t index, const display_view *memory);
void worker_inherit_link(worker *self, worker *joined);
bool worker_start(worker *self);

/* From any thread. These never wait for a display. Requests that are superseded or do not fit go to `concluded`. */
void worker_submit(worker *self, request_list *requests, request_list *concluded);
void worker_refresh(worker *self, size_t index);
/* Its steps take turns with the polls, and give way to commands. False if the worker has a task, or is stopping. */
bool worker_add_task(worker *self, const link_task *task);
/* Hands a copy to chain_recall_late. Views that are reported while it waits for that do not have it yet. */
void worker_recall_late(worker *self, size_t index, const display_view *memory);
bool worker_awaits_recall(worker *self, size_t index);

typedef struct {
    link_counters counters;
    size_t queue_depth;
    bool stuck; /* in one step for far longer than any time-out allows */
} worker_health;

worker_health worker_get_health(worker *self);
traffic *worker_traffic(const worker *self);

/* Asks the thread to end; requests without a result get `reason`, a constant. */
void worker_stop(worker *self, const char *reason);
/* Waits for that until `deadline_ms`. False if the thread is still in a call that cannot be interrupted. */
bool worker_join(worker *self, int64_t deadline_ms);
bool worker_has_ended(const worker *self);
