/* What has gone wrong, for people: an event for each failed command, the last failure in words, and why a display is
 * offline. */
#pragma once

#include "gateway/fleet/command.h"
#include "gateway/mqtt/device_table.h"
#include "gateway/mqtt/topic_writer.h"

/* If the result is worth an alarm, keeps it as the entry's last failure and returns its event; else NULL. */
message *failure_topics_note(const char *base_topic, device_entry *entry, const command_result *result);

/* Writes nothing until this process has seen a failure, so that the broker keeps the one of an earlier run. */
void failure_topics_write_last(const topic_writer *to, const device_entry *entry);
void failure_topics_write_offline_reason(const topic_writer *to, const device *subject);
void failure_topics_clear(const topic_writer *to, const char *key);
