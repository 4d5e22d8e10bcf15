/* The gateway's own device: the fleet in figures, and its links' counters. */
#include "discovery/levels.h"
#include "discovery/message.h"

#include <stdlib.h>

typedef struct {
    cJSON *entities;
    const discovery_device *device;
} gateway_message;

static cJSON *add(const gateway_message *to, const char *platform, const char *id, const char *name)
{
    cJSON *entity = put_entity(to->entities, to->device, (discovery_entity){platform, id});
    put_text(entity, "name", name);
    put_gateway_availability(entity, to->device);
    return entity;
}

static cJSON *add_detail(const gateway_message *to, const char *id, const char *name, const char *level)
{
    cJSON *entity = add(to, "sensor", id, name);
    put_text(entity, "ent_cat", "diagnostic");
    put_topic(entity, "stat_t", to->device, level);
    return entity;
}

/* It alone has no availability, so that it can say that the gateway is offline. */
static void add_connection(const gateway_message *to)
{
    cJSON *entity = put_entity(to->entities, to->device, (discovery_entity){"binary_sensor", "state"});
    put_text(entity, "name", "Connection");
    put_text(entity, "dev_cla", "connectivity");
    put_text(entity, "ent_cat", "diagnostic");
    put_topic(entity, "stat_t", to->device, "state");
    put_text(entity, "pl_on", "online");
    put_text(entity, "pl_off", "offline");
}

static void add_count(const gateway_message *to, const char *id, const char *name, const char *icon, const char *level)
{
    cJSON *entity = add(to, "sensor", id, name);
    put_text(entity, "ic", icon);
    put_text(entity, "stat_cla", "measurement");
    put_number(entity, "sug_dsp_prc", 0);
    put_topic(entity, "stat_t", to->device, level);
}

static void add_problem(const gateway_message *to)
{
    cJSON *entity = add(to, "binary_sensor", "problem", "Problem");
    put_text(entity, "dev_cla", "problem");
    put_topic(entity, "stat_t", to->device, LEVEL_PROBLEM);
    put_topic(entity, "json_attr_t", to->device, LEVEL_PROBLEM_DETAILS);
}

static void add_refresh(const gateway_message *to)
{
    cJSON *entity = add(to, "button", "refresh", "Read everything again");
    put_text(entity, "ic", "mdi:refresh");
    put_topic(entity, "cmd_t", to->device, LEVEL_REFRESH);
}

/* Sums, since a fleet on a LAN has a link for each display. They read the health message, so they cost no other. */
static void add_link_counter(const gateway_message *to, const char *counter, const char *name)
{
    cJSON *entity = add_detail(to, counter, name, "health");
    put_text(entity, "ic", "mdi:counter");
    put_text(entity, "stat_cla", "total_increasing");
    put_number(entity, "sug_dsp_prc", 0);
    put_and_free(entity, "val_tpl", sicp_format("{{value_json.links.values()|sum(attribute='%s')}}", counter));
    put_disabled(entity);
}

char *discovery_gateway_message(const char *base_topic, int release)
{
    char *name = sicp_format("Display gateway (%s)", base_topic);
    const discovery_device device = {.base_topic = base_topic,
                                     .key = GATEWAY_KEY,
                                     .name = name,
                                     .maker = "sicp2mqtt",
                                     .model = "Gateway",
                                     .firmware = SICP2MQTT_VERSION,
                                     .release = release};
    cJSON *message = message_begin(&device, DISCOVERY_PART_MAIN);
    const gateway_message to = {put_object(message, "cmps"), &device};
    add_connection(&to);
    add_count(&to, "displays_online", "Displays online", "mdi:lan-connect", LEVEL_DISPLAYS_ONLINE);
    add_count(&to, "displays_offline", "Displays offline", "mdi:lan-disconnect", LEVEL_DISPLAYS_OFFLINE);
    add_count(&to, "displays_on", "Displays turned on", "mdi:television", LEVEL_DISPLAYS_ON);
    add_problem(&to);
    add_refresh(&to);
    put_text(add_detail(&to, "version", "Version", LEVEL_VERSION), "ic", "mdi:tag-outline");
    put_text(add_detail(&to, "started", "Started", LEVEL_STARTED), "dev_cla", "timestamp");
    add_link_counter(&to, "exchanges", "Link exchanges");
    add_link_counter(&to, "timeouts", "Link time-outs");
    add_link_counter(&to, "bad_frames", "Link bad frames");
    add_link_counter(&to, "reconnects", "Link reconnections");
    free(name);
    return message_finish(message);
}
