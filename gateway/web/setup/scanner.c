#include "gateway/web/setup/scanner.h"

#include "gateway/base/clock.h"
#include "gateway/base/thread.h"
#include "gateway/scan/findings.h"
#include "gateway/web/setup/scan_record.h"

#include <errno.h>
#include <poll.h>
#include <stdlib.h>
#include <string.h>

enum {
    GIVE_WAY_WITHIN_MS = 1000,
    GIVE_WAY_CHECK_MS = 5,
    NAMED_LINKS_MAX = 5, /* in the note on those that were left out */
};

struct scanner {
    fleet *model;
    event_streams *events;
    thread runner;

    /* The owner sets these before the thread starts, and frees them after it has been joined. */
    scan_targets targets;
    atomic_bool *in_use; /* for each link: it was abandoned for the fleet's sake */
    id_set ids;
    search_plan plan;
    atomic_bool stopped;

    /* Under the fleet's lock. */
    shared_config *held; /* for the plan's catalog */
    scan_record record;
};

scanner *scanner_new(fleet *model, event_streams *events)
{
    scanner *self = sicp_alloc(1, sizeof *self);
    self->model = model;
    self->events = events;
    fleet_lock(model);
    scanner_announce(self);
    fleet_unlock(model);
    return self;
}

static void free_targets(scanner *self)
{
    scan_targets_free(&self->targets);
    free(self->in_use);
    self->in_use = NULL;
}

void scanner_free(scanner *self)
{
    free_targets(self);
    scan_record_free(&self->record);
    free(self);
}

cJSON *scanner_json(const scanner *self)
{
    return scan_record_json(&self->record, fleet_settings(self->model));
}

void scanner_announce(const scanner *self)
{
    events_announce(self->events, NOTICE_SCAN, scanner_json(self));
}

place_set scanner_places_in_use(const fleet *model)
{
    place_set places = {0};
    fleet_health health = fleet_get_health(model);
    for (const link_health *link = health.links; link < health.links + health.link_count; link++)
        place_set_add(&places, link->address, &link->counters.peer);
    free(health.links);
    return places;
}

/* Returns false if one of them may still be open. */
static bool keep_off(scanner *self, const place_set *places)
{
    bool closed = true;
    for (size_t i = 0; i < self->targets.count; i++) {
        link_search *link = &self->targets.links[i];
        if (link->finished || !place_set_has(places, &link->address))
            continue;
        self->in_use[i] = true;
        closed &= search_abandon(link);
    }
    return closed;
}

/* Is repeated all through the scan, since a reload may bring new links, and a host name may lead to a new address. */
static void keep_off_fleet(scanner *self)
{
    fleet_lock(self->model);
    place_set places = scanner_places_in_use(self->model);
    fleet_unlock(self->model);
    keep_off(self, &places);
    place_set_free(&places);
}

void scanner_give_way(scanner *self, const link_address *address)
{
    place_set places = {0};
    place_set_add(&places, address, NULL);
    int64_t deadline_ms = clock_ms() + GIVE_WAY_WITHIN_MS;
    while (!keep_off(self, &places) && clock_ms() < deadline_ms)
        poll(NULL, 0, GIVE_WAY_CHECK_MS);
    place_set_free(&places);
}

static void on_found(void *context, const link_search *link, const sighting *seen)
{
    scanner *self = context;
    fleet_lock(self->model);
    scan_record_add_found(&self->record, self->plan.catalog, &link->address, seen);
    fleet_unlock(self->model);
}

static void on_progress(void *context, const link_search *links, size_t count, size_t done)
{
    scanner *self = context;
    keep_off_fleet(self);
    fleet_lock(self->model);
    if (!self->stopped)
        self->record.done = done;
    self->record.trying_id = count == 1 ? links->trying_id : 0;
    self->record.trying_baud = links->trying_baud;
    scanner_announce(self);
    fleet_unlock(self->model);
}

static void on_finding(void *context, finding_kind kind, const char *words)
{
    scanner *self = context;
    if (kind != FINDING_TOTAL)
        scan_record_add_note(&self->record, words);
}

static void note_links_in_use(scanner *self)
{
    sicp_text words = {0};
    size_t count = 0;
    for (size_t i = 0; i < self->targets.count; i++) {
        const link_search *link = &self->targets.links[i];
        if (self->in_use[i] && link->abandoned && ++count <= NAMED_LINKS_MAX)
            sicp_text_join(&words, ", ", link->address.name);
    }
    if (count > NAMED_LINKS_MAX)
        sicp_text_add(&words, " and %zu more", count - NAMED_LINKS_MAX);
    sicp_text_add(&words, ": in use by the gateway, so the scan kept off. Add a further display there by its id");
    if (count)
        scan_record_add_note(&self->record, sicp_text_get(&words));
    sicp_text_free(&words);
}

/* With the fleet's lock held. */
static void conclude(scanner *self)
{
    scan_record *record = &self->record;
    note_links_in_use(self);
    findings_tell(&self->plan, self->targets.links, self->targets.count, on_finding, self);
    record->status = SCAN_DONE;
    record->done = record->total;
    record->trying_id = 0;
    for (size_t i = 0; i < self->targets.count; i++) {
        if (self->targets.links[i].abandoned && !self->in_use[i]) {
            record->status = SCAN_STOPPED;
            record->done--;
        }
    }
    fleet_release_settings(self->held);
    scanner_announce(self);
}

static void run(void *context)
{
    scanner *self = context;
    keep_off_fleet(self);
    search_links(&self->plan, self->targets.links, self->targets.count);
    fleet_lock(self->model);
    conclude(self);
    fleet_unlock(self->model);
}

static void abandon_all(scanner *self)
{
    self->stopped = true;
    for (size_t i = 0; i < self->targets.count; i++)
        search_abandon(&self->targets.links[i]);
}

bool scanner_stop(scanner *self, int64_t deadline_ms)
{
    abandon_all(self);
    return !self->runner.running || thread_join(&self->runner, deadline_ms);
}

static void take_order(scanner *self, scan_order *order)
{
    free_targets(self);
    self->targets = order->targets;
    order->targets = (scan_targets){0};
    self->in_use = sicp_alloc(self->targets.count, sizeof *self->in_use);
    self->ids = order->ids ? *order->ids : (id_set){0};
    self->stopped = false;
    self->plan = (search_plan){.catalog = fleet_settings(self->model)->catalog,
                               .ids = order->ids ? &self->ids : NULL,
                               .baud = order->baud,
                               .on_found = on_found,
                               .progress = on_progress,
                               .context = self};
}

bool scanner_start(scanner *self, scan_order *order, sicp_error *error)
{
    fleet_lock(self->model);
    bool idle = self->record.status != SCAN_RUNNING;
    fleet_unlock(self->model);
    if (!idle || !scanner_stop(self, clock_ms() + GIVE_WAY_WITHIN_MS))
        return sicp_fail(error, "a scan of %s is running; stop it, or wait for its end", self->record.target);

    take_order(self, order);
    fleet_lock(self->model);
    self->held = fleet_hold_settings(self->model);
    scan_record_begin(&self->record, order->target, self->targets.count);
    scanner_announce(self);
    bool started = thread_start(&self->runner, run, self);
    if (!started) {
        sicp_fail(error, "cannot start a thread: %s", strerror(errno));
        abandon_all(self);
        conclude(self);
    }
    fleet_unlock(self->model);
    return started;
}
