#include "gateway/bridge/bridge.h"

#include "gateway/base/thread.h"
#include "gateway/bridge/site.h"

#include <errno.h>
#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/random.h>
#include <unistd.h>

enum {
    WORKERS_STOP_WITHIN_MS = 500
};

struct bridge {
    site site;
    thread publisher;
};

void make_instance_name(char text[17])
{
    /* Early in a boot there may be no randomness yet, and then the clock has to do. */
    uint64_t bits = 0;
    if (getrandom(&bits, sizeof bits, GRND_NONBLOCK) != (ssize_t)sizeof bits)
        bits = ((uint64_t)clock_us() * 31 + (uint64_t)getpid()) * 0x9E3779B97F4A7C15U;
    snprintf(text, 17, "%016" PRIx64, bits);
}

static void retire(site *s, const config *successor, const char *reason)
{
    pthread_mutex_lock(&s->lock);
    site_mark_retiring(s, successor);
    pthread_mutex_unlock(&s->lock);

    int64_t deadline_ms = clock_ms() + WORKERS_STOP_WITHIN_MS;
    for (station *at = s->stations; at; at = at->next) {
        if (at->retiring)
            worker_stop(at->worker, reason);
    }
    for (station *at = s->stations; at; at = at->next) {
        if (at->retiring)
            worker_join(at->worker, deadline_ms);
    }
}

bridge *bridge_start(config *settings)
{
    bridge *self = sicp_alloc(1, sizeof *self);
    site *s = &self->site;
    pthread_mutex_init(&s->lock, NULL);
    condition_init(&s->news);
    make_instance_name(s->instance);
    s->base_topic = sicp_copy(settings->mqtt.base_topic);
    s->started_ms = clock_ms();
    s->groups_due_ms = NEVER;
    if (site_arrange(s, settings)) {
        if (thread_start(&self->publisher, publisher_run, s))
            return self;
        log_error("cannot start a thread: %s", strerror(errno));
    }
    bridge_stop(self, clock_ms());
    return NULL;
}

static bool needs_new_connection(const config *a, const config *b)
{
    return !config_mqtt_equal(&a->mqtt, &b->mqtt) || a->homeassistant != b->homeassistant ||
           strcmp(a->discovery_prefix, b->discovery_prefix) != 0;
}

bool bridge_reload(bridge *self, config *settings)
{
    site *s = &self->site;
    if (strcmp(settings->mqtt.base_topic, s->base_topic) != 0) {
        log_error("a new mqtt.base_topic needs a restart; the old configuration stays");
        config_free(settings);
        return true;
    }
    retire(s, settings, "the configuration was reloaded; send the command again");
    pthread_mutex_lock(&s->lock);
    s->reconnect |= needs_new_connection(s->current->settings, settings);
    size_t count = settings->display_count;
    bool complete = site_arrange(s, settings);
    /* A second gateway holds the farewells back, but it may have gone since. */
    if (s->has_rival && s->farewells.first) {
        s->has_rival = false;
        message_list_add(&s->urgent, router_hello(s, false));
        router_await_rival(s, false);
    }
    pthread_mutex_unlock(&s->lock);
    if (!complete)
        return false;

    /* A port that comes back at another baud rate or under another name must be closed first. */
    site_reap(s, 0);
    pthread_mutex_lock(&s->lock);
    if (s->working)
        site_start_work(s);
    pthread_cond_signal(&s->news);
    pthread_mutex_unlock(&s->lock);
    log_info("reloaded the configuration: %zu display%s", count, count == 1 ? "" : "s");
    return true;
}

/* Taking the lock makes a thread that is stuck with it starve the watchdog too. */
bool bridge_is_healthy(bridge *self)
{
    site *s = &self->site;
    site_reap(s, 0);
    pthread_mutex_lock(&s->lock);
    bool good = health_is_good(s);
    pthread_mutex_unlock(&s->lock);
    return good;
}

bool bridge_stop(bridge *self, int64_t deadline_ms)
{
    site *s = &self->site;
    retire(s, NULL, "the gateway is stopping");
    pthread_mutex_lock(&s->lock);
    s->stopping = true;
    pthread_cond_signal(&s->news);
    pthread_mutex_unlock(&s->lock);
    if (!thread_join(&self->publisher, deadline_ms))
        return false;

    pthread_mutex_lock(&s->lock);
    site_free_devices(s);
    pthread_mutex_unlock(&s->lock);
    site_reap(s, deadline_ms);
    if (s->stations)
        return false;
    message_list_clear(&s->results);
    message_list_clear(&s->urgent);
    message_list_clear(&s->farewells);
    message_list_clear(&s->retained_commands);
    ledger_clear(&s->published);
    free(s->bridge_memory);
    free(s->base_topic);
    pthread_cond_destroy(&s->news);
    pthread_mutex_destroy(&s->lock);
    free(self);
    return true;
}
