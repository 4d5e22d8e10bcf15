#include "discovery/message.h"

#include "discovery/ids.h"
#include "discovery/levels.h"

#include <stdlib.h>
#include <string.h>

void put_text(cJSON *object, const char *key, const char *text)
{
    if (text && *text)
        sicp_require(cJSON_AddStringToObject(object, key, text));
}

void put_and_free(cJSON *object, const char *key, char *text)
{
    put_text(object, key, text);
    free(text);
}

void put_number(cJSON *object, const char *key, int number)
{
    sicp_require(cJSON_AddNumberToObject(object, key, number));
}

void put_list(cJSON *object, const char *key, const char *const *texts, size_t count)
{
    cJSON *list = sicp_require(cJSON_AddArrayToObject(object, key));
    for (size_t i = 0; i < count; i++)
        cJSON_AddItemToArray(list, sicp_require(cJSON_CreateString(texts[i])));
}

cJSON *put_object(cJSON *object, const char *key)
{
    return sicp_require(cJSON_AddObjectToObject(object, key));
}

void put_topic(cJSON *object, const char *key, const discovery_device *device, const char *level)
{
    put_and_free(object, key, sicp_format("%s/%s/%s", device->base_topic, device->key, level));
}

cJSON *put_entity(cJSON *entities, const discovery_device *device, discovery_entity named)
{
    cJSON *entity = put_object(entities, named.property);
    char *object_id = discovery_object_id(device->base_topic, device->key, named.property);
    put_text(entity, "p", named.platform);
    put_and_free(entity, "uniq_id", discovery_unique_id(device->base_topic, device->key, named.property));
    if (release_reaches(device->release, RELEASE_WITH_DEFAULT_ENTITY_ID))
        put_and_free(entity, "def_ent_id", sicp_format("%s.%s", named.platform, object_id));
    else
        put_text(entity, "obj_id", object_id);
    free(object_id);
    return entity;
}

void put_disabled(cJSON *entity)
{
    sicp_require(cJSON_AddFalseToObject(entity, "en"));
}

static cJSON *add_item(cJSON *list)
{
    cJSON *item = sicp_require(cJSON_CreateObject());
    cJSON_AddItemToArray(list, item);
    return item;
}

void put_gateway_availability(cJSON *object, const discovery_device *device)
{
    cJSON *list = sicp_require(cJSON_AddArrayToObject(object, "avty"));
    put_and_free(add_item(list), "t", sicp_format("%s/" GATEWAY_KEY "/state", device->base_topic));
}

void put_device_availability(cJSON *object, const discovery_device *device)
{
    put_gateway_availability(object, device);
    put_topic(add_item(cJSON_GetObjectItemCaseSensitive(object, "avty")), "t", device, "availability");
    put_text(object, "avty_mode", "all");
}

/* Any part may be the first to arrive, and Home Assistant takes an area only when it makes the device. */
cJSON *message_begin(const discovery_device *device, discovery_part part)
{
    cJSON *message = sicp_require(cJSON_CreateObject());
    cJSON *described = put_object(message, "dev");
    put_and_free(described, "ids", discovery_device_id(device->base_topic, device->key));
    put_text(described, "name", device->name);
    put_text(described, "sa", device->area);
    if (part == DISCOVERY_PART_MAIN) {
        put_text(described, "mf", device->maker);
        put_text(described, "mdl", device->members && !device->model ? "Group of displays" : device->model);
        put_text(described, "sw", device->firmware);
        put_text(described, "sn", device->serial_number);
    }
    if (part == DISCOVERY_PART_MAIN && strcmp(device->key, GATEWAY_KEY) != 0)
        put_and_free(described, "via_device", discovery_device_id(device->base_topic, GATEWAY_KEY));

    cJSON *origin = put_object(message, "o");
    put_text(origin, "name", "sicp2mqtt");
    put_text(origin, "sw", SICP2MQTT_VERSION);
    return message;
}

char *message_finish(cJSON *message)
{
    char *text = sicp_require(cJSON_PrintUnformatted(message));
    cJSON_Delete(message);
    return text;
}
