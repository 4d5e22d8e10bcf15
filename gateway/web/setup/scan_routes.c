#include "gateway/web/setup/scan_routes.h"

#include "gateway/base/clock.h"
#include "gateway/json/value.h"
#include "gateway/scan/networks.h"
#include "gateway/scan/ports.h"
#include "gateway/web/access/links.h"
#include "gateway/web/setup/members.h"

#include <stdio.h>

enum {
    STOP_WITHIN_MS = 1000
};

static const member_rule order_rules[] = {
    {"target", MEMBER_TEXT, true},
    {"port", MEMBER_INTEGER, false},
    {"ids", MEMBER_TEXT, false},
    {"baud", MEMBER_INTEGER, false},
};

static void add_serial_ports(cJSON *list, fleet *model, sicp_arena *arena)
{
    fleet_lock(model);
    place_set in_use = scanner_places_in_use(model);
    fleet_unlock(model);
    size_t count = 0;
    const serial_port *ports = ports_list(arena, &count);
    for (const serial_port *port = ports; port < ports + count; port++) {
        cJSON *json = cJSON_CreateObject();
        json_add_text(json, "path", port->path);
        json_add_text(json, "description", port->description);
        cJSON_AddBoolToObject(json, "in_use", place_set_has(&in_use, &(link_address){.name = port->path}));
        cJSON_AddItemToArray(list, json);
    }
    place_set_free(&in_use);
}

void scan_list_ports(web_face *web, http_call *call)
{
    sicp_arena arena = {0};
    cJSON *json = cJSON_CreateObject();
    add_serial_ports(cJSON_AddArrayToObject(json, "serial"), web->model, &arena);
    size_t count = 0;
    const char **networks = networks_list(&arena, &count);
    cJSON_AddItemToObject(json, "networks", cJSON_CreateStringArray(networks, (int)count));
    sicp_arena_free(&arena);
    http_answer_json(call, HTTP_OK, json);
}

static void answer_with_scan(const web_face *web, http_call *call, unsigned status)
{
    fleet_lock(web->model);
    cJSON *json = scanner_json(web->scanner);
    fleet_unlock(web->model);
    http_answer_json(call, status, json);
}

void scan_get(web_face *web, http_call *call)
{
    answer_with_scan(web, call, HTTP_OK);
}

static bool read_baud(const cJSON *given, int *baud, sicp_error *error)
{
    char text[16];
    snprintf(text, sizeof text, "%d", given->valueint);
    return link_baud_parse(text, baud, error);
}

static bool read_order(cJSON *body, scan_order *order, id_set *ids, sicp_error *error)
{
    if (!members_check(body, order_rules, SICP_COUNT(order_rules), error))
        return false;
    const cJSON *port = cJSON_GetObjectItemCaseSensitive(body, "port");
    const cJSON *baud = cJSON_GetObjectItemCaseSensitive(body, "baud");
    const char *id_text = json_get_text(body, "ids");
    if (port && (port->valueint < 1 || port->valueint > UINT16_MAX))
        return sicp_fail(error, "port must be a number from 1 to %d", UINT16_MAX);
    order->target = sicp_trim(cJSON_GetObjectItemCaseSensitive(body, "target")->valuestring);
    order->targets.port = port ? port->valueint : 0;
    order->ids = id_text ? ids : NULL;
    if (!sicp_is_printable(order->target))
        return sicp_fail(error, "target must be printable text");
    return (!baud || read_baud(baud, &order->baud, error)) && (!id_text || id_set_parse(id_text, ids, error)) &&
           scan_targets_add(&order->targets, order->target, error);
}

static bool are_allowed(const scan_targets *targets, sicp_error *error)
{
    for (size_t i = 0; i < targets->count; i++) {
        if (!link_is_allowed(&targets->links[i].address, error))
            return false;
    }
    return true;
}

void scan_start(web_face *web, http_call *call)
{
    cJSON *body = web_read_object(call);
    if (!body)
        return;
    scan_order order = {0};
    id_set ids = {0};
    sicp_error error;
    if (!read_order(body, &order, &ids, &error))
        http_refuse(call, HTTP_INVALID, "%s", error.message);
    else if (!are_allowed(&order.targets, &error))
        http_refuse(call, HTTP_FORBIDDEN, "%s", error.message);
    else if (!scanner_start(web->scanner, &order, &error))
        http_refuse(call, HTTP_CONFLICT, "%s", error.message);
    else
        answer_with_scan(web, call, HTTP_ACCEPTED);
    scan_targets_free(&order.targets);
    cJSON_Delete(body);
}

void scan_stop(web_face *web, http_call *call)
{
    scanner_stop(web->scanner, clock_ms() + STOP_WITHIN_MS);
    answer_with_scan(web, call, HTTP_OK);
}
