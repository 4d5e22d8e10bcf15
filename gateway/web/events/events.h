/* The streams of server-sent events. Nothing is queued for a reader: each stream knows the last change that it has been
 * sent, so a slow one gets only the newest state, and costs no more memory than a quick one. */
#pragma once

#include "gateway/web/access/guard.h"
#include "gateway/web/events/device_cache.h"
#include "gateway/web/http/server.h"

enum {
    EVENT_STREAMS_MAX = 32
};

typedef struct event_streams event_streams;

/* The events that are about no device. */
typedef enum {
    NOTICE_GATEWAY,
    NOTICE_SCAN,
    NOTICE_KINDS,
} notice_kind;

event_streams *events_new(http_server *server, device_cache *devices, guard *gate);
/* After the server has been freed. */
void events_free(event_streams *self);

/* From any thread, with any lock. Takes `json`, which replaces the last notice of its kind, and is sent if it differs.
 */
void events_announce(event_streams *self, notice_kind kind, cJSON *json);

/* ---- On the server's thread, without the fleet's lock. ---- */

/* Answers the call. */
void events_open_stream(event_streams *self, http_call *call);
bool events_have_readers(const event_streams *self);
/* Has each stream look for news, and check that its reader is still logged in. */
void events_wake_all(event_streams *self);
/* Wakes the streams if there is reason to. Returns when to call it again, unless the server's bell rings first. */
int64_t events_tend(event_streams *self, int64_t now_ms);
