/* Threads with small stacks: a 32-bit Pi has no address space for hundreds of the usual 8 MB. */
#pragma once

#include <pthread.h>
#include <stdbool.h>
#include <stdint.h>

typedef struct {
    pthread_t id;
    bool running; /* started and not yet joined; for the thread that started it */
    void (*run)(void *context);
    void *context;
} thread;

/* Sets errno if it fails. `self` must stay where it is until the join. */
bool thread_start(thread *self, void (*run)(void *context), void *context);
/* False if the thread has not ended by `deadline_ms`. */
bool thread_join(thread *self, int64_t deadline_ms);

/* A condition whose waits go by clock_ms, so that setting the date does not disturb them. */
void condition_init(pthread_cond_t *condition);
void condition_wait(pthread_cond_t *condition, pthread_mutex_t *lock, int64_t deadline_ms);
