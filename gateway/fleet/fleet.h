/* The model: the displays and groups of a configuration, their newest views, and the commands on their way to them.
 * A face submits commands, reads devices, and is told what changed.
 *
 * One lock guards the fleet. A face may guard its own state with it too, and must not wait for I/O while it holds it.
 */
#pragma once

#include "gateway/control/traffic_view.h"
#include "gateway/fleet/command.h"
#include "gateway/fleet/device.h"
#include "gateway/link/task.h"

#include <pthread.h>

typedef struct fleet fleet;

/* Called on any thread, with the lock held: note the news and return. Any function may be NULL. */
typedef struct {
    /* A display has a new view, and so its groups may have changed. `refreshed` follows a fleet_refresh. A view comes
     * before the result that speaks of it. */
    void (*on_view)(void *context, const device *display, bool refreshed);
    /* Every result, whichever face submitted the command. */
    void (*on_result)(void *context, const command_result *result);
    /* All devices have been replaced. `before` is the configuration that has ended. After a reload that failed, the
     * fleet lacks some devices of its configuration. */
    void (*on_reload)(void *context, const config *before);
    /* Fills `view` and returns true if this face remembers the display from an earlier run. */
    bool (*recall)(void *context, const char *key, const sicp_catalog *catalog, display_view *view);
    void *context;
} fleet_listener;

/* ---- For the one thread that owns the fleet, without the lock. ---- */

/* Takes `settings`. Returns NULL, having logged why, if the process lacks the resources. */
fleet *fleet_new(config *settings);
/* Takes `settings`. Links whose displays are unchanged are not disturbed; the others keep their connection.
 * Returns false if the process lacks the resources for them all; the fleet is then only fit to be stopped. */
bool fleet_reload(fleet *self, config *settings);
/* Frees what a reload had to leave running. Returns false if a worker is stuck. */
bool fleet_check(fleet *self);
/* Ends the work, and gives every waiting command its result. Later commands fail at once. */
void fleet_stop(fleet *self);
/* After fleet_stop, once no face uses the fleet. Listeners and senders may be called until it returns. Returns false if
 * a thread is still in a call that cannot be interrupted at `deadline_ms`; the process must then end without running
 * exit handlers. */
bool fleet_free(fleet *self, int64_t deadline_ms);

/* ---- For any thread. ---- */

void fleet_lock(fleet *self);
void fleet_unlock(fleet *self);

/* ---- With the lock held. None of these waits for a display. ---- */

/* Gives up the lock until `condition` is signalled, or until `deadline_ms`. */
void fleet_wait(fleet *self, pthread_cond_t *condition, int64_t deadline_ms);
void fleet_listen(fleet *self, const fleet_listener *listener);
/* Asks the listeners what they remember, and starts to speak to the displays. Commands wait until then. */
void fleet_start_work(fleet *self);
/* Starts without what they remember, if the work has not begun. A later fleet_start_work hands that to the displays. */
void fleet_start_work_early(fleet *self);

const config *fleet_settings(const fleet *self);
/* Keeps what fleet_settings gives now from being freed by a reload, until it is released. */
typedef struct shared_config shared_config;
shared_config *fleet_hold_settings(fleet *self);
void fleet_release_settings(shared_config *held);
size_t fleet_count(const fleet *self);
const device *fleet_at(const fleet *self, size_t position);
/* NULL if no display or group has this key. */
const device *fleet_find(const fleet *self, const char *key);

/* Checks the command and routes it. It must have a request, and stays the caller's. `sender` may be NULL. */
void fleet_submit(fleet *self, const device *target, command *asked, const command_sender *sender);
/* Fails each property of a command that cannot be submitted, or the command itself if it could not be read. */
void fleet_refuse(fleet *self, const char *key, const command *asked, result_code code, const char *why,
                  const command_sender *sender);
/* Reads all of a display, or of a group's members, again. */
void fleet_refresh(fleet *self, const device *target);
/* Has the worker of the display's link run the task. False if it has one already, or is stopping. */
bool fleet_add_task(const device *display, const link_task *task);

typedef struct {
    const char *name;
    link_counters counters;
    size_t queue_depth;
    bool stuck;
    const link_address *address;
} link_health;

typedef struct {
    bool stuck; /* any worker is, be it on a link that has left the configuration */
    int64_t uptime_s;
    link_health *links; /* for free() */
    size_t link_count;
} fleet_health;

fleet_health fleet_get_health(const fleet *self);

traffic_counts fleet_get_traffic(const device *display);
/* Copies the display's latest frames, oldest first, and returns their number. They are kept only with a console. */
size_t fleet_get_frames(const device *display, traffic_frame frames[TRAFFIC_FRAMES_MAX]);
