/* What each display and group is and offers: on a topic of its own, and in the two lists that grow with the fleet. */
#pragma once

#include "gateway/fleet/fleet.h"
#include "gateway/fleet/snapshot.h"
#include "gateway/mqtt/record.h"
#include "gateway/mqtt/topic_writer.h"

/* BASE/bridge/displays/KEY or BASE/bridge/groups/KEY. */
void description_topics_write(const topic_writer *to, const device *subject, const snapshot *now,
                              const record_announced *before);
void description_topics_clear(const topic_writer *to, const char *key, const record_announced *before);
/* BASE/bridge/displays and BASE/bridge/groups. */
void description_topics_write_lists(const topic_writer *to, const fleet *model);
