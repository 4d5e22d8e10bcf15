#include "gateway/worker/worker.h"

#include "gateway/base/clock.h"
#include "gateway/base/thread.h"
#include "gateway/control/queue.h"
#include "gateway/worker/perform.h"

#include <errno.h>
#include <poll.h>
#include <stdlib.h>
#include <string.h>
#include <sys/eventfd.h>
#include <unistd.h>

enum {
    STUCK_AFTER_MS = 30000 /* beyond the time-outs of the step itself */
};

typedef struct {
    request_list requests;
    bool refresh;
    display_view *memory; /* NULL if none waits */
} inbox;

struct worker {
    const link_config *link;
    worker_listener *listener;
    void *context;
    thread runner;
    int bell_fd; /* readable when the inbox has news */
    int stop_fd;
    traffic *traffic;

    /* The thread's own. */
    chain *displays;
    exchanger line;
    bool wake_failed;
    const display_view **views;

    /* Shared, under the lock. */
    pthread_mutex_t lock;
    inbox *inboxes;
    bool rung;
    const char *stop_reason;
    link_counters counters;
    size_t unanswered; /* requests that were submitted and have no result yet */
    int64_t stuck_at_ms;
    link_task task; /* its `step` is NULL if there is none */
};

worker *worker_new(const config *settings, const link_config *link, size_t turn, worker_listener *listener,
                   void *context)
{
    worker *self = sicp_alloc(1, sizeof *self);
    *self = (worker){.link = link, .listener = listener, .context = context, .stuck_at_ms = NEVER};
    pthread_mutex_init(&self->lock, NULL);
    self->displays = chain_new(settings->catalog, link, settings->poll_interval_ms, turn, settings->display_count);
    self->views = sicp_alloc(link->display_count, sizeof(const display_view *));
    self->inboxes = sicp_alloc(link->display_count, sizeof *self->inboxes);
    self->traffic = traffic_new(settings, link);
    self->line = exchanger_make(&link->address);
    self->line.observe = traffic_note_frame;
    self->line.observe_context = self->traffic;
    self->line.interrupt_fd = self->bell_fd = eventfd(0, EFD_CLOEXEC | EFD_NONBLOCK);
    self->line.cancel_fd = self->stop_fd = eventfd(0, EFD_CLOEXEC | EFD_NONBLOCK);
    if (self->bell_fd >= 0 && self->stop_fd >= 0)
        return self;
    worker_free(self);
    return NULL;
}

void worker_free(worker *self)
{
    exchanger_close(&self->line);
    chain_free(self->displays);
    traffic_free(self->traffic);
    if (self->bell_fd >= 0)
        close(self->bell_fd);
    if (self->stop_fd >= 0)
        close(self->stop_fd);
    pthread_mutex_destroy(&self->lock);
    for (size_t i = 0; i < self->link->display_count; i++)
        free(self->inboxes[i].memory);
    free(self->inboxes);
    free(self->views);
    free(self);
}

void worker_recall(worker *self, size_t index, const display_view *memory)
{
    chain_recall(self->displays, index, memory);
}

void worker_inherit_link(worker *self, worker *joined)
{
    self->line = joined->line;
    self->line.link.address = &self->link->address;
    self->line.interrupt_fd = self->bell_fd;
    self->line.cancel_fd = self->stop_fd;
    self->line.observe_context = self->traffic;
    joined->line = exchanger_make(&joined->link->address);
}

static void ring(worker *self)
{
    if (!self->rung)
        eventfd_write(self->bell_fd, 1);
    self->rung = true;
}

void worker_submit(worker *self, request_list *requests, request_list *concluded)
{
    size_t concluded_before = concluded->count;
    pthread_mutex_lock(&self->lock);
    self->unanswered += requests->count;
    if (self->stop_reason)
        request_list_conclude(requests, RESULT_UNREACHABLE, self->stop_reason, concluded);
    for (request *pending = NULL; (pending = request_list_take(requests, NULL));)
        queue_push(&self->inboxes[pending->display].requests, pending, concluded);
    self->unanswered -= concluded->count - concluded_before;
    ring(self);
    pthread_mutex_unlock(&self->lock);
}

void worker_refresh(worker *self, size_t index)
{
    pthread_mutex_lock(&self->lock);
    self->inboxes[index].refresh = true;
    ring(self);
    pthread_mutex_unlock(&self->lock);
}

bool worker_add_task(worker *self, const link_task *task)
{
    pthread_mutex_lock(&self->lock);
    bool taken = !self->task.step && !self->stop_reason;
    if (taken) {
        self->task = *task;
        ring(self);
    }
    pthread_mutex_unlock(&self->lock);
    return taken;
}

void worker_recall_late(worker *self, size_t index, const display_view *memory)
{
    pthread_mutex_lock(&self->lock);
    inbox *box = &self->inboxes[index];
    if (!box->memory)
        box->memory = sicp_alloc(1, sizeof *box->memory);
    *box->memory = *memory;
    ring(self);
    pthread_mutex_unlock(&self->lock);
}

bool worker_awaits_recall(worker *self, size_t index)
{
    pthread_mutex_lock(&self->lock);
    bool awaits = self->inboxes[index].memory != NULL;
    pthread_mutex_unlock(&self->lock);
    return awaits;
}

traffic *worker_traffic(const worker *self)
{
    return self->traffic;
}

worker_health worker_get_health(worker *self)
{
    pthread_mutex_lock(&self->lock);
    worker_health health = {self->counters, self->unanswered, clock_ms() >= self->stuck_at_ms};
    pthread_mutex_unlock(&self->lock);
    return health;
}

/* Hands the inboxes to the chain, and returns the reason to stop if there is one. */
static const char *collect(worker *self, int64_t now_ms)
{
    pthread_mutex_lock(&self->lock);
    for (size_t i = 0; self->rung && i < self->link->display_count; i++) {
        inbox *box = &self->inboxes[i];
        if (box->memory)
            chain_recall_late(self->displays, i, box->memory);
        free(box->memory);
        box->memory = NULL;
        while (box->requests.first)
            chain_submit(self->displays, request_list_take(&box->requests, NULL));
        if (box->refresh)
            chain_refresh(self->displays, i, now_ms);
        box->refresh = false;
    }
    if (self->rung)
        eventfd_read(self->bell_fd, &(eventfd_t){0});
    self->rung = false;
    const char *reason = self->stop_reason;
    pthread_mutex_unlock(&self->lock);
    return reason;
}

static void report(worker *self, int64_t stuck_at_ms)
{
    bool changed = false;
    for (size_t i = 0; i < self->link->display_count; i++) {
        self->views[i] = chain_take_change(self->displays, i) ? chain_view(self->displays, i) : NULL;
        changed |= self->views[i] != NULL;
    }
    request_list results = chain_take_results(self->displays);
    pthread_mutex_lock(&self->lock);
    self->counters = self->line.counters;
    self->unanswered -= results.count;
    self->stuck_at_ms = stuck_at_ms;
    pthread_mutex_unlock(&self->lock);
    if (changed || results.count)
        self->listener(self->context, self->views, &results);
}

/* An exchange may open its link twice, and wait twice. */
static int64_t stuck_at(int timeout_ms)
{
    return clock_ms() + 4 * (int64_t)timeout_ms + STUCK_AFTER_MS;
}

static void sleep_until(const worker *self, int64_t until_ms)
{
    struct pollfd fds[] = {{self->bell_fd, POLLIN, 0}, {self->stop_fd, POLLIN, 0}};
    poll(fds, SICP_COUNT(fds), clock_timeout(until_ms));
}

static void end_task(worker *self)
{
    pthread_mutex_lock(&self->lock);
    link_task task = self->task;
    const char *reason = self->stop_reason;
    self->task = (link_task){0};
    pthread_mutex_unlock(&self->lock);
    if (task.step)
        task.end(task.context, reason);
}

/* Takes a step of the task, unless a command wants the link. Returns false if it took none. */
static bool run_task(worker *self, bool chain_waits)
{
    pthread_mutex_lock(&self->lock);
    link_task task = self->task;
    bool its_turn = task.step && !self->rung && (chain_waits || !self->unanswered);
    pthread_mutex_unlock(&self->lock);
    if (!its_turn)
        return false;
    report(self, stuck_at(task.step_ms));
    if (!task.step(task.context, &self->line))
        end_task(self);
    return true;
}

static void run(void *context)
{
    worker *self = context;
    const char *reason = NULL;
    while (!(reason = collect(self, clock_ms()))) {
        chain_step step = chain_next(self->displays, clock_ms());
        bool waits = step.kind == STEP_WAIT;
        report(self, waits ? NEVER : stuck_at(step.exchange.timeout_ms));
        if (!waits)
            perform_step(self->displays, &self->line, &step, self->traffic, &self->wake_failed);
        if (!run_task(self, waits) && waits)
            sleep_until(self, step.until_ms);
    }
    end_task(self);
    chain_abandon(self->displays, reason);
    report(self, NEVER);
}

bool worker_start(worker *self)
{
    if (thread_start(&self->runner, run, self))
        return true;
    log_error("%s: cannot start a thread: %s", self->link->address.name, strerror(errno));
    pthread_mutex_lock(&self->lock);
    self->stuck_at_ms = 0;
    pthread_mutex_unlock(&self->lock);
    return false;
}

void worker_stop(worker *self, const char *reason)
{
    pthread_mutex_lock(&self->lock);
    self->stop_reason = reason;
    pthread_mutex_unlock(&self->lock);
    eventfd_write(self->stop_fd, 1);
}

bool worker_join(worker *self, int64_t deadline_ms)
{
    if (self->runner.running)
        return thread_join(&self->runner, deadline_ms);
    /* Requests may have reached a worker that never ran. */
    run(self);
    return true;
}

bool worker_has_ended(const worker *self)
{
    return !self->runner.running;
}
