#include "gateway/web/routes.h"

#include "gateway/web/api/commands.h"
#include "gateway/web/api/devices.h"
#include "gateway/web/api/gateway.h"
#include "gateway/web/api/session.h"
#include "gateway/web/files.h"
#include "gateway/web/http/path.h"
#include "gateway/web/setup/added_displays.h"
#include "gateway/web/setup/report_download.h"
#include "gateway/web/setup/scan_routes.h"
#include "gateway/web/watch/frames.h"
#include "gateway/web/watch/metrics.h"

#include <stdlib.h>
#include <string.h>

enum {
    ROUTE_PUBLIC = 1,   /* needs no login */
    ROUTE_ON_OWNER = 2, /* runs on the thread that owns the fleet, so it may wait for the disk and reload the fleet */
};

typedef struct {
    const char *method;
    const char *pattern; /* a star stands for the key */
    web_handler *handler;
    unsigned flags;
} route;

static const route routes[] = {
    {"GET", "/api/session", session_get, ROUTE_PUBLIC},
    {"POST", "/api/session", session_log_in, ROUTE_PUBLIC},
    {"DELETE", "/api/session", session_log_out, ROUTE_PUBLIC},
    {"GET", "/api/openapi.yaml", files_get_openapi, ROUTE_PUBLIC},
    {"GET", "/metrics", metrics_get, 0},
    {"GET", "/api/gateway", gateway_get, 0},
    {"GET", "/api/events", gateway_follow_events, 0},
    {"GET", "/api/displays", devices_list_displays, 0},
    {"GET", "/api/displays/*", devices_get_display, 0},
    {"POST", "/api/displays/*/set", commands_set_display, 0},
    {"POST", "/api/displays/*/get", commands_refresh_display, 0},
    {"GET", "/api/displays/*/history", devices_get_history, 0},
    {"GET", "/api/displays/*/frames", frames_get, 0},
    {"GET", "/api/groups", devices_list_groups, 0},
    {"GET", "/api/groups/*", devices_get_group, 0},
    {"POST", "/api/groups/*/set", commands_set_group, 0},
    {"POST", "/api/displays", added_displays_add, ROUTE_ON_OWNER},
    {"PUT", "/api/displays/*", added_displays_edit, ROUTE_ON_OWNER},
    {"DELETE", "/api/displays/*", added_displays_remove, ROUTE_ON_OWNER},
    {"GET", "/api/displays/*/report", report_download, 0},
    {"GET", "/api/ports", scan_list_ports, ROUTE_ON_OWNER},
    {"GET", "/api/scan", scan_get, 0},
    {"POST", "/api/scan", scan_start, ROUTE_ON_OWNER},
    {"DELETE", "/api/scan", scan_stop, ROUTE_ON_OWNER},
};

static const route page_route = {"GET", "/", files_get_page, ROUTE_PUBLIC};

static bool is_for_page(const http_call *call)
{
    return strncmp(call->path, "/api/", strlen("/api/")) != 0 && strcmp(call->path, "/metrics") != 0;
}

/* Answers the call, and returns NULL, if there is no such route. */
static const route *find_route(http_call *call)
{
    const char *method = strcmp(call->method, "HEAD") == 0 ? "GET" : call->method;
    const route *first = is_for_page(call) ? &page_route : routes;
    const route *end = is_for_page(call) ? first + 1 : routes + SICP_COUNT(routes);
    sicp_text allowed = {0};
    const route *found = NULL;
    for (const route *at = first; at < end && !found; at++) {
        free(call->key);
        call->key = NULL;
        if (at != &page_route && !path_matches(at->pattern, call->path, &call->key))
            continue;
        sicp_text_join(&allowed, ", ", at->method);
        found = strcmp(at->method, method) == 0 ? at : NULL;
    }
    if (!found && allowed.length) {
        http_add_header(call, "Allow", "%s", sicp_text_get(&allowed));
        http_refuse(call, HTTP_WRONG_METHOD, "%.100s takes %s", call->path, sicp_text_get(&allowed));
    } else if (!found) {
        http_refuse(call, HTTP_NOT_FOUND, "there is nothing at %.100s; /api/openapi.yaml lists the paths", call->path);
    }
    sicp_text_free(&allowed);
    return found;
}

static void hand_to_owner(web_face *web, web_handler *handler, http_call *call)
{
    fleet_lock(web->model);
    owner_call **end = &web->owner_calls;
    while (*end)
        end = &(*end)->next;
    if (web->stopping) {
        http_refuse(call, HTTP_STOPPING, "the gateway is stopping");
    } else {
        *end = sicp_alloc(1, sizeof **end);
        **end = (owner_call){NULL, handler, call};
        web->host.wake_owner(web->host.context);
    }
    fleet_unlock(web->model);
}

static void dispatch(void *context, http_call *call)
{
    const route *found = find_route(call);
    if (!found)
        return;
    if (!call->logged_in && !(found->flags & ROUTE_PUBLIC))
        http_refuse(call, HTTP_UNAUTHORIZED, "log in, or send http.token as \"Authorization: Bearer TOKEN\"");
    else if (call->body_too_large)
        http_refuse(call, HTTP_TOO_LARGE, "the body is larger than %d KiB", HTTP_BODY_MAX / 1024);
    else if (found->flags & ROUTE_ON_OWNER)
        hand_to_owner(context, found->handler, call);
    else
        found->handler(context, call);
}

void routes_serve(void *context, http_call *call)
{
    const web_face *web = context;
    /* A link on another site may lead to the page, whose files are the same for everybody. */
    if (!guard_check_address(web->guard, call))
        return;
    if (is_for_page(call))
        dispatch(context, call);
    else if (guard_check_sender(web->guard, call))
        guard_identify(web->guard, call, dispatch);
}
