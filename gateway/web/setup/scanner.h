/* The console's one scan. It runs on a thread of its own, keeps off the fleet's links, and announces how far it is. */
#pragma once

#include "gateway/fleet/fleet.h"
#include "gateway/scan/places.h"
#include "gateway/scan/targets.h"
#include "gateway/web/events/events.h"

typedef struct scanner scanner;

typedef struct {
    const char *target; /* as the user wrote it */
    scan_targets targets;
    const id_set *ids; /* NULL for the usual ones */
    int baud;          /* 0 for the usual rates */
} scan_order;

/* ---- On the thread that owns the fleet, without its lock. ---- */

scanner *scanner_new(fleet *model, event_streams *events);
/* After scanner_stop has returned true. */
void scanner_free(scanner *self);

/* Takes the order's targets. Fails if a scan is running. */
bool scanner_start(scanner *self, scan_order *order, sicp_error *error);
/* Ends the scan, and keeps what it has found. False if it has not ended by `deadline_ms`. */
bool scanner_stop(scanner *self, int64_t deadline_ms);
/* Has the scan leave a link that the fleet is about to use, and waits a moment for it to be closed. */
void scanner_give_way(scanner *self, const link_address *address);

/* ---- On any thread, with the fleet's lock. ---- */

/* The running or the last scan, in the API's form. */
cJSON *scanner_json(const scanner *self);
/* For a change of the fleet, which decides what counts as added. */
void scanner_announce(const scanner *self);
/* The links of the fleet. */
place_set scanner_places_in_use(const fleet *model);
