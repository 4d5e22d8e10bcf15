#include "gateway/fleet/running_links.h"

#include "gateway/fleet/pending_command.h"

#include <stdlib.h>
#include <string.h>

static int compare_keys(const void *a, const void *b)
{
    return strcmp((*(device *const *)a)->key, (*(device *const *)b)->key);
}

static void take_view(running_link *from, size_t index, const display_view *view)
{
    device *display = from->devices[index];
    bool refreshed = view->refreshes != display->view.refreshes;
    display->view = *view;
    display->seen = true;
    unlisted_values_log(&from->unlisted[index], display);
    for (const listener_entry *at = from->owner->listeners; at; at = at->next) {
        if (at->calls.on_view)
            at->calls.on_view(at->calls.context, display, refreshed);
    }
}

static void on_report(void *context, const display_view *const *views, request_list *results)
{
    running_link *from = context;
    pthread_mutex_lock(&from->owner->lock);
    for (size_t i = 0; from->devices && i < from->link->display_count; i++) {
        if (views[i] && !worker_awaits_recall(from->worker, i))
            take_view(from, i, views[i]);
    }
    pending_take_concluded(from, results);
    pthread_mutex_unlock(&from->owner->lock);
}

shared_config *fleet_hold_settings(fleet *self)
{
    self->current->users++;
    return self->current;
}

void fleet_release_settings(shared_config *held)
{
    if (held && --held->users == 0) {
        config_free(held->settings);
        free(held);
    }
}

static bool can_stay(const running_link *old, const config *settings, const link_config *link)
{
    const config *origin = old->origin->settings;
    return config_link_equal(old->link, link) && origin->poll_interval_ms == settings->poll_interval_ms &&
           sicp_catalog_equal(origin->catalog, settings->catalog);
}

void running_links_mark_retiring(fleet *self, const config *settings)
{
    for (running_link *old = self->links; old; old = old->next) {
        size_t i = 0;
        while (settings && i < settings->link_count && !can_stay(old, settings, &settings->links[i]))
            i++;
        old->retiring |= !settings || i == settings->link_count;
    }
}

static running_link *find_link(const fleet *self, const link_address *address)
{
    for (running_link *old = self->links; old; old = old->next) {
        if (old->devices && strcmp(old->link->address.name, address->name) == 0 &&
            old->link->address.baud == address->baud)
            return old;
    }
    return NULL;
}

static running_link *running_link_new(fleet *self, shared_config *origin, const link_config *link, size_t turn)
{
    running_link *running = sicp_alloc(1, sizeof *running);
    *running = (running_link){.next = self->links, .owner = self, .origin = origin, .link = link};
    running->worker = worker_new(origin->settings, link, turn, on_report, running);
    if (!running->worker) {
        free(running);
        return NULL;
    }
    origin->users++;
    running->devices = sicp_alloc(link->display_count, sizeof(device *));
    running->unlisted = sicp_alloc(link->display_count, sizeof *running->unlisted);
    self->links = running;
    return running;
}

static bool ask_listeners(const fleet *self, const char *key, const sicp_catalog *catalog, display_view *view)
{
    for (const listener_entry *at = self->listeners; at; at = at->next) {
        if (at->calls.recall && at->calls.recall(at->calls.context, key, catalog, view))
            return true;
    }
    return false;
}

static void recall(const fleet *self, device *display)
{
    const display_config *own = display->config;
    const sicp_catalog *catalog = display->running->origin->settings->catalog;
    display_view remembered;
    if (ask_listeners(self, display->key, catalog, &remembered))
        worker_recall(display->running->worker, display->index, &remembered);
    else
        remembered = (display_view){0};
    if (!remembered.state.dialect || (own->dialect && own->dialect != remembered.state.dialect))
        remembered = (display_view){.state.dialect = own->dialect ? own->dialect : sicp_catalog_generic(catalog)};
    remembered.identified |= own->dialect != NULL;
    display->view = remembered;
}

/* Returns false if the display was not on this link before, or its dialect may have another layout now. A display in
 * standby cannot be read again, so its record alone would turn its settings into unknowns. */
static bool carry_over(const fleet *self, device *display)
{
    const device *old = self->working ? fleet_find(self, display->key) : NULL;
    const sicp_catalog *catalog = display->running->origin->settings->catalog;
    const display_config *own = display->config;
    if (!old || !old->running || old->config->id != own->id ||
        strcmp(old->running->link->address.name, display->running->link->address.name) != 0 ||
        !sicp_catalog_equal(old->running->origin->settings->catalog, catalog))
        return false;
    const sicp_dialect *dialect = sicp_catalog_find(catalog, old->view.state.dialect->name, NULL);
    if (own->dialect && own->dialect != dialect)
        return false;
    display->view = old->view;
    display->view.state.dialect = dialect;
    display->view.refreshes = 0;
    worker_recall(display->running->worker, display->index, &display->view);
    return true;
}

/* Without its record, a display that is off would lose its dialect, and any its settings that cannot be read. It is not
 * shown until its worker has the record. */
static void recall_late(const fleet *self, device *display)
{
    display_view remembered;
    if (!ask_listeners(self, display->key, display->running->origin->settings->catalog, &remembered))
        return;
    worker_recall_late(display->running->worker, display->index, &remembered);
    display->seen = display->view.settled = false;
}

void running_links_start(fleet *self)
{
    for (running_link *running = self->links; running; running = running->next) {
        if (running->started || running->retiring)
            continue;
        for (size_t i = 0; !self->working && i < running->link->display_count; i++)
            recall(self, running->devices[i]);
        running->started = true;
        worker_start(running->worker);
    }
    self->working = true;
}

void fleet_start_work(fleet *self)
{
    for (size_t i = 0; self->owes_recall && i < self->device_count; i++) {
        if (self->devices[i]->running && !self->devices[i]->running->retiring)
            recall_late(self, self->devices[i]);
    }
    self->owes_recall = false;
    running_links_start(self);
}

void fleet_start_work_early(fleet *self)
{
    if (self->working)
        return;
    self->owes_recall = true;
    running_links_start(self);
}

static device *device_new(const char *key, const char *name, const char *area)
{
    device *made = sicp_alloc(1, sizeof *made);
    *made = (device){.key = key, .name = name, .area = area};
    return made;
}

/* Fills `devices`, which is in the order of the configuration's displays. */
static bool arrange_link(fleet *self, shared_config *origin, const link_config *link, size_t turn, device **devices)
{
    running_link *old = find_link(self, &link->address);
    bool stays = old && !old->retiring;
    running_link *running = stays ? old : running_link_new(self, origin, link, turn);
    if (!running)
        return false;
    if (old && !stays && worker_has_ended(old->worker))
        worker_inherit_link(running->worker, old->worker);

    for (size_t i = 0; i < link->display_count; i++) {
        const display_config *own = link->displays[i];
        device *display = device_new(own->key, own->name, own->area);
        display->config = own;
        display->link = link;
        display->running = running;
        display->index = i;
        if (stays) {
            display->view = running->devices[i]->view;
            display->seen = running->devices[i]->seen;
        } else if (!carry_over(self, display)) {
            recall(self, display);
        }
        devices[own - origin->settings->displays] = running->devices[i] = display;
    }
    return true;
}

static device *arrange_group(const group_config *group, device *const *displays)
{
    device *made = device_new(group->key, group->name, group->area);
    made->group = group;
    made->members = sicp_alloc(group->member_count, sizeof(device *));
    for (size_t i = 0; i < group->member_count; i++) {
        made->members[i] = displays[group->members[i]];
        made->members[i]->in_a_group = true;
    }
    return made;
}

static void drop_devices(fleet *self)
{
    for (size_t i = 0; i < self->device_count; i++) {
        device *old = self->devices[i];
        free(old->members);
        free(old);
    }
    free(self->devices);
    for (running_link *old = self->links; old; old = old->next) {
        if (old->retiring) {
            free(old->devices);
            old->devices = NULL;
        }
    }
}

void running_links_free_devices(fleet *self)
{
    drop_devices(self);
    fleet_release_settings(self->current);
    self->devices = NULL;
    self->device_count = 0;
    self->current = NULL;
}

bool running_links_configure(fleet *self, config *settings)
{
    shared_config *origin = sicp_alloc(1, sizeof *origin);
    *origin = (shared_config){settings, 1};
    size_t count = settings->display_count;
    device **devices = sicp_alloc(count + settings->group_count, sizeof(device *));
    size_t turn = 0;
    bool complete = true;
    for (size_t i = 0; i < settings->link_count; turn += settings->links[i++].display_count)
        complete &= arrange_link(self, origin, &settings->links[i], turn, devices);
    for (size_t i = 0; i < settings->group_count && complete; i++)
        devices[count++] = arrange_group(&settings->groups[i], devices);

    drop_devices(self);
    if (!complete) {
        log_error("too many open files: each of the %zu links needs three, so raise the limit (ulimit -n)",
                  settings->link_count);
    }
    shared_config *before = self->current;
    self->current = origin;
    self->devices = devices;
    self->device_count = 0;
    for (size_t i = 0; i < count; i++) {
        if (devices[i])
            devices[self->device_count++] = devices[i];
    }
    qsort(devices, self->device_count, sizeof(device *), compare_keys);
    for (size_t i = 0; i < self->device_count; i++)
        devices[i]->position = i;
    for (const listener_entry *at = self->listeners; at; at = at->next) {
        if (at->calls.on_reload)
            at->calls.on_reload(at->calls.context, before->settings);
    }
    fleet_release_settings(before);
    return complete;
}

/* Only the thread that owns the fleet changes the list of links, so it may read it without the lock. */
void running_links_free_ended(fleet *self, int64_t deadline_ms)
{
    for (running_link **slot = &self->links; *slot;) {
        running_link *old = *slot;
        if (old->devices || !worker_join(old->worker, deadline_ms)) {
            slot = &old->next;
            continue;
        }
        pthread_mutex_lock(&self->lock);
        *slot = old->next;
        worker_free(old->worker);
        fleet_release_settings(old->origin);
        pthread_mutex_unlock(&self->lock);
        free(old->unlisted);
        free(old);
    }
}
