/* The face's life, and what it does with the fleet's news. */
#include "gateway/broker/broker.h"
#include "gateway/mqtt/face.h"
#include "gateway/mqtt/record.h"
#include "gateway/mqtt/session.h"

#include <errno.h>
#include <stdlib.h>
#include <string.h>

static void wake_session(mqtt_face *self)
{
    pthread_cond_signal(&self->news);
}

static void on_view(void *context, const device *display, bool refreshed)
{
    mqtt_face *self = context;
    outbox_note_view(&self->outbox, display, refreshed);
    wake_session(self);
}

static void on_result(void *context, const command_result *result)
{
    mqtt_face *self = context;
    outbox_note_result(&self->outbox, result);
    wake_session(self);
}

static bool needs_new_connection(const config *a, const config *b)
{
    return !config_mqtt_equal(&a->mqtt, &b->mqtt) || !config_homeassistant_equal(a, b);
}

static void on_reload(void *context, const config *before)
{
    mqtt_face *self = context;
    self->reconnect |= needs_new_connection(before, fleet_settings(self->model));
    outbox_note_reload(&self->outbox);
    /* A second gateway keeps the departed from being cleared, but it may have gone since. */
    if (self->hello.has_other_gateway && self->outbox.devices.departed.first) {
        self->hello.has_other_gateway = false;
        message_list_add(&self->outbox.urgent, hello_message(&self->hello, false));
        hello_await_other_gateway(&self->hello, false);
    }
    wake_session(self);
}

static bool recall(void *context, const char *key, const sicp_catalog *catalog, display_view *view)
{
    const mqtt_face *self = context;
    const device_entry *entry = device_table_find(&self->outbox.devices, key);
    return entry && entry->record && record_read_view(entry->record, catalog, view);
}

void mqtt_prepare_process(void)
{
    broker_prepare_process();
}

mqtt_face *mqtt_start(fleet *model)
{
    mqtt_face *self = sicp_alloc(1, sizeof *self);
    self->model = model;
    condition_init(&self->news);
    make_instance_name(self->hello.instance);
    fleet_lock(model);
    self->hello.base_topic = self->base_topic = sicp_copy(fleet_settings(model)->mqtt.base_topic);
    outbox_init(&self->outbox, model, self->base_topic);
    bool started = thread_start(&self->runner, session_run, self);
    if (started)
        fleet_listen(model, &(fleet_listener){on_view, on_result, on_reload, recall, self});
    else
        log_error("cannot start a thread: %s", strerror(errno));
    fleet_unlock(model);
    if (started)
        return self;
    mqtt_free(self);
    return NULL;
}

bool mqtt_can_reload(const mqtt_face *self, const config *settings)
{
    if (strcmp(settings->mqtt.base_topic, self->base_topic) == 0)
        return true;
    log_error("a new mqtt.base_topic needs a restart; the old configuration stays");
    return false;
}

bool mqtt_is_connected(const mqtt_face *self, sicp_error *why_not)
{
    *why_not = self->fault;
    return self->connected;
}

bool mqtt_stop(mqtt_face *self, int64_t deadline_ms)
{
    fleet_lock(self->model);
    self->stopping = true;
    wake_session(self);
    fleet_unlock(self->model);
    return thread_join(&self->runner, deadline_ms);
}

void mqtt_free(mqtt_face *self)
{
    outbox_free(&self->outbox);
    retained_commands_free(&self->retained_commands);
    pthread_cond_destroy(&self->news);
    free(self->base_topic);
    free(self);
}
