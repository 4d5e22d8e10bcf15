/* The fleet's life, from its first configuration to its end. */
#include "gateway/base/thread.h"
#include "gateway/fleet/running_links.h"

#include <stdlib.h>

enum {
    WORKERS_STOP_WITHIN_MS = 500
};

void fleet_lock(fleet *self)
{
    pthread_mutex_lock(&self->lock);
}

void fleet_unlock(fleet *self)
{
    pthread_mutex_unlock(&self->lock);
}

void fleet_wait(fleet *self, pthread_cond_t *condition, int64_t deadline_ms)
{
    condition_wait(condition, &self->lock, deadline_ms);
}

void fleet_listen(fleet *self, const fleet_listener *listener)
{
    listener_entry *entry = sicp_alloc(1, sizeof *entry);
    *entry = (listener_entry){self->listeners, *listener};
    self->listeners = entry;
}

static void retire(fleet *self, const config *successor, const char *reason)
{
    fleet_lock(self);
    running_links_mark_retiring(self, successor);
    fleet_unlock(self);

    int64_t deadline_ms = clock_ms() + WORKERS_STOP_WITHIN_MS;
    for (running_link *at = self->links; at; at = at->next) {
        if (at->retiring)
            worker_stop(at->worker, reason);
    }
    for (running_link *at = self->links; at; at = at->next) {
        if (at->retiring)
            worker_join(at->worker, deadline_ms);
    }
}

fleet *fleet_new(config *settings)
{
    fleet *self = sicp_alloc(1, sizeof *self);
    pthread_mutex_init(&self->lock, NULL);
    self->started_ms = clock_ms();
    if (running_links_configure(self, settings))
        return self;
    fleet_stop(self);
    fleet_free(self, clock_ms());
    return NULL;
}

bool fleet_reload(fleet *self, config *settings)
{
    retire(self, settings, "the configuration was reloaded; send the command again");
    fleet_lock(self);
    bool complete = running_links_configure(self, settings);
    fleet_unlock(self);
    if (!complete)
        return false;

    /* A port that comes back at another baud rate or under another name must be closed first. */
    running_links_free_ended(self, 0);
    fleet_lock(self);
    if (self->working)
        running_links_start(self);
    fleet_unlock(self);
    log_info("reloaded the configuration: %zu display%s", settings->display_count,
             settings->display_count == 1 ? "" : "s");
    return true;
}

/* Taking the lock makes a thread that is stuck with it starve the watchdog too. */
bool fleet_check(fleet *self)
{
    running_links_free_ended(self, 0);
    fleet_lock(self);
    fleet_health health = fleet_get_health(self);
    fleet_unlock(self);
    free(health.links);
    return !health.stuck;
}

void fleet_stop(fleet *self)
{
    retire(self, NULL, "the gateway is stopping");
}

bool fleet_free(fleet *self, int64_t deadline_ms)
{
    fleet_lock(self);
    running_links_free_devices(self);
    fleet_unlock(self);
    running_links_free_ended(self, deadline_ms);
    if (self->links)
        return false;
    for (listener_entry *next = NULL; self->listeners; self->listeners = next) {
        next = self->listeners->next;
        free(self->listeners);
    }
    pthread_mutex_destroy(&self->lock);
    free(self);
    return true;
}
