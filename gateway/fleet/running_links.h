/* The running links and the devices of a configuration, and the way from one configuration to the next. */
#pragma once

#include "gateway/fleet/internal.h"

/* Marks the links that `settings` has no use for; all of them if it is NULL. */
void running_links_mark_retiring(fleet *self, const config *settings);
/* Makes `settings` the current configuration, and tells the listeners. Links marked as retiring must have been stopped.
 * If it returns false some links got no worker. */
bool running_links_configure(fleet *self, config *settings);
/* Starts the workers that have not been started. */
void running_links_start(fleet *self);
/* Frees the retired links whose thread has ended. Called without the lock, by the thread that owns the fleet. */
void running_links_free_ended(fleet *self, int64_t deadline_ms);
void running_links_free_devices(fleet *self);
