/* The stations and devices of a configuration, and the way from one configuration to the next. */
#include "gateway/bridge/site.h"

#include "gateway/bridge/memory.h"

#include <stdlib.h>
#include <string.h>

enum {
    GROUP_DELAY_MS = 50 /* members change together, and a group is costly to sum up */
};

static int compare_keys(const void *a, const void *b)
{
    return strcmp((*(device *const *)a)->key, (*(device *const *)b)->key);
}

device *site_find(const site *s, const char *key)
{
    const device *wanted = &(device){.key = key};
    device **found = s->devices ? bsearch(&wanted, s->devices, s->device_count, sizeof(device *), compare_keys) : NULL;
    return found ? *found : NULL;
}

const display_config *device_config(const device *display)
{
    return display->station->link->displays[display->index];
}

char *site_topic(const site *s, const char *key, const char *level)
{
    return sicp_format("%s/%s%s%s", s->base_topic, key, level ? "/" : "", level ? level : "");
}

void site_mark_stale(site *s, device *changed)
{
    if (changed->in_a_group)
        s->groups_due_ms = earlier(s->groups_due_ms, clock_ms() + GROUP_DELAY_MS);
    changed->stale = true;
    if (changed->next_stale || changed == s->last_stale)
        return;
    *(s->last_stale ? &s->last_stale->next_stale : &s->first_stale) = changed;
    s->last_stale = changed;
}

static void on_report(void *context, const display_view *const *views, request_list *results)
{
    station *self = context;
    site *s = self->site;
    pthread_mutex_lock(&s->lock);
    for (size_t i = 0; self->devices && i < self->link->display_count; i++) {
        device *display = self->devices[i];
        if (!views[i])
            continue;
        display->forced |= views[i]->refreshes != display->view.refreshes;
        display->view = *views[i];
        display->seen = true;
        site_mark_stale(s, display);
    }
    results_take(s, self, results);
    pthread_mutex_unlock(&s->lock);
    pthread_cond_signal(&s->news);
}

void generation_release(generation *used)
{
    if (used && --used->users == 0) {
        config_free(used->settings);
        free(used);
    }
}

static bool can_stay(const station *old, const config *settings, const link_config *link)
{
    const config *origin = old->origin->settings;
    return config_link_equal(old->link, link) && origin->poll_interval_ms == settings->poll_interval_ms &&
           sicp_catalog_equal(origin->catalog, settings->catalog);
}

void site_mark_retiring(site *s, const config *settings)
{
    for (station *old = s->stations; old; old = old->next) {
        size_t i = 0;
        while (settings && i < settings->link_count && !can_stay(old, settings, &settings->links[i]))
            i++;
        old->retiring |= !settings || i == settings->link_count;
    }
}

static station *find_station(const site *s, const link_address *address)
{
    for (station *old = s->stations; old; old = old->next) {
        if (old->devices && strcmp(old->link->address.name, address->name) == 0 &&
            old->link->address.baud == address->baud)
            return old;
    }
    return NULL;
}

static station *station_new(site *s, generation *origin, const link_config *link, size_t turn)
{
    station *self = sicp_alloc(1, sizeof *self);
    *self = (station){.next = s->stations, .site = s, .origin = origin, .link = link};
    self->worker = worker_new(origin->settings, link, turn, on_report, self);
    if (!self->worker) {
        free(self);
        return NULL;
    }
    origin->users++;
    self->devices = sicp_alloc(link->display_count, sizeof(device *));
    s->stations = self;
    return self;
}

static void recall(device *display)
{
    const display_config *own = device_config(display);
    const sicp_catalog *catalog = display->station->origin->settings->catalog;
    display_view remembered;
    if (display->memory && memory_read_view(display->memory, catalog, &remembered))
        worker_recall(display->station->worker, display->index, &remembered);
    else
        remembered = (display_view){0};
    if (!remembered.state.dialect || (own->dialect && own->dialect != remembered.state.dialect))
        remembered = (display_view){.state.dialect = own->dialect ? own->dialect : sicp_catalog_generic(catalog)};
    remembered.identified |= own->dialect != NULL;
    display->view = remembered;
}

/* Returns false if the display was not on this link before, or its dialect may have another layout now. A display in
 * standby cannot be read again, so its record alone would turn its settings into unknowns. */
static bool carry_over(const site *s, device *display)
{
    const device *old = s->working ? site_find(s, display->key) : NULL;
    const sicp_catalog *catalog = display->station->origin->settings->catalog;
    const display_config *own = device_config(display);
    if (!old || !old->station || device_config(old)->id != own->id ||
        strcmp(old->station->link->address.name, display->station->link->address.name) != 0 ||
        !sicp_catalog_equal(old->station->origin->settings->catalog, catalog))
        return false;
    const sicp_dialect *dialect = sicp_catalog_find(catalog, old->view.state.dialect->name, NULL);
    if (own->dialect && own->dialect != dialect)
        return false;
    display->view = old->view;
    display->view.state.dialect = dialect;
    display->view.refreshes = 0;
    worker_recall(display->station->worker, display->index, &display->view);
    return true;
}

void site_start_work(site *s)
{
    for (station *self = s->stations; self; self = self->next) {
        if (self->started || self->retiring)
            continue;
        for (size_t i = 0; !s->working && i < self->link->display_count; i++)
            recall(self->devices[i]);
        self->started = true;
        worker_start(self->worker);
    }
    s->working = true;
}

/* A device keeps its record from one configuration to the next. */
static device *device_new(const site *s, const char *key, const char *name, const char *area)
{
    device *self = sicp_alloc(1, sizeof *self);
    device *old = site_find(s, key);
    *self = (device){.key = key, .name = name, .area = area, .memory = old ? old->memory : NULL};
    if (old)
        old->memory = NULL;
    return self;
}

/* Fills `devices`, which is in the order of the configuration's displays. */
static bool arrange_link(site *s, generation *origin, const link_config *link, size_t turn, device **devices)
{
    station *old = find_station(s, &link->address);
    bool stays = old && !old->retiring;
    station *self = stays ? old : station_new(s, origin, link, turn);
    if (!self)
        return false;
    if (old && !stays && worker_has_ended(old->worker))
        worker_inherit_link(self->worker, old->worker);

    for (size_t i = 0; i < link->display_count; i++) {
        const display_config *own = link->displays[i];
        device *display = device_new(s, own->key, own->name, own->area);
        display->station = self;
        display->index = i;
        if (stays) {
            display->view = self->devices[i]->view;
            display->seen = self->devices[i]->seen;
            display->forced = self->devices[i]->forced;
        } else if (!carry_over(s, display)) {
            recall(display);
        }
        devices[own - origin->settings->displays] = self->devices[i] = display;
    }
    return true;
}

static device *arrange_group(const site *s, const group_config *group, device *const *displays)
{
    device *self = device_new(s, group->key, group->name, group->area);
    self->group = group;
    self->members = sicp_alloc(group->member_count, sizeof(device *));
    for (size_t i = 0; i < group->member_count; i++) {
        self->members[i] = displays[group->members[i]];
        self->members[i]->in_a_group = true;
    }
    return self;
}

/* A record that no new device took belongs to one that has left. */
static void drop_devices(site *s)
{
    for (size_t i = 0; i < s->device_count; i++) {
        device *old = s->devices[i];
        if (old->memory)
            message_list_add(&s->farewells, message_new(sicp_copy(old->key), old->memory, false));
        free(old->members);
        free(old);
    }
    free(s->devices);
    s->first_stale = s->last_stale = NULL;
    for (station *old = s->stations; old; old = old->next) {
        if (old->retiring) {
            free(old->devices);
            old->devices = NULL;
        }
    }
    generation_release(s->current);
}

void site_free_devices(site *s)
{
    drop_devices(s);
    s->devices = NULL;
    s->device_count = 0;
    s->current = NULL;
}

bool site_arrange(site *s, config *settings)
{
    generation *origin = sicp_alloc(1, sizeof *origin);
    *origin = (generation){settings, 1};
    size_t count = settings->display_count;
    device **devices = sicp_alloc(count + settings->group_count, sizeof(device *));
    size_t turn = 0;
    bool complete = true;
    for (size_t i = 0; i < settings->link_count; turn += settings->links[i++].display_count)
        complete &= arrange_link(s, origin, &settings->links[i], turn, devices);
    for (size_t i = 0; i < settings->group_count && complete; i++)
        devices[count++] = arrange_group(s, &settings->groups[i], devices);

    drop_devices(s);
    if (!complete) {
        log_error("too many open files: each of the %zu links needs three, so raise the limit (ulimit -n)",
                  settings->link_count);
        message_list_clear(&s->farewells);
    }
    s->current = origin;
    s->devices = devices;
    s->device_count = 0;
    for (size_t i = 0; i < count; i++) {
        if (devices[i])
            devices[s->device_count++] = devices[i];
    }
    qsort(devices, s->device_count, sizeof(device *), compare_keys);
    for (size_t i = 0; i < s->device_count; i++)
        site_mark_stale(s, devices[i]);
    s->lists_due_ms = complete ? 0 : NEVER;
    return complete;
}

/* Only the main thread changes the list of stations, so it may read it without the lock. */
void site_reap(site *s, int64_t deadline_ms)
{
    for (station **slot = &s->stations; *slot;) {
        station *old = *slot;
        if (old->devices || !worker_join(old->worker, deadline_ms)) {
            slot = &old->next;
            continue;
        }
        pthread_mutex_lock(&s->lock);
        *slot = old->next;
        worker_free(old->worker);
        generation_release(old->origin);
        pthread_mutex_unlock(&s->lock);
        free(old);
    }
}
