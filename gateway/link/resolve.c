#include "gateway/link/resolve.h"

#include "gateway/base/clock.h"
#include "support/memory.h"

#include <errno.h>
#include <poll.h>
#include <pthread.h>
#include <stdatomic.h>
#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/eventfd.h>
#include <unistd.h>

enum {
    LOOKUP_STACK_BYTES = 512 * 1024
};

/* getaddrinfo() cannot be interrupted, so it runs on a thread that may outlive the caller. The last one out frees. */
typedef struct {
    char *host;
    char service[12];
    struct addrinfo hints;
    int done_fd;
    _Atomic(struct addrinfo *) found;
    atomic_int holders;
} lookup;

static void release(lookup *job)
{
    if (atomic_fetch_sub(&job->holders, 1) > 1)
        return;
    struct addrinfo *unclaimed = atomic_load(&job->found);
    if (unclaimed)
        freeaddrinfo(unclaimed);
    if (job->done_fd >= 0)
        close(job->done_fd);
    free(job->host);
    free(job);
}

static void *look_up(void *argument)
{
    lookup *job = argument;
    struct addrinfo *found = NULL;
    if (getaddrinfo(job->host, job->service, &job->hints, &found) == 0)
        atomic_store(&job->found, found);
    eventfd_write(job->done_fd, 1);
    release(job);
    return NULL;
}

static bool start(lookup *job)
{
    job->done_fd = eventfd(0, EFD_CLOEXEC);
    if (job->done_fd < 0)
        return false;
    pthread_t thread;
    pthread_attr_t attributes;
    pthread_attr_init(&attributes);
    pthread_attr_setdetachstate(&attributes, PTHREAD_CREATE_DETACHED);
    pthread_attr_setstacksize(&attributes, LOOKUP_STACK_BYTES);
    atomic_store(&job->holders, 2);
    bool started = pthread_create(&thread, &attributes, look_up, job) == 0;
    if (!started)
        atomic_store(&job->holders, 1);
    pthread_attr_destroy(&attributes);
    return started;
}

struct addrinfo *resolve_host(const char *host, int port, int type, int64_t deadline_ms, int cancel_fd)
{
    lookup *job = sicp_alloc(1, sizeof *job);
    job->host = sicp_copy(host);
    job->done_fd = -1;
    job->hints = (struct addrinfo){.ai_socktype = type, .ai_flags = AI_NUMERICSERV | AI_NUMERICHOST};
    (void)snprintf(job->service, sizeof job->service, "%d", port);
    atomic_init(&job->holders, 1);

    struct addrinfo *found = NULL;
    bool numeric = getaddrinfo(host, job->service, &job->hints, &found) == 0;
    job->hints.ai_flags = AI_NUMERICSERV;
    if (!numeric && start(job)) {
        struct pollfd fds[] = {{job->done_fd, POLLIN, 0}, {cancel_fd, POLLIN, 0}};
        while (poll(fds, SICP_COUNT(fds), clock_timeout(deadline_ms)) < 0 && errno == EINTR)
            continue;
        found = atomic_exchange(&job->found, NULL);
    }
    release(job);
    return found;
}
