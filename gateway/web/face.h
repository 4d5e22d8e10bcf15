/* What the handlers of the routes share. Other folders use web.h. */
#pragma once

#include "gateway/base/thread.h"
#include "gateway/web/access/guard.h"
#include "gateway/web/events/events.h"
#include "gateway/web/http/server.h"
#include "gateway/web/setup/scanner.h"
#include "gateway/web/watch/history.h"
#include "gateway/web/web.h"

/* Runs without the fleet's lock. It answers the call, at once or later from any thread. */
typedef void web_handler(web_face *web, http_call *call);

/* A call that waits for the thread that owns the fleet. */
typedef struct owner_call {
    struct owner_call *next;
    web_handler *handler;
    http_call *call;
} owner_call;

struct web_face {
    fleet *model;
    web_host host;
    http_server *server;
    thread runner;
    int64_t started_date_ms;
    guard *guard;
    device_cache *devices;
    event_streams *events;
    scanner *scanner;
    bool fleet_is_broken;   /* the owner's own */
    bool server_has_closed; /* the runner's own, until it has been joined */

    /* Under the fleet's lock. */
    owner_call *owner_calls; /* oldest first */
    size_t waiting_commands;
    history *history;
    uint64_t result_counts[RESULT_QUEUE_FULL + 1];
    uint64_t reload_count;
    bool stopping;
};

/* The body as a JSON object. If it is none, answers the call and returns NULL. */
cJSON *web_read_object(http_call *call);

/* With the fleet's lock held. If the call's key names none, they answer the call and return NULL. */
const device *web_find_display(const web_face *web, http_call *call);
const device *web_find_group(const web_face *web, http_call *call);

/* Only for a handler of a route with ROUTE_ON_OWNER. Takes `settings`, and makes them the fleet's. Returns false if the
 * process lacks the resources for them; the gateway then stops. */
bool web_reload(web_face *web, config *settings);
