/* A display's or a group's properties with their plain values, as users see them. Made and used under the fleet's lock.
 */
#pragma once

#include "gateway/fleet/device.h"
#include "protocol/values/exposed.h"

typedef struct {
    sicp_exposure exposure;
    char **values; /* one for each exposed property; NULL if it is unknown, or an action */
    bool settled;
    bool online;
} snapshot;

/* A group offers what all its identified members do. Its value is the one that its online members share, and its power
 * is on if any of them is. */
snapshot snapshot_new(const device *subject);
void snapshot_free(snapshot *self);

/* NULL if the property is unknown or not on offer. */
const char *snapshot_value(const snapshot *self, const char *property);

/* True if a display is online, and known to be on. */
bool device_is_on(const device *display);

/* A display's number, or its switch as 0 or 1. False if that is unknown, or the display is offline. */
bool device_get_number(const device *display, const char *property, int *number);
/* NULL for a group, and for a dialect that names no maker. */
const char *device_maker(const device *subject);

/* The two actions of a group with a layout. */
extern const sicp_field tile_action, untile_action;
