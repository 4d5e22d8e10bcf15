#include "discovery/discovery.h"

#include "discovery/ids.h"
#include "discovery/levels.h"
#include "discovery/property.h"

#include <stdlib.h>
#include <string.h>

static const char topic_ending[] = "/config";

char *discovery_topic(const char *prefix, const char *base_topic, const char *key)
{
    char *id = discovery_device_id(base_topic, key);
    char *topic = sicp_format("%s/device/%s%s", prefix, id, topic_ending);
    free(id);
    return topic;
}

/* In a device's id no single dash stands before a small letter, so no other device has this topic. */
char *discovery_part_topic(const char *main_topic, discovery_part part)
{
    static const char *const suffixes[DISCOVERY_PART_COUNT] = {"", "-time"};
    int length = (int)(strlen(main_topic) - strlen(topic_ending));
    return sicp_format("%.*s%s%s", length, main_topic, suffixes[part], topic_ending);
}

/* These speak of a display that is out of reach too, so they are available while the gateway is. Returns NULL where a
 * user's dialect has a property of that name. */
static cJSON *put_fault_entity(cJSON *entities, const discovery_device *device, discovery_entity named,
                               const char *name, const char *icon, const char *level)
{
    if (sicp_exposure_find(device->exposure, named.property))
        return NULL;
    cJSON *entity = put_entity(entities, device, named);
    put_text(entity, "name", name);
    put_text(entity, "ic", icon);
    put_text(entity, "ent_cat", "diagnostic");
    put_topic(entity, "stat_t", device, level);
    put_gateway_availability(entity, device);
    return entity;
}

static void put_faults(cJSON *entities, const discovery_device *device)
{
    cJSON *event = put_fault_entity(entities, device, (discovery_entity){"event", "failure"}, "Failed command",
                                    "mdi:alert", LEVEL_FAILURE);
    if (event)
        put_list(event, "evt_typ", device->error_codes, device->error_code_count);
    put_fault_entity(entities, device, (discovery_entity){"sensor", "last_failure"}, "Last failure",
                     "mdi:message-alert", LEVEL_LAST_FAILURE);
    if (!device->members)
        put_fault_entity(entities, device, (discovery_entity){"sensor", "offline_reason"}, "Offline reason", "mdi:lan",
                         LEVEL_OFFLINE_REASON);
}

char *discovery_message(const discovery_device *device, discovery_part part, const discovery_entity *removed,
                        size_t removed_count)
{
    cJSON *message = message_begin(device, part);
    put_device_availability(message, device);
    cJSON *entities = put_object(message, "cmps");
    for (size_t i = 0; i < device->exposure->count; i++)
        put_property(entities, device, &device->exposure->items[i], part);
    if (part == DISCOVERY_PART_MAIN)
        put_faults(entities, device);
    if (!entities->child) {
        cJSON_Delete(message);
        return NULL;
    }
    for (size_t i = 0; i < removed_count; i++) {
        if (discovery_part_of(removed[i].platform) == part)
            put_removal(entities, removed[i]);
    }
    return message_finish(message);
}
