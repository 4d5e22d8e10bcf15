/* What a face reads of the fleet. */
#include "gateway/fleet/internal.h"

#include <stdlib.h>
#include <string.h>

const config *fleet_settings(const fleet *self)
{
    return self->current->settings;
}

size_t fleet_count(const fleet *self)
{
    return self->device_count;
}

const device *fleet_at(const fleet *self, size_t position)
{
    return self->devices[position];
}

static int compare_with_key(const void *key, const void *item)
{
    return strcmp(key, (*(device *const *)item)->key);
}

const device *fleet_find(const fleet *self, const char *key)
{
    if (!self->devices)
        return NULL;
    device **found = bsearch(key, self->devices, self->device_count, sizeof(device *), compare_with_key);
    return found ? *found : NULL;
}

fleet_health fleet_get_health(const fleet *self)
{
    fleet_health health = {.uptime_s = (clock_ms() - self->started_ms) / 1000,
                           .links = sicp_alloc(fleet_settings(self)->link_count, sizeof(link_health))};
    for (const running_link *at = self->links; at; at = at->next) {
        worker_health own = worker_get_health(at->worker);
        health.stuck |= own.stuck;
        if (at->devices)
            health.links[health.link_count++] =
                (link_health){at->link->address.name, own.counters, own.queue_depth, own.stuck, &at->link->address};
    }
    return health;
}

traffic_counts fleet_get_traffic(const device *display)
{
    return traffic_get_counts(worker_traffic(display->running->worker), display->index);
}

size_t fleet_get_frames(const device *display, traffic_frame frames[TRAFFIC_FRAMES_MAX])
{
    return traffic_get_frames(worker_traffic(display->running->worker), display->index, frames);
}
