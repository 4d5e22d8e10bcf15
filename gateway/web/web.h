/* The web face of a fleet: the console's page, its API, its events and the metrics. It has a thread of its own. */
#pragma once

#include "gateway/fleet/fleet.h"

typedef struct web_face web_face;

/* What the console needs of the process around it. */
typedef struct {
    /* Called with the fleet's lock held. `why_not` is empty until an attempt has failed. */
    bool (*broker_is_connected)(void *context, sicp_error *why_not);
    /* Called on any thread. Has the thread that owns the fleet call web_attend soon. */
    void (*wake_owner)(void *context);
    void *context;
} web_host;

/* The thread that owns the fleet calls these, without its lock. */

/* Opens the port of `http.listen`. Returns NULL, having logged why, if it cannot. */
web_face *web_new(fleet *model, const web_host *host);
/* Starts to answer. False, having logged why, if the process lacks the resources. */
bool web_start(web_face *self);
/* Serves the requests that change the configuration. False if that left the fleet only fit to be stopped. */
bool web_attend(web_face *self);
/* False, having logged why, if the change needs a restart rather than a reload. Either may have no console. */
bool web_can_reload(const config *running, const config *settings);
/* After fleet_stop: sends the last results. False if a thread has not ended by `deadline_ms`. */
bool web_stop(web_face *self, int64_t deadline_ms);
/* After fleet_free. */
void web_free(web_face *self);
