/* BASE/bridge/summary/: the fleet in a few figures, and the gateway's version and start. */
#pragma once

#include "gateway/fleet/fleet.h"
#include "gateway/mqtt/topic_writer.h"

/* `started_s` is the start as last published, in seconds since 1970; 0 at first. */
void summary_topics_write(const topic_writer *to, const fleet *model, int64_t *started_s);
