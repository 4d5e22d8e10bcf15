/* What all discovery messages are built from.
 *
 * Keys are Home Assistant's abbreviations, and its defaults are left out, because a fleet retains hundreds of these.
 * That includes `qos`: it would hold for the state topics too, and let a command wait for a broker and run late.
 *
 * Home Assistant passes over an unknown option of an entity, but refuses the message for one at its top or in its
 * device. Only options of 2024.11 may stand there. */
#pragma once

#include "discovery/discovery.h"

#include <cJSON.h>

/* The releases of Home Assistant that brought what we use. */
enum {
    RELEASE_WITH_DEFAULT_ENTITY_ID = 202510,
    RELEASE_WITH_GROUP = 202604,
    RELEASE_WITH_TIME = 202605,
};

static inline bool release_reaches(int release, int needed)
{
    return !release || release >= needed;
}

/* Home Assistant refuses a null, so a text that is NULL or empty is left out. */
void put_text(cJSON *object, const char *key, const char *text);
void put_and_free(cJSON *object, const char *key, char *text);
void put_number(cJSON *object, const char *key, int number);
void put_list(cJSON *object, const char *key, const char *const *texts, size_t count);
cJSON *put_object(cJSON *object, const char *key);
/* BASE/KEY/level */
void put_topic(cJSON *object, const char *key, const discovery_device *device, const char *level);

/* Adds an entity with its ids, and returns it. */
cJSON *put_entity(cJSON *entities, const discovery_device *device, discovery_entity named);
void put_disabled(cJSON *entity);
/* For a message or for one entity: it is available while the gateway is, or while the device is as well. */
void put_gateway_availability(cJSON *object, const discovery_device *device);
void put_device_availability(cJSON *object, const discovery_device *device);

/* Describes the device and the origin. */
cJSON *message_begin(const discovery_device *device, discovery_part part);
/* Prints the message for free(), and deletes it. */
char *message_finish(cJSON *message);
