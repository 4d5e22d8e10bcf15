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
    bool is_group;
} discovery_device;

/* An entity that an earlier message announced. */
typedef struct {
    const char *platform;
    const char *property;
} discovery_entity;

/* PREFIX/device/ID/config. The id is made of the base topic and the key, and no two pairs share one.
 * The gateway's own key is "bridge". */
char *discovery_topic(const char *prefix, const char *base_topic, const char *key);

/* The platform of a property's entity, such as "switch". A constant. NULL if the property gets no entity. */
const char *discovery_platform(const sicp_exposed *exposed);

/* The message for a display or a group. Each of `removed` is put in as a removal, in place of any entity that its
 * property has now. */
char *discovery_message(const discovery_device *device, const discovery_entity *removed, size_t removed_count);

/* The message for the gateway's own device, which the others name as their via_device. */
char *discovery_bridge_message(const char *base_topic);
