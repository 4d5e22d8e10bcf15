#include "gateway/mqtt/summary_topics.h"

#include "discovery/levels.h"
#include "gateway/fleet/snapshot.h"
#include "gateway/json/value.h"

#include <stdlib.h>
#include <time.h>

enum {
    NAMES_MAX = 50,    /* in each list of the details, which must fit any broker */
    CLOCK_STEP_S = 60, /* a smaller difference is drift */
};

typedef struct {
    size_t online, offline, on;
    size_t unheard; /* neither online nor offline yet */
} display_counts;

static void write_level(const topic_writer *to, const char *level, char *payload)
{
    topic_retain(to, topic_of(to->base_topic, GATEWAY_KEY, level), payload);
}

static void add_name(cJSON *names, const char *name)
{
    if (cJSON_GetArraySize(names) < NAMES_MAX)
        cJSON_AddItemToArray(names, cJSON_CreateString(name));
}

static display_counts count_displays(const fleet *model, cJSON *offline_keys)
{
    display_counts counts = {0};
    for (size_t i = 0; i < fleet_count(model); i++) {
        const device *display = fleet_at(model, i);
        const display_view *view = &display->view;
        if (display->group)
            continue;
        if (display->seen && view->online) {
            counts.online++;
            counts.on += device_is_on(display);
        } else if (display->seen && view->settled) {
            counts.offline++;
            add_name(offline_keys, display->key);
        } else {
            counts.unheard++;
        }
    }
    return counts;
}

/* A Raspberry Pi starts with a wrong date, so the start is worked out anew once the clock has been set. */
static void write_start(const topic_writer *to, int64_t uptime_s, int64_t *started_s)
{
    int64_t by_the_clock = (int64_t)time(NULL) - uptime_s;
    if (llabs(by_the_clock - *started_s) > CLOCK_STEP_S)
        *started_s = by_the_clock;
    time_t started = (time_t)*started_s;
    struct tm parts;
    char text[sizeof "2026-12-22T06:30:00Z"];
    if (gmtime_r(&started, &parts) && strftime(text, sizeof text, "%Y-%m-%dT%H:%M:%SZ", &parts))
        write_level(to, LEVEL_STARTED, sicp_copy(text));
}

void summary_topics_write(const topic_writer *to, const fleet *model, int64_t *started_s)
{
    cJSON *details = cJSON_CreateObject();
    display_counts counts = count_displays(model, cJSON_AddArrayToObject(details, "offline"));
    cJSON *stuck_links = cJSON_AddArrayToObject(details, "stuck_links");
    fleet_health health = fleet_get_health(model);
    for (size_t i = 0; i < health.link_count; i++) {
        if (health.links[i].stuck)
            add_name(stuck_links, health.links[i].name);
    }
    free(health.links);

    write_level(to, LEVEL_VERSION, sicp_copy(SICP2MQTT_VERSION));
    write_start(to, health.uptime_s, started_s);
    write_level(to, LEVEL_DISPLAYS_ONLINE, sicp_format("%zu", counts.online));
    write_level(to, LEVEL_DISPLAYS_OFFLINE, sicp_format("%zu", counts.offline));
    write_level(to, LEVEL_DISPLAYS_ON, sicp_format("%zu", counts.on));
    /* A restart must not end a problem for the moment that it takes to find it again. */
    bool problem = counts.offline || health.stuck;
    if (problem || !counts.unheard) {
        write_level(to, LEVEL_PROBLEM_DETAILS, json_finish(details));
        write_level(to, LEVEL_PROBLEM, sicp_copy(problem ? "ON" : "OFF"));
    } else {
        cJSON_Delete(details);
    }
}
