#include "gateway/mqtt/outbox.h"

#include "gateway/base/clock.h"
#include "gateway/json/command.h"
#include "gateway/json/health.h"
#include "gateway/json/value.h"
#include "gateway/mqtt/description_topics.h"
#include "gateway/mqtt/device_topics.h"
#include "gateway/mqtt/failure_topics.h"
#include "gateway/mqtt/summary_topics.h"

#include <stdlib.h>

enum {
    RESULTS_WAITING_MAX = 10000,
    FAILURES_WAITING_MAX = 1000,
    HEALTH_EVERY_MS = 60000,
    SUMMARY_DELAY_MS = 200, /* displays change together */
    /* The lists grow with the fleet, and so does the pause in which changes to them are gathered. */
    LISTS_DELAY_MS = 100,
    LISTS_DELAY_EACH_MS = 8,
};

void outbox_init(outbox *self, const fleet *model, const char *base_topic)
{
    *self = (outbox){.model = model, .base_topic = base_topic, .devices.groups_due_ms = NEVER};
    device_table_arrange(&self->devices, model);
}

void outbox_free(outbox *self)
{
    device_table_free(&self->devices);
    published_topics_clear(&self->published);
    message_list_clear(&self->results);
    message_list_clear(&self->failures);
    message_list_clear(&self->urgent);
}

void outbox_note_view(outbox *self, const device *display, bool refreshed)
{
    device_entry *entry = &self->devices.entries[display->position];
    entry->forced |= refreshed;
    device_table_mark_stale(&self->devices, entry);
}

void outbox_queue_result(outbox *self, const char *key, message *item)
{
    item->key = sicp_copy(key);
    message_list_add(&self->results, item);
    if (self->results.count <= RESULTS_WAITING_MAX)
        return;
    message_free(message_list_take(&self->results));
    if (self->results_dropped++ == 0)
        log_warning("more than %d results are waiting for the broker; the oldest are only counted, in bridge/health",
                    RESULTS_WAITING_MAX);
}

static void queue_failure(outbox *self, const command_result *result)
{
    device_entry *entry = device_table_find(&self->devices, result->key);
    message *event = entry ? failure_topics_note(self->base_topic, entry, result) : NULL;
    if (!event)
        return;
    event->key = sicp_copy(result->key);
    message_list_add(&self->failures, event);
    if (self->failures.count > FAILURES_WAITING_MAX)
        message_free(message_list_take(&self->failures));
}

void outbox_note_result(outbox *self, const command_result *result)
{
    char *payload = json_finish(json_result(result));
    log_line(result_is_error(result->code) ? LOG_LEVEL_INFO : LOG_LEVEL_DEBUG, "%s: %s", result->key, payload);
    outbox_queue_result(self, result->key,
                        message_new(topic_of(self->base_topic, result->key, "result"), payload, false));
    queue_failure(self, result);
}

/* What a failed reload has left out has not left the configuration. */
void outbox_note_reload(outbox *self)
{
    const config *settings = fleet_settings(self->model);
    bool complete = fleet_count(self->model) == settings->display_count + settings->group_count;
    device_table_arrange(&self->devices, self->model);
    self->lists_due_ms = complete ? 0 : NEVER;
    if (!complete)
        message_list_clear(&self->devices.departed);
}

static void write_device(outbox *self, const topic_writer *to, device_entry *entry)
{
    int64_t delay_ms = LISTS_DELAY_MS + LISTS_DELAY_EACH_MS * (int64_t)self->devices.count;
    int64_t now_ms = clock_ms();
    self->summary_due_ms = earlier(self->summary_due_ms, now_ms + SUMMARY_DELAY_MS);
    if (device_topics_write(to, entry))
        self->lists_due_ms = earlier(self->lists_due_ms, now_ms + delay_ms);
    if (entry->show_unsettled_ms > now_ms)
        self->devices.unsettled_due_ms = earlier(self->devices.unsettled_due_ms, entry->show_unsettled_ms);
}

/* A broker without persistence has lost everything, and Home Assistant may have missed it. */
static void start_over(outbox *self, const topic_writer *to)
{
    self->start_over = false;
    published_topics_clear(&self->published);
    device_topics_write_gateway(to, &self->devices.gateway_record);
    self->summary_due_ms = 0;
    bool any_seen = false;
    for (size_t i = 0; i < self->devices.count; i++) {
        device_entry *entry = &self->devices.entries[i];
        entry->description_hash = entry->record_hash = 0;
        any_seen |= entry->device->seen;
        device_table_mark_stale(&self->devices, entry);
    }
    /* A display that is published brings the lists with it. */
    self->lists_due_ms = any_seen ? 0 : NEVER;
}

/* State goes out before the result that speaks of it. */
static void take_result(outbox *self, const topic_writer *to)
{
    message *result = message_list_take(&self->results);
    device_entry *entry = result ? device_table_find(&self->devices, result->key) : NULL;
    const group_config *group = entry ? entry->device->group : NULL;
    for (size_t i = 0; group && i < group->member_count; i++) {
        device_entry *member = &self->devices.entries[entry->device->members[i]->position];
        if (member->stale)
            write_device(self, to, member);
    }
    if (entry && (entry->stale || (group && self->devices.groups_due_ms != NEVER)))
        write_device(self, to, entry);
    if (result)
        message_list_add(to->out, result);
}

/* The words go out first, so that whoever the event wakes finds them. */
static void take_failure(outbox *self, const topic_writer *to)
{
    message *event = message_list_take(&self->failures);
    if (!event)
        return;
    const device_entry *entry = device_table_find(&self->devices, event->key);
    if (entry)
        failure_topics_write_last(to, entry);
    free(event->key);
    event->key = NULL;
    message_list_add(to->out, event);
}

static void take_stale(outbox *self, const topic_writer *to)
{
    device_entry *entry = device_table_take_stale(&self->devices);
    if (entry && entry->stale)
        write_device(self, to, entry);
}

static void take_departed(outbox *self, const topic_writer *to)
{
    message *departed = message_list_take(&self->devices.departed);
    if (!device_table_find(&self->devices, departed->topic))
        device_topics_clear(to, departed->topic, departed->payload);
    message_free(departed);
}

static void take_timed(outbox *self, const topic_writer *to, int64_t now_ms, int64_t may_clear_ms)
{
    device_table *devices = &self->devices;
    if (now_ms >= self->lists_due_ms) {
        self->lists_due_ms = NEVER;
        device_topics_write_gateway(to, &devices->gateway_record);
        description_topics_write_lists(to, self->model);
    }
    /* Time alone can make a link stuck, or set the clock. */
    if (now_ms >= earlier(self->summary_due_ms, self->health_due_ms)) {
        self->summary_due_ms = NEVER;
        summary_topics_write(to, self->model, &self->started_s);
    }
    if (now_ms >= self->health_due_ms) {
        self->health_due_ms = now_ms + HEALTH_EVERY_MS;
        message_list_add(to->out, message_new(topic_of(self->base_topic, "bridge", "health"),
                                              json_finish(json_health(self->model, self->results_dropped)), false));
    }
    if (devices->departed.first && now_ms >= may_clear_ms)
        take_departed(self, to);
}

static topic_writer writer_to(outbox *self, message_list *out)
{
    return (topic_writer){.settings = fleet_settings(self->model),
                          .base_topic = self->base_topic,
                          .published = &self->published,
                          .out = out,
                          .message_max = self->message_max,
                          .told_of_cut = &self->told_of_cut};
}

void outbox_fill_draft_records(outbox *self, message_list *out)
{
    topic_writer to = writer_to(self, out);
    for (size_t i = 0; i < self->devices.count; i++)
        device_topics_write_draft_record(&to, &self->devices.entries[i]);
}

int64_t outbox_fill(outbox *self, int64_t may_clear_ms, bool stopping, message_list *out)
{
    int64_t now_ms = clock_ms();
    topic_writer to = writer_to(self, out);
    if (self->start_over)
        start_over(self, &to);
    message_list_move(out, &self->urgent);
    take_result(self, &to);
    take_failure(self, &to);
    take_stale(self, &to);
    if (!stopping)
        take_timed(self, &to, now_ms, may_clear_ms);
    int64_t stale_due_ms = device_table_mark_due(&self->devices, now_ms);
    if (self->results.first || self->failures.first || self->devices.first_stale)
        return now_ms;
    return earlier(earlier(stale_due_ms, earlier(self->lists_due_ms, self->summary_due_ms)),
                   earlier(self->health_due_ms, self->devices.departed.first ? may_clear_ms : NEVER));
}
