/* BASE/bridge/health. */
#include "gateway/bridge/json.h"
#include "gateway/bridge/site.h"

bool health_is_good(const site *s)
{
    for (const station *at = s->stations; at; at = at->next) {
        if (worker_get_health(at->worker).stuck)
            return false;
    }
    return true;
}

static void add_link(cJSON *links, const station *at)
{
    worker_health health = worker_get_health(at->worker);
    const link_counters *counters = &health.counters;
    cJSON *json = cJSON_AddObjectToObject(links, at->link->address.name);
    cJSON_AddBoolToObject(json, "connected", counters->open);
    cJSON_AddBoolToObject(json, "stuck", health.stuck);
    cJSON_AddNumberToObject(json, "exchanges", (double)counters->exchanges);
    cJSON_AddNumberToObject(json, "timeouts", (double)counters->timeouts);
    cJSON_AddNumberToObject(json, "bad_frames", (double)counters->bad_frames);
    cJSON_AddNumberToObject(json, "reconnects", (double)counters->reconnects);
    cJSON_AddNumberToObject(json, "latency_ms", (double)counters->latency_us / 1000);
    cJSON_AddNumberToObject(json, "gap_ms", counters->gap_ms);
    cJSON_AddNumberToObject(json, "queue_depth", (double)health.queue_depth);
}

message *health_message(const site *s)
{
    int64_t uptime_s = (clock_ms() - s->started_ms) / 1000;
    cJSON *json = cJSON_CreateObject();
    json_add_text(json, "status", health_is_good(s) ? "ok" : "stuck");
    json_add_text(json, "version", SICP2MQTT_VERSION);
    cJSON_AddNumberToObject(json, "uptime_s", (double)uptime_s);
    cJSON_AddNumberToObject(json, "results_dropped", (double)s->results_dropped);
    cJSON *links = cJSON_AddObjectToObject(json, "links");
    for (const station *at = s->stations; at; at = at->next) {
        if (at->devices)
            add_link(links, at);
    }
    return message_new(site_topic(s, "bridge", "health"), json_finish(json), false);
}
