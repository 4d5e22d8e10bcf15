#include "gateway/web/events/events.h"

#include "gateway/base/clock.h"
#include "gateway/json/value.h"

#include <stdlib.h>
#include <string.h>

enum {
    BATCH_BYTES = 32 * 1024,
    UPDATE_EVERY_MS = 100, /* at most, however often the displays change */
    PING_AFTER_MS = 20000, /* proxies close a connection that stays silent, commonly after a minute */
};

static const char *const notice_names[NOTICE_KINDS] = {"gateway", "scan"};

typedef struct {
    event_streams *owner;
    http_call *call; /* NULL if the place is free */
    uint64_t notices_sent[NOTICE_KINDS];
    uint64_t keys_sent;
    /* A pass over the devices sends those that changed after `sent`, and covers all changes up to `pass_covers`. */
    uint64_t sent, pass_covers;
    size_t pass_at;
    bool synced;
    int64_t ping_at_ms;
} stream;

struct event_streams {
    http_server *server;
    device_cache *devices;
    guard *gate;
    stream streams[EVENT_STREAMS_MAX];
    size_t stream_count;
    int64_t update_at_ms;
    uint64_t woken_for; /* the cache's last change when the streams were last woken */

    pthread_mutex_t lock; /* guards the rest; no other is taken under it */
    struct {
        char *json;
        uint64_t number;
    } notices[NOTICE_KINDS];
    bool has_new_notice;
};

event_streams *events_new(http_server *server, device_cache *devices, guard *gate)
{
    event_streams *self = sicp_alloc(1, sizeof *self);
    self->server = server;
    self->devices = devices;
    self->gate = gate;
    pthread_mutex_init(&self->lock, NULL);
    return self;
}

void events_free(event_streams *self)
{
    for (size_t i = 0; i < NOTICE_KINDS; i++)
        free(self->notices[i].json);
    pthread_mutex_destroy(&self->lock);
    free(self);
}

void events_announce(event_streams *self, notice_kind kind, cJSON *json)
{
    char *text = json_finish(json);
    pthread_mutex_lock(&self->lock);
    char *old = self->notices[kind].json;
    bool differs = !old || strcmp(old, text) != 0;
    self->notices[kind].json = text;
    self->notices[kind].number += differs;
    self->has_new_notice |= differs;
    pthread_mutex_unlock(&self->lock);
    free(old);
    if (differs)
        http_server_ring(self->server);
}

static void add_event(sicp_text *text, const char *name, const char *json)
{
    sicp_text_add(text, "event: %s\ndata: %s\n\n", name, json);
}

static void add_notices(stream *self, sicp_text *text)
{
    event_streams *owner = self->owner;
    pthread_mutex_lock(&owner->lock);
    for (size_t i = 0; i < NOTICE_KINDS; i++) {
        if (self->notices_sent[i] != owner->notices[i].number)
            add_event(text, notice_names[i], owner->notices[i].json);
        self->notices_sent[i] = owner->notices[i].number;
    }
    pthread_mutex_unlock(&owner->lock);
}

static void add_devices(stream *self, sicp_text *text)
{
    const device_cache *devices = self->owner->devices;
    const cached_device *keys = device_cache_keys(devices);
    if (self->keys_sent != keys->change) {
        add_event(text, "keys", keys->json);
        self->keys_sent = keys->change;
        self->pass_at = 0;
    }
    while (self->sent != device_cache_last_change(devices) && text->length < BATCH_BYTES) {
        if (self->pass_at == 0)
            self->pass_covers = device_cache_last_change(devices);
        if (self->pass_at < device_cache_count(devices)) {
            const cached_device *item = device_cache_at(devices, self->pass_at++);
            if (item->change > self->sent)
                add_event(text, item->is_group ? "group" : "display", item->json);
            continue;
        }
        self->sent = self->pass_covers;
        self->pass_at = 0;
        if (!self->synced)
            add_event(text, "synced", "{}");
        self->synced = true;
    }
}

static bool read_stream(void *context, sicp_text *text)
{
    stream *self = context;
    if (!guard_still_admits(self->owner->gate, self->call))
        return false;
    add_notices(self, text);
    add_devices(self, text);
    int64_t now_ms = clock_ms();
    if (!text->length && now_ms >= self->ping_at_ms)
        add_event(text, "ping", "{}");
    if (text->length)
        self->ping_at_ms = now_ms + PING_AFTER_MS;
    return true;
}

static void close_stream(void *context)
{
    stream *self = context;
    self->call = NULL;
    self->owner->stream_count--;
}

void events_open_stream(event_streams *self, http_call *call)
{
    if (self->stream_count == EVENT_STREAMS_MAX) {
        http_refuse(call, HTTP_TOO_MANY, "%d event streams are open already; close a page", EVENT_STREAMS_MAX);
        return;
    }
    stream *place = self->streams;
    while (place->call)
        place++;
    *place = (stream){.owner = self, .call = call};
    self->stream_count++;
    device_cache_update(self->devices);
    /* nginx would hold the events back. */
    http_add_header(call, "X-Accel-Buffering", "no");
    http_answer_stream(call, "text/event-stream", &(http_stream){read_stream, close_stream, place});
}

bool events_have_readers(const event_streams *self)
{
    return self->stream_count > 0;
}

void events_wake_all(event_streams *self)
{
    for (const stream *at = self->streams; at < self->streams + EVENT_STREAMS_MAX; at++) {
        if (at->call)
            http_wake(at->call);
    }
}

static bool take_news(event_streams *self)
{
    pthread_mutex_lock(&self->lock);
    bool news = self->has_new_notice || self->woken_for != device_cache_last_change(self->devices);
    self->has_new_notice = false;
    pthread_mutex_unlock(&self->lock);
    self->woken_for = device_cache_last_change(self->devices);
    return news;
}

int64_t events_tend(event_streams *self, int64_t now_ms)
{
    if (!self->stream_count)
        return NEVER;
    if (now_ms >= self->update_at_ms && device_cache_is_stale(self->devices)) {
        device_cache_update(self->devices);
        self->update_at_ms = clock_ms() + UPDATE_EVERY_MS;
    }
    if (take_news(self))
        events_wake_all(self);

    int64_t due_ms = now_ms < self->update_at_ms ? self->update_at_ms : NEVER;
    for (const stream *at = self->streams; at < self->streams + EVENT_STREAMS_MAX; at++) {
        if (at->call && now_ms >= at->ping_at_ms)
            http_wake(at->call);
        else if (at->call)
            due_ms = earlier(due_ms, at->ping_at_ms);
    }
    return due_ms;
}
