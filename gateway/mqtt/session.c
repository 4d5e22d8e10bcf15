#include "gateway/mqtt/session.h"

#include "gateway/base/clock.h"
#include "gateway/broker/broker.h"
#include "gateway/mqtt/router.h"

#include <stdlib.h>
#include <string.h>

enum {
    FIRST_RETRY_MS = 250,
    LAST_RETRY_MS = 5000,
    RECALL_WITHIN_MS = 5000,
    LAST_RESULTS_WITHIN_MS = 500,
    OFFLINE_WITHIN_MS = 300,
    STEADY_AFTER_MS = 10000,
};

typedef struct {
    mqtt_face *face;
    broker *broker;
    message_list ready;
    int64_t retry_ms;
} session;

static void on_message(void *context, const char *topic, const char *payload, size_t length, bool retained)
{
    mqtt_face *face = context;
    fleet_lock(face->model);
    router_receive(face, topic, payload, length, retained);
    fleet_unlock(face->model);
    pthread_cond_signal(&face->news);
}

static void on_change(void *context)
{
    mqtt_face *face = context;
    fleet_lock(face->model);
    pthread_cond_signal(&face->news);
    fleet_unlock(face->model);
}

static const mqtt_config *settings_of(const session *self)
{
    return &fleet_settings(self->face->model)->mqtt;
}

static bool is_wanted(const session *self)
{
    return !self->face->stopping && !self->face->reconnect;
}

static bool is_connected(const session *self)
{
    return broker_get_state(self->broker, NULL) == BROKER_CONNECTED;
}

/* Results that the broker has not acknowledged go first into the next connection. All else is made anew. */
static void keep_results(session *self, message_list *unsent)
{
    message_list kept = {0};
    message_list_move(unsent, &self->ready);
    for (message *item = NULL; (item = message_list_take(unsent));) {
        if (item->key)
            message_list_add(&kept, item);
        else
            message_free(item);
    }
    message_list_move(&kept, &self->face->outbox.results);
    self->face->outbox.results = kept;
}

/* The new client is made first, which keeps Paho's threads and its TLS set-up alive. A client id of our own for each
 * run keeps two gateways from throwing each other off the broker. */
static void replace_broker(session *self, bool renew)
{
    mqtt_face *face = self->face;
    const mqtt_config *settings = settings_of(self);
    char *client_id =
        settings->client_id ? sicp_copy(settings->client_id) : sicp_format("sicp2mqtt%.12s", face->hello.instance);
    char *will_topic = topic_of(face->base_topic, "bridge", "state");
    broker *old = self->broker;
    message_list unsent = {0};
    if (face->reconnect) {
        self->face->fault.message[0] = '\0';
        self->retry_ms = FIRST_RETRY_MS;
    }
    face->reconnect = false;
    self->broker =
        renew ? broker_new(settings, client_id, will_topic, &(broker_listener){on_message, on_change, face}) : NULL;
    fleet_unlock(face->model);
    if (renew)
        broker_open(self->broker);
    if (old)
        broker_free(old, &unsent);
    fleet_lock(face->model);
    keep_results(self, &unsent);
    free(client_id);
    free(will_topic);
}

static void note_fault(session *self, const char *what)
{
    sicp_error why;
    broker_get_state(self->broker, &why);
    if (strcmp(why.message, self->face->fault.message) != 0)
        log_error("%s the broker %s: %s; will keep trying", what, settings_of(self)->server, why.message);
    self->face->fault = why;
}

static void pause_before_retry(session *self)
{
    int64_t until_ms = clock_ms() + self->retry_ms;
    self->retry_ms = earlier(2 * self->retry_ms, LAST_RETRY_MS);
    while (is_wanted(self) && clock_ms() < until_ms)
        fleet_wait(self->face->model, &self->face->news, until_ms);
}

static bool connect_patiently(session *self)
{
    mqtt_face *face = self->face;
    while (is_wanted(self)) {
        fleet_unlock(face->model);
        broker_connect(self->broker);
        fleet_lock(face->model);
        while (is_wanted(self) && broker_get_state(self->broker, NULL) == BROKER_CONNECTING)
            fleet_wait(face->model, &face->news, NEVER);
        if (is_connected(self))
            return true;
        if (is_wanted(self))
            note_fault(self, "cannot connect to");
        pause_before_retry(self);
    }
    return false;
}

static void subscribe(session *self)
{
    mqtt_face *face = self->face;
    const config *settings = fleet_settings(face->model);
    /* The records come with QoS 0, since brokers drop what exceeds their queue of unacknowledged messages. */
    char *memory = topic_of(face->base_topic, "bridge", "memory/+");
    char *filters[] = {
        topic_of(face->base_topic, "+", "set/#"),
        topic_of(face->base_topic, "+", "get"),
        topic_of(face->base_topic, "bridge", "hello"),
        topic_of(face->base_topic, "bridge", "state"),
        settings->homeassistant ? sicp_copy("homeassistant/status") : NULL,
        settings->homeassistant ? sicp_format("%s/status", settings->discovery_prefix) : NULL,
    };
    message *hello = hello_begin(&face->hello);
    fleet_unlock(face->model);
    for (size_t i = 0; i < SICP_COUNT(filters); i++) {
        if (filters[i] && (i == 0 || !filters[i - 1] || strcmp(filters[i], filters[i - 1]) != 0))
            broker_subscribe(self->broker, filters[i], 1);
    }
    broker_subscribe(self->broker, memory, 0);
    broker_publish(self->broker, hello);
    fleet_lock(face->model);
    for (size_t i = 0; i < SICP_COUNT(filters); i++)
        free(filters[i]);
    free(memory);
}

static void await_news(session *self, int64_t until_ms)
{
    mqtt_face *face = self->face;
    int64_t nudge_ms = broker_nudge_due_ms(self->broker);
    if (clock_ms() < nudge_ms) {
        fleet_wait(face->model, &face->news, earlier(until_ms, nudge_ms));
        return;
    }
    char *filter = topic_of(face->base_topic, "bridge", "nudge");
    fleet_unlock(face->model);
    broker_nudge(self->broker, filter);
    fleet_lock(face->model);
    free(filter);
}

/* Sends what there is room for, or else waits until `until_ms` at most. */
static void pump(session *self, int64_t until_ms)
{
    size_t room = BROKER_WINDOW - broker_unacknowledged(self->broker);
    if (!self->ready.first || !room) {
        await_news(self, until_ms);
        return;
    }
    fleet_unlock(self->face->model);
    for (; self->ready.first && room; room--)
        broker_publish(self->broker, message_list_take(&self->ready));
    fleet_lock(self->face->model);
}

static void recall(session *self)
{
    mqtt_face *face = self->face;
    int64_t deadline_ms = clock_ms() + RECALL_WITHIN_MS;
    subscribe(self);
    while (face->hello.recalling && is_wanted(self) && is_connected(self) && clock_ms() < deadline_ms)
        await_news(self, deadline_ms);
    if (!is_wanted(self) || !is_connected(self))
        return;
    if (face->hello.recalling)
        log_warning(
            "the broker does not return our own messages; check that its ACL lets this user read and write %s/#",
            face->base_topic);
    face->hello.recalling = false;
    face->outbox.start_over = true;
    hello_await_rival(&face->hello, true);
    fleet_start_work(face->model);
}

static void feed(session *self, int64_t until_ms)
{
    mqtt_face *face = self->face;
    if (!self->ready.first)
        until_ms = earlier(until_ms,
                           outbox_fill(&face->outbox, hello_may_clear_ms(&face->hello), face->stopping, &self->ready));
    pump(self, until_ms);
}

static void sign_off(session *self)
{
    mqtt_face *face = self->face;
    int64_t deadline_ms = clock_ms() + LAST_RESULTS_WITHIN_MS;
    while (is_connected(self) && (face->outbox.results.first || self->ready.first) && clock_ms() < deadline_ms)
        feed(self, self->ready.first ? deadline_ms : 0);

    /* Paho always says goodbye, which cancels the will, so this must go out even if the window is full. */
    message *offline = message_new(topic_of(face->base_topic, "bridge", "state"), sicp_copy("offline"), true);
    fleet_unlock(face->model);
    broker_publish(self->broker, offline);
    fleet_lock(face->model);
    deadline_ms = clock_ms() + OFFLINE_WITHIN_MS;
    while (is_connected(self) && broker_unacknowledged(self->broker) && clock_ms() < deadline_ms)
        await_news(self, deadline_ms);
}

static void serve(session *self)
{
    int64_t since_ms = clock_ms();
    log_info("connected to the broker %s", settings_of(self)->server);
    self->face->fault.message[0] = '\0';
    self->face->connected = true;
    recall(self);
    while (is_wanted(self) && is_connected(self))
        feed(self, NEVER);
    self->face->connected = false;
    if (!is_wanted(self)) {
        sign_off(self);
        return;
    }
    note_fault(self, "lost");
    if (clock_ms() - since_ms >= STEADY_AFTER_MS)
        self->retry_ms = FIRST_RETRY_MS;
    else if (settings_of(self)->client_id)
        log_warning("if this repeats, check that no other client has the same mqtt.client_id");
    pause_before_retry(self);
}

void session_run(void *face)
{
    session self = {.face = face, .retry_ms = FIRST_RETRY_MS};
    fleet_lock(self.face->model);
    while (!self.face->stopping) {
        replace_broker(&self, true);
        if (connect_patiently(&self))
            serve(&self);
    }
    replace_broker(&self, false);
    fleet_unlock(self.face->model);
}
