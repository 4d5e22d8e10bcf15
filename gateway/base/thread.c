#include "gateway/base/thread.h"

#include "gateway/base/clock.h"

#include <errno.h>
#include <time.h>

/* Only the pages that are touched cost memory. getaddrinfo and the sanitizers need most of this. */
enum {
    STACK_BYTES = 256 * 1024
};

static void *enter(void *context)
{
    thread *self = context;
    self->run(self->context);
    return NULL;
}

bool thread_start(thread *self, void (*run)(void *context), void *context)
{
    pthread_attr_t attributes;
    pthread_attr_init(&attributes);
    pthread_attr_setstacksize(&attributes, STACK_BYTES);
    self->run = run;
    self->context = context;
    int failure = pthread_create(&self->id, &attributes, enter, self);
    pthread_attr_destroy(&attributes);
    self->running = failure == 0;
    errno = failure;
    return self->running;
}

static struct timespec as_timespec(int64_t ms)
{
    return (struct timespec){.tv_sec = (time_t)(ms / 1000), .tv_nsec = (long)(ms % 1000 * 1000000)};
}

bool thread_join(thread *self, int64_t deadline_ms)
{
    struct timespec date;
    clock_gettime(CLOCK_REALTIME, &date);
    date = as_timespec((int64_t)date.tv_sec * 1000 + date.tv_nsec / 1000000 + clock_timeout(deadline_ms));
    if (self->running && pthread_timedjoin_np(self->id, NULL, &date) == 0)
        self->running = false;
    return !self->running;
}

void condition_init(pthread_cond_t *condition)
{
    pthread_condattr_t attributes;
    pthread_condattr_init(&attributes);
    pthread_condattr_setclock(&attributes, CLOCK_MONOTONIC);
    pthread_cond_init(condition, &attributes);
    pthread_condattr_destroy(&attributes);
}

void condition_wait(pthread_cond_t *condition, pthread_mutex_t *lock, int64_t deadline_ms)
{
    struct timespec deadline = as_timespec(deadline_ms);
    if (deadline_ms == NEVER)
        pthread_cond_wait(condition, lock);
    else
        pthread_cond_timedwait(condition, lock, &deadline);
}
