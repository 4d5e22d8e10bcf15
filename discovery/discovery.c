/* Keys are Home Assistant's abbreviations, and its defaults are left out, because a fleet retains hundreds of these.
 * That includes `qos`: it would hold for the state topics too, and let a command wait for a broker and run late. */
#include "discovery/discovery.h"

#include "discovery/ids.h"
#include "discovery/presentation.h"

#include <cJSON.h>
#include <stdlib.h>
#include <string.h>

static const char bridge_key[] = "bridge";

/* Home Assistant refuses a null, so what is not known is left out. */
static void put_text(cJSON *object, const char *key, const char *text)
{
    if (text && *text)
        sicp_require(cJSON_AddStringToObject(object, key, text));
}

static void put_and_free(cJSON *object, const char *key, char *text)
{
    put_text(object, key, text);
    free(text);
}

static void put_number(cJSON *object, const char *key, int number)
{
    sicp_require(cJSON_AddNumberToObject(object, key, number));
}

static cJSON *put_object(cJSON *object, const char *key)
{
    return sicp_require(cJSON_AddObjectToObject(object, key));
}

char *discovery_topic(const char *prefix, const char *base_topic, const char *key)
{
    char *id = discovery_device_id(base_topic, key);
    char *topic = sicp_format("%s/device/%s/config", prefix, id);
    free(id);
    return topic;
}

const char *discovery_platform(const sicp_exposed *exposed)
{
    const discovery_presentation *known = discovery_presentation_find(exposed->field->property);
    if (known && known->place == DISCOVERY_IDENTITY)
        return NULL;
    switch (exposed->field->type) {
    case SICP_TYPE_NUMBER:
        return exposed->writable ? "number" : "sensor";
    case SICP_TYPE_SWITCH:
        return exposed->writable ? "switch" : "binary_sensor";
    case SICP_TYPE_CHOICE:
        return exposed->writable ? "select" : "sensor";
    case SICP_TYPE_TEXT:
    case SICP_TYPE_SCHEDULE:
        return exposed->writable ? "text" : "sensor";
    case SICP_TYPE_ACTION:
        return exposed->option_count ? "select" : "button";
    default:
        break;
    }
    return NULL;
}

static cJSON *put_entity(cJSON *entities, const char *base_topic, const char *key, discovery_entity named)
{
    cJSON *entity = put_object(entities, named.property);
    char *object_id = discovery_object_id(base_topic, key, named.property);
    put_text(entity, "p", named.platform);
    put_and_free(entity, "uniq_id", discovery_unique_id(base_topic, key, named.property));
    put_and_free(entity, "def_ent_id", sicp_format("%s.%s", named.platform, object_id));
    free(object_id);
    return entity;
}

/* An action's select is given a state topic, on which nothing is ever said. It then never shows an option as chosen,
 * so the same key can be pressed twice. */
static void put_topics(cJSON *entity, const discovery_device *device, const sicp_exposed *exposed)
{
    const sicp_field *field = exposed->field;
    if (field->type != SICP_TYPE_ACTION || exposed->option_count)
        put_and_free(entity, "stat_t", sicp_format("%s/%s/%s", device->base_topic, device->key, field->property));
    if (exposed->writable)
        put_and_free(entity, "cmd_t", sicp_format("%s/%s/set/%s", device->base_topic, device->key, field->property));
}

/* A group's readings and settings are unknown unless its members agree, so it shows only its controls at first. */
static void put_place(cJSON *entity, discovery_place place, bool writable, bool is_group)
{
    if (place == DISCOVERY_DETAIL || place == DISCOVERY_DETAIL_RARE)
        put_text(entity, "ent_cat", writable ? "config" : "diagnostic");
    bool rare = place == DISCOVERY_MAIN_RARE || place == DISCOVERY_DETAIL_RARE;
    if (rare || (is_group && (place != DISCOVERY_MAIN || !writable)))
        sicp_require(cJSON_AddFalseToObject(entity, "en"));
}

/* The table's kind holds unless the dialect has given the property another type or unit. */
static discovery_kind kind_of(const sicp_field *field, const discovery_presentation *known, const char *platform)
{
    bool is_number = field->type == SICP_TYPE_NUMBER;
    discovery_kind kind = {.platform = platform};
    if (known && known->kind && strcmp(known->kind->platform, platform) == 0 && (is_number || !known->kind->unit))
        kind = *known->kind;
    if (is_number && field->unit) {
        if (kind.unit && strcmp(kind.unit, field->unit) != 0)
            kind.device_class = NULL;
        kind.unit = field->unit;
    }
    if (strcmp(platform, "sensor") == 0 && is_number && !kind.state_class)
        kind.state_class = "measurement";
    if (strcmp(platform, "sensor") == 0 && field->type == SICP_TYPE_CHOICE)
        kind.device_class = "enum";
    return kind;
}

static void put_kind(cJSON *entity, discovery_kind kind)
{
    put_text(entity, "dev_cla", kind.device_class);
    put_text(entity, "stat_cla", kind.state_class);
    put_text(entity, "unit_of_meas", kind.unit);
    put_text(entity, "mode", kind.mode);
}

static void put_values(cJSON *entity, const sicp_exposed *exposed)
{
    sicp_type type = exposed->field->type;
    if (type == SICP_TYPE_NUMBER && exposed->writable) {
        put_number(entity, "min", exposed->low);
        put_number(entity, "max", exposed->high);
        if (exposed->step > 1)
            put_number(entity, "step", exposed->step);
    } else if (type == SICP_TYPE_NUMBER) {
        put_number(entity, "sug_dsp_prc", 0);
    } else if (type == SICP_TYPE_TEXT || type == SICP_TYPE_SCHEDULE) {
        /* Alone among the platforms, text has no payload for unknown and would show the word. */
        if (exposed->writable)
            put_text(entity, "val_tpl", "{{value if value!='None'}}");
    } else if (exposed->option_count) {
        cJSON *options = sicp_require(cJSON_CreateStringArray(exposed->options, (int)exposed->option_count));
        cJSON_AddItemToObjectCS(entity, "ops", options);
        /* An enum sensor warns of the empty payload that clears its topic, which may outrun its own removal. */
        if (!exposed->writable)
            put_text(entity, "val_tpl", "{{value or None}}");
    }
}

static void put_property(cJSON *entities, const discovery_device *device, const sicp_exposed *exposed)
{
    const sicp_field *field = exposed->field;
    const char *platform = discovery_platform(exposed);
    if (!platform)
        return;
    const discovery_presentation *known = discovery_presentation_find(field->property);
    cJSON *entity =
        put_entity(entities, device->base_topic, device->key, (discovery_entity){platform, field->property});
    put_and_free(entity, "name", discovery_name(field));
    put_text(entity, "ic", known ? known->icon : NULL);
    put_place(entity, known ? known->place : DISCOVERY_DETAIL, exposed->writable, device->is_group);
    put_topics(entity, device, exposed);
    put_kind(entity, kind_of(field, known, platform));
    put_values(entity, exposed);
}

static cJSON *message_new(const discovery_device *device)
{
    cJSON *message = sicp_require(cJSON_CreateObject());
    cJSON *described = put_object(message, "dev");
    put_and_free(described, "ids", discovery_device_id(device->base_topic, device->key));
    put_text(described, "name", device->name);
    put_text(described, "sa", device->area);
    put_text(described, "mf", device->maker);
    put_text(described, "mdl", device->is_group && !device->model ? "Group of displays" : device->model);
    put_text(described, "sw", device->firmware);
    put_text(described, "sn", device->serial_number);
    if (strcmp(device->key, bridge_key) != 0)
        put_and_free(described, "via_device", discovery_device_id(device->base_topic, bridge_key));

    cJSON *origin = put_object(message, "o");
    put_text(origin, "name", "sicp2mqtt");
    put_text(origin, "sw", SICP2MQTT_VERSION);
    return message;
}

static char *message_finish(cJSON *message)
{
    char *text = sicp_require(cJSON_PrintUnformatted(message));
    cJSON_Delete(message);
    return text;
}

static void put_availability(cJSON *message, const discovery_device *device)
{
    char *topics[] = {sicp_format("%s/%s/state", device->base_topic, bridge_key),
                      sicp_format("%s/%s/availability", device->base_topic, device->key)};
    cJSON *list = sicp_require(cJSON_AddArrayToObject(message, "avty"));
    for (size_t i = 0; i < SICP_COUNT(topics); i++) {
        cJSON *item = sicp_require(cJSON_CreateObject());
        put_and_free(item, "t", topics[i]);
        cJSON_AddItemToArray(list, item);
    }
    put_text(message, "avty_mode", "all");
}

char *discovery_message(const discovery_device *device, const discovery_entity *removed, size_t removed_count)
{
    cJSON *message = message_new(device);
    put_availability(message, device);
    cJSON *entities = put_object(message, "cmps");
    for (size_t i = 0; i < device->exposure->count; i++)
        put_property(entities, device, &device->exposure->items[i]);

    /* An entity that is merely left out stays; one with nothing but its platform goes. */
    for (size_t i = 0; i < removed_count; i++) {
        cJSON_DeleteItemFromObjectCaseSensitive(entities, removed[i].property);
        put_text(put_object(entities, removed[i].property), "p", removed[i].platform);
    }
    return message_finish(message);
}

char *discovery_bridge_message(const char *base_topic)
{
    char *name = sicp_format("Display gateway (%s)", base_topic);
    cJSON *message = message_new(&(discovery_device){.base_topic = base_topic,
                                                     .key = bridge_key,
                                                     .name = name,
                                                     .maker = "sicp2mqtt",
                                                     .model = "Gateway",
                                                     .firmware = SICP2MQTT_VERSION});
    free(name);

    cJSON *entity =
        put_entity(put_object(message, "cmps"), base_topic, bridge_key, (discovery_entity){"binary_sensor", "state"});
    put_text(entity, "name", "Connection");
    put_text(entity, "dev_cla", "connectivity");
    put_text(entity, "ent_cat", "diagnostic");
    put_and_free(entity, "stat_t", sicp_format("%s/%s/state", base_topic, bridge_key));
    put_text(entity, "pl_on", "online");
    put_text(entity, "pl_off", "offline");
    return message_finish(message);
}
