#include "gateway/web/events/device_cache.h"

#include "gateway/json/value.h"
#include "gateway/web/api/device_json.h"

#include <sched.h>
#include <stdlib.h>
#include <string.h>

struct device_cache {
    fleet *model;
    cached_device *entries; /* the configuration's displays, then its groups */
    size_t count;
    cached_device keys;
    uint64_t last_change;

    /* Under the fleet's lock. */
    bool *stale; /* one for each entry */
    bool any_stale;
    bool reloaded; /* the entries are those of an earlier configuration */
};

device_cache *device_cache_new(fleet *model)
{
    device_cache *self = sicp_alloc(1, sizeof *self);
    *self = (device_cache){.model = model, .any_stale = true, .reloaded = true};
    return self;
}

static void drop_entries(device_cache *self)
{
    for (size_t i = 0; i < self->count; i++)
        free(self->entries[i].json);
    free(self->entries);
    free(self->stale);
    free(self->keys.json);
}

void device_cache_free(device_cache *self)
{
    drop_entries(self);
    free(self);
}

bool device_cache_note_view(device_cache *self, const device *display)
{
    const config *settings = fleet_settings(self->model);
    size_t index = (size_t)(display->config - settings->displays);
    bool was_fresh = !self->any_stale;
    self->any_stale = true;
    if (self->reloaded)
        return was_fresh;
    self->stale[index] = true;
    for (size_t i = 0; display->in_a_group && i < settings->group_count; i++) {
        const group_config *group = &settings->groups[i];
        bool *stale = &self->stale[settings->display_count + i];
        for (size_t member = 0; member < group->member_count && !*stale; member++)
            *stale = group->members[member] == index;
    }
    return was_fresh;
}

void device_cache_note_reload(device_cache *self)
{
    self->any_stale = self->reloaded = true;
}

bool device_cache_is_stale(device_cache *self)
{
    fleet_lock(self->model);
    bool stale = self->any_stale;
    fleet_unlock(self->model);
    return stale;
}

static const char *key_at(const config *settings, size_t index)
{
    return index < settings->display_count ? settings->displays[index].key
                                           : settings->groups[index - settings->display_count].key;
}

static void start_over(device_cache *self)
{
    const config *settings = fleet_settings(self->model);
    drop_entries(self);
    self->count = settings->display_count + settings->group_count;
    self->entries = sicp_alloc(self->count, sizeof *self->entries);
    self->stale = sicp_alloc(self->count, sizeof *self->stale);
    cJSON *keys = cJSON_CreateObject();
    cJSON *displays = cJSON_AddArrayToObject(keys, "displays");
    cJSON *groups = cJSON_AddArrayToObject(keys, "groups");
    for (size_t i = 0; i < self->count; i++) {
        self->stale[i] = true;
        self->entries[i].is_group = i >= settings->display_count;
        cJSON_AddItemToArray(self->entries[i].is_group ? groups : displays, cJSON_CreateString(key_at(settings, i)));
    }
    self->keys = (cached_device){.json = json_finish(keys), .change = ++self->last_change};
    self->reloaded = false;
}

static void renew(device_cache *self, size_t index)
{
    const config *settings = fleet_settings(self->model);
    const device *subject = fleet_find(self->model, key_at(settings, index));
    char *json = subject ? device_json_summary(settings, subject) : NULL;
    self->stale[index] = false;

    /* A mutex is not fair: without the yield, a worker that waits for it would wait for the whole fleet. */
    fleet_unlock(self->model);
    cached_device *entry = &self->entries[index];
    if (json && (!entry->json || strcmp(entry->json, json) != 0)) {
        free(entry->json);
        entry->json = sicp_copy(json); /* cJSON's own block is up to twice as large */
        entry->change = ++self->last_change;
    }
    free(json);
    sched_yield();
    fleet_lock(self->model);
}

void device_cache_update(device_cache *self)
{
    fleet_lock(self->model);
    do {
        if (self->reloaded)
            start_over(self);
        self->any_stale = false;
        for (size_t i = 0; i < self->count && !self->reloaded; i++) {
            if (self->stale[i])
                renew(self, i);
        }
    } while (self->reloaded);
    fleet_unlock(self->model);
}

size_t device_cache_count(const device_cache *self)
{
    return self->count;
}

const cached_device *device_cache_at(const device_cache *self, size_t index)
{
    return &self->entries[index];
}

const cached_device *device_cache_keys(const device_cache *self)
{
    return &self->keys;
}

uint64_t device_cache_last_change(const device_cache *self)
{
    return self->last_change;
}
