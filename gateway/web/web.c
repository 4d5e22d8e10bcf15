/* The face's life, its thread, and what it does with the fleet's news. */
#include "gateway/base/clock.h"
#include "gateway/web/api/gateway.h"
#include "gateway/web/routes.h"

#include <errno.h>
#include <stdlib.h>
#include <string.h>

enum {
    GATEWAY_CHECK_MS = 1000,
    BROKER_PATIENCE_MS = 3000,
    CLOSE_WITHIN_MS = 500,
};

static void on_view(void *context, const device *display, bool refreshed)
{
    (void)refreshed;
    web_face *self = context;
    if (device_cache_note_view(self->devices, display))
        http_server_ring(self->server);
}

static void on_result(void *context, const command_result *result)
{
    web_face *self = context;
    if (result->code < SICP_COUNT(self->result_counts))
        self->result_counts[result->code]++;
}

static void on_reload(void *context, const config *before)
{
    web_face *self = context;
    self->reload_count++;
    history_note_reload(self->history);
    guard_note_reload(self->guard, before);
    device_cache_note_reload(self->devices);
    scanner_announce(self->scanner);
    http_server_ring(self->server);
}

web_face *web_new(fleet *model, const web_host *host)
{
    const http_config *http = &fleet_settings(model)->http;
    web_face *self = sicp_alloc(1, sizeof *self);
    *self = (web_face){.model = model, .host = *host, .started_date_ms = clock_date_ms()};
    sicp_error error;
    self->server = http_server_new(http->host, http->port, routes_serve, self, &error);
    if (!self->server) {
        log_error("%s", error.message);
        free(self);
        return NULL;
    }
    self->guard = guard_new(model);
    self->devices = device_cache_new(model);
    self->events = events_new(self->server, self->devices, self->guard);
    self->scanner = scanner_new(model, self->events);
    fleet_lock(model);
    self->history = history_new(model, clock_ms());
    fleet_listen(
        model, &(fleet_listener){.on_view = on_view, .on_result = on_result, .on_reload = on_reload, .context = self});
    fleet_unlock(model);
    return self;
}

/* The displays wait for what the broker remembers of them, but not if it is away. */
static void work_without_broker(web_face *self, bool out_of_patience)
{
    sicp_error why_not;
    fleet_lock(self->model);
    if (!self->host.broker_is_connected(self->host.context, &why_not) && (*why_not.message || out_of_patience))
        fleet_start_work_early(self->model);
    fleet_unlock(self->model);
}

static int64_t tend_history(web_face *self, int64_t now_ms)
{
    fleet_lock(self->model);
    int64_t due_ms = history_tend(self->history, now_ms);
    fleet_unlock(self->model);
    return due_ms;
}

static bool is_stopping(web_face *self)
{
    fleet_lock(self->model);
    bool stopping = self->stopping;
    fleet_unlock(self->model);
    return stopping;
}

static void run(void *context)
{
    web_face *self = context;
    int64_t patience_ms = clock_ms() + BROKER_PATIENCE_MS;
    int64_t check_ms = 0;
    while (!is_stopping(self)) {
        int64_t now_ms = clock_ms();
        if (now_ms >= check_ms) {
            work_without_broker(self, now_ms >= patience_ms);
            if (events_have_readers(self->events))
                gateway_announce(self);
            check_ms = earlier(now_ms + GATEWAY_CHECK_MS, tend_history(self, now_ms));
        }
        http_server_wait(self->server, earlier(check_ms, events_tend(self->events, now_ms)));
        http_server_serve(self->server);
    }
    self->server_has_closed = http_server_close(self->server, clock_ms() + CLOSE_WITHIN_MS);
}

bool web_start(web_face *self)
{
    if (!thread_start(&self->runner, run, self)) {
        log_error("cannot start a thread: %s", strerror(errno));
        return false;
    }
    const char *host = fleet_settings(self->model)->http.host;
    bool bracketed = strchr(host, ':') != NULL;
    log_info("the console is at http://%s%s%s:%d/", bracketed ? "[" : "", host, bracketed ? "]" : "",
             http_server_port(self->server));
    return true;
}

static owner_call *take_owner_calls(web_face *self)
{
    fleet_lock(self->model);
    owner_call *taken = self->owner_calls;
    self->owner_calls = NULL;
    fleet_unlock(self->model);
    return taken;
}

static void serve_owner_calls(web_face *self, bool stopping)
{
    for (owner_call *next = NULL, *at = take_owner_calls(self); at; at = next) {
        next = at->next;
        if (stopping || self->fleet_is_broken)
            http_refuse(at->call, HTTP_STOPPING, "the gateway is stopping");
        else
            at->handler(self, at->call);
        free(at);
    }
}

bool web_attend(web_face *self)
{
    serve_owner_calls(self, false);
    return !self->fleet_is_broken;
}

bool web_can_reload(const config *running, const config *settings)
{
    const http_config *old = &running->http;
    const http_config *new = &settings->http;
    if (old->host && new->host ? strcmp(old->host, new->host) == 0 && old->port == new->port : old->host == new->host)
        return true;
    log_error("a new http.listen needs a restart; the old configuration stays");
    return false;
}

bool web_stop(web_face *self, int64_t deadline_ms)
{
    fleet_lock(self->model);
    self->stopping = true;
    fleet_unlock(self->model);
    serve_owner_calls(self, true);
    http_server_ring(self->server);
    if (!scanner_stop(self->scanner, deadline_ms))
        return false;
    return !self->runner.running || (thread_join(&self->runner, deadline_ms) && self->server_has_closed);
}

void web_free(web_face *self)
{
    http_server_free(self->server);
    scanner_free(self->scanner);
    events_free(self->events);
    device_cache_free(self->devices);
    history_free(self->history);
    guard_free(self->guard);
    free(self);
}
