/* The messages that tell Home Assistant of a display, a group or the gateway. `before` is what the record says was
 * announced last. */
#pragma once

#include "gateway/fleet/snapshot.h"
#include "gateway/mqtt/record.h"
#include "gateway/mqtt/topic_writer.h"

/* Where `key` is announced; NULL without Home Assistant. For free(). */
char *discovery_topics_own(const topic_writer *to, const char *key);

/* True if a device is to have the entities that few people need. */
bool discovery_topics_want_extras(const config *settings, const snapshot *now, const record_announced *before);
/* One for each property on offer. For free(). */
discovery_entity *discovery_topics_entities(const topic_writer *to, const device *subject, const snapshot *now,
                                            bool with_extras);

void discovery_topics_write(const topic_writer *to, const device *subject, const snapshot *now, bool with_extras,
                            const record_announced *before);
void discovery_topics_write_gateway(const topic_writer *to);
/* Clears the earlier messages unless they are at `topic`, which may be NULL. Returns true if the device stays where it
 * was. */
bool discovery_topics_clear_moved(const topic_writer *to, const record_announced *before, const char *topic);
