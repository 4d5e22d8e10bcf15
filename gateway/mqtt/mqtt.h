/* The MQTT face of a fleet: commands in from topics; state, results and discovery out. It has a thread of its own. */
#pragma once

#include "gateway/fleet/fleet.h"

typedef struct mqtt_face mqtt_face;

/* Once, before any thread starts. */
void mqtt_prepare_process(void);

/* The thread that owns the fleet calls these four, without its lock. */

/* Starts the fleet's work once the broker has handed back what is remembered of the displays. Returns NULL, having
 * logged why, if the process lacks the resources. */
mqtt_face *mqtt_start(fleet *model);
/* False, having logged why, if these settings need a restart rather than a reload. */
bool mqtt_can_reload(const mqtt_face *self, const config *settings);
/* After fleet_stop: publishes the last results and "offline". False if its thread has not ended by `deadline_ms`. */
bool mqtt_stop(mqtt_face *self, int64_t deadline_ms);
/* After fleet_free. */
void mqtt_free(mqtt_face *self);

/* With the fleet's lock held. `why_not` is empty until the first attempt has failed. */
bool mqtt_is_connected(const mqtt_face *self, sicp_error *why_not);
