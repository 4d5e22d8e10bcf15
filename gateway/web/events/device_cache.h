/* The JSON of every display and group, in the order of the configuration. It is made once for all readers, only when
 * one asks, and read without the fleet's lock. */
#pragma once

#include "gateway/fleet/fleet.h"

typedef struct device_cache device_cache;

typedef struct {
    char *json; /* NULL if a failed reload has left the device out */
    bool is_group;
    uint64_t change; /* the number of its last change */
} cached_device;

device_cache *device_cache_new(fleet *model);
void device_cache_free(device_cache *self);

/* ---- On any thread, with the fleet's lock held. ---- */

/* Returns true if the cache was up to date until now. */
bool device_cache_note_view(device_cache *self, const device *display);
void device_cache_note_reload(device_cache *self);

/* ---- On the server's thread, without the lock. ---- */

bool device_cache_is_stale(device_cache *self);
/* Holds the lock for one device at a time. */
void device_cache_update(device_cache *self);

size_t device_cache_count(const device_cache *self);
const cached_device *device_cache_at(const device_cache *self, size_t index);
/* The keys of all devices, as the `keys` event has them. Its `change` is that of the last reload. */
const cached_device *device_cache_keys(const device_cache *self);
uint64_t device_cache_last_change(const device_cache *self);
