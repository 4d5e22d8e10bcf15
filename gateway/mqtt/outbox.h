/* Decides what is published next. A change only marks a device. Messages are made when the last have gone, from the
 * state as it is then, so an outage or a burst costs one mark for each display and no more. */
#pragma once

#include "gateway/mqtt/device_table.h"
#include "gateway/mqtt/topic_writer.h"

typedef struct {
    const fleet *model;
    const char *base_topic;
    device_table devices;
    published_topics published;
    size_t message_max; /* see topic_writer for these two */
    bool told_of_cut;
    message_list results;
    uint64_t results_dropped;
    message_list failures; /* their events, which follow the results */
    message_list urgent;   /* other messages that go first */
    int64_t lists_due_ms, health_due_ms, summary_due_ms;
    int64_t started_s; /* as the summary last gave it */
    bool start_over;   /* publish everything again */
} outbox;

void outbox_init(outbox *self, const fleet *model, const char *base_topic);
void outbox_free(outbox *self);

/* What the fleet tells. */
void outbox_note_view(outbox *self, const device *display, bool refreshed);
void outbox_note_result(outbox *self, const command_result *result);
void outbox_note_reload(outbox *self);
/* Takes a message that goes out as a result of `key` does: after the state, and again if the connection breaks. */
void outbox_queue_result(outbox *self, const char *key, message *item);

/* Adds the next few messages to `out`, and returns when there will be more. Departed devices are cleared from
 * `may_clear_ms` on. While `stopping`, only results and state go out. */
int64_t outbox_fill(outbox *self, int64_t may_clear_ms, bool stopping, message_list *out);

/* For the end of a connection: adds a record for each device that has published topics and has none yet. */
void outbox_fill_draft_records(outbox *self, message_list *out);
