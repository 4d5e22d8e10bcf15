/* The topics that say how a display or a group is now: one for each property, the JSON of them all, and availability.
 */
#pragma once

#include "gateway/fleet/snapshot.h"
#include "gateway/mqtt/record.h"
#include "gateway/mqtt/topic_writer.h"

/* Holds back the numbers and choices that are entities in `outdated`, which may be NULL. */
void state_topics_write_values(const topic_writer *to, const device *subject, const snapshot *now,
                               const record_announced *outdated);
void state_topics_write_json(const topic_writer *to, const device *subject, const snapshot *now);
void state_topics_write_availability(const topic_writer *to, const device *subject, const snapshot *now);

/* Clears the topics of the properties that were published before and are not on offer now. */
void state_topics_clear_dropped(const topic_writer *to, const char *key, const record_announced *before,
                                const sicp_exposure *offered);
void state_topics_clear_all(const topic_writer *to, const char *key, const record_announced *before);
