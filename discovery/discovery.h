/* A display's description as Home Assistant's device discovery. No I/O. Returned strings are for free(). */
#pragma once

#include "protocol/values/exposed.h"

typedef struct {
    const char *base_topic;
    const char *key;
    const char *name;
    const char *area; /* NULL if not known; likewise the next four */
    const char *maker;
    const char *model;
    const char *firmware;
    const char *serial_number;
    const sicp_exposure *exposure;
    const char *const *members; /* the keys of a group's displays; NULL for a display */
    size_t member_count;
    const char *const *error_codes; /* with which a command can fail */
    size_t error_code_count;
    int release;      /* of Home Assistant, as 202503 for 2025.3; 0 for the newest */
    bool with_extras; /* also the entities that few people need, which a large fleet does without */
} discovery_device;

/* A property, and the platform of its entity or NULL. */
typedef struct {
    const char *platform;
    const char *property;
} discovery_entity;

/* Home Assistant refuses a whole message for one platform that it lacks, so a device has a message for each release
 * that brought some. An entity cannot move to another message, so a platform's part never changes. */
typedef enum {
    DISCOVERY_PART_MAIN, /* 2024.11 */
    DISCOVERY_PART_TIME, /* 2026.5: time and date */
    DISCOVERY_PART_COUNT,
} discovery_part;

discovery_part discovery_part_of(const char *platform);

/* PREFIX/device/ID/config, for the main part. The id is made of the base topic and the key, and no two pairs share one.
 * The gateway's own key is "bridge". */
char *discovery_topic(const char *prefix, const char *base_topic, const char *key);
/* The topic of any part, from that of the main one. It has the same form. */
char *discovery_part_topic(const char *main_topic, discovery_part part);

/* The platform of a property's entity, such as "switch". A constant. NULL if the property gets no entity. */
const char *discovery_platform(const discovery_device *device, const sicp_exposed *exposed);
/* That of a time of day that can be set: older releases get a text box. */
const char *discovery_time_platform(int release);
/* True if the property gets its entity only `with_extras`. */
bool discovery_is_extra(const sicp_field *field);

/* One message for a display or a group; NULL if it would hold no entity. Each of `removed` that belongs to this part is
 * put in as a removal, in place of any entity that its property has now. */
char *discovery_message(const discovery_device *device, discovery_part part, const discovery_entity *removed,
                        size_t removed_count);

/* The message for the gateway's own device, which the others name as their via_device. */
char *discovery_gateway_message(const char *base_topic, int release);
