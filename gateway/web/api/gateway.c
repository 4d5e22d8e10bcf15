#include "gateway/web/api/gateway.h"

#include "gateway/config/added_file.h"
#include "gateway/json/value.h"

#include <stdlib.h>

static void add_broker(cJSON *json, const web_face *web)
{
    sicp_error why_not;
    bool connected = web->host.broker_is_connected(web->host.context, &why_not);
    cJSON *broker = cJSON_AddObjectToObject(json, "broker");
    json_add_text(broker, "server", fleet_settings(web->model)->mqtt.server);
    cJSON_AddBoolToObject(broker, "connected", connected);
    json_add_text(broker, "error", connected || !*why_not.message ? NULL : why_not.message);
}

static cJSON *describe(const web_face *web)
{
    cJSON *json = cJSON_CreateObject();
    json_add_text(json, "version", SICP2MQTT_VERSION);
    cJSON_AddNumberToObject(json, "started", (double)web->started_date_ms);

    fleet_lock(web->model);
    const config *settings = fleet_settings(web->model);
    json_add_text(json, "base_topic", settings->mqtt.base_topic);
    cJSON_AddBoolToObject(json, "homeassistant", settings->homeassistant);
    add_broker(json, web);
    cJSON *dialects = cJSON_AddArrayToObject(json, "dialects");
    for (size_t i = 0; i < sicp_catalog_count(settings->catalog); i++)
        cJSON_AddItemToArray(dialects, cJSON_CreateString(sicp_catalog_at(settings->catalog, i)->name));
    char *data_dir = settings->data_dir ? sicp_copy(settings->data_dir) : NULL;
    fleet_unlock(web->model);

    /* This asks the disk, so it must not hold the lock. */
    sicp_error error;
    json_add_text(json, "cannot_add",
                  added_file_is_writable(&(config){.data_dir = data_dir}, &error) ? NULL : error.message);
    free(data_dir);
    return json;
}

void gateway_get(web_face *web, http_call *call)
{
    http_answer_json(call, HTTP_OK, describe(web));
}

void gateway_announce(web_face *web)
{
    events_announce(web->events, NOTICE_GATEWAY, describe(web));
}

void gateway_follow_events(web_face *web, http_call *call)
{
    gateway_announce(web);
    events_open_stream(web->events, call);
}
