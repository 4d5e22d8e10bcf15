#include "gateway/json/health.h"

#include "gateway/json/value.h"

#include <stdlib.h>

static void add_link(cJSON *links, const link_health *health)
{
    const link_counters *counters = &health->counters;
    cJSON *json = cJSON_AddObjectToObject(links, health->name);
    cJSON_AddBoolToObject(json, "connected", counters->open);
    cJSON_AddBoolToObject(json, "stuck", health->stuck);
    cJSON_AddNumberToObject(json, "exchanges", (double)counters->exchanges);
    cJSON_AddNumberToObject(json, "timeouts", (double)counters->timeouts);
    cJSON_AddNumberToObject(json, "bad_frames", (double)counters->bad_frames);
    cJSON_AddNumberToObject(json, "reconnects", (double)counters->reconnects);
    cJSON_AddNumberToObject(json, "latency_ms", (double)counters->latency_us / 1000);
    cJSON_AddNumberToObject(json, "gap_ms", counters->gap_ms);
    cJSON_AddNumberToObject(json, "queue_depth", (double)health->queue_depth);
}

cJSON *json_health(const fleet *model, uint64_t results_dropped)
{
    fleet_health health = fleet_get_health(model);
    cJSON *json = cJSON_CreateObject();
    json_add_text(json, "status", health.stuck ? "stuck" : "ok");
    json_add_text(json, "version", SICP2MQTT_VERSION);
    cJSON_AddNumberToObject(json, "uptime_s", (double)health.uptime_s);
    cJSON_AddNumberToObject(json, "results_dropped", (double)results_dropped);
    cJSON *links = cJSON_AddObjectToObject(json, "links");
    for (size_t i = 0; i < health.link_count; i++)
        add_link(links, &health.links[i]);
    free(health.links);
    return json;
}
