/* All the retained topics of one display, one group or the gateway, in the order in which they must go out. */
#pragma once

#include "gateway/mqtt/device_table.h"
#include "gateway/mqtt/topic_writer.h"

/* Returns true if the device's description has changed. */
bool device_topics_write(const topic_writer *to, device_entry *entry);
/* For the end of a connection: if the device has no record yet, leaves one that names its topics. */
void device_topics_write_draft_record(const topic_writer *to, const device_entry *entry);

/* `record` is the gateway's own, and is replaced. */
void device_topics_write_gateway(const topic_writer *to, char **record);
/* For a key that has left the configuration. */
void device_topics_clear(const topic_writer *to, const char *key, const char *record);
