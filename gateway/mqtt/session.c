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
    DEAF_CONNECTIONS_MAX = 3, /* in a row; after that the broker is taken to be so */
};

typedef struct {
    mqtt_face *face;
    broker *broker;
    message_list ready;
    int64_t retry_ms;
    int deaf_connections; /* in a row, on which a subscription got no answer */
} session;

static void on_message(void *context, const incoming_message *in)
{
    mqtt_face *face = context;
    fleet_lock(face->model);
    router_receive(face, in);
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

/* A client id of our own for each run keeps two gateways from throwing each other off the broker. */
static void take_settings(session *self)
{
    mqtt_face *face = self->face;
    const mqtt_config *settings = settings_of(self);
    char *client_id =
        settings->client_id ? sicp_copy(settings->client_id) : sicp_format("sicp2mqtt%.12s", face->hello.instance);
    broker_configure(self->broker, settings, client_id);
    free(client_id);
    face->fault.message[0] = '\0';
    face->reconnect = false;
    self->retry_ms = FIRST_RETRY_MS;
}

static void disconnect(session *self)
{
    message_list unsent = {0};
    fleet_unlock(self->face->model);
    broker_disconnect(self->broker, &unsent);
    fleet_lock(self->face->model);
    keep_results(self, &unsent);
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

static void await_news(session *self, int64_t until_ms)
{
    mqtt_face *face = self->face;
    int64_t due_ms = broker_due_ms(self->broker);
    if (clock_ms() < due_ms) {
        fleet_wait(face->model, &face->news, earlier(until_ms, due_ms));
        return;
    }
    fleet_unlock(face->model);
    broker_attend(self->broker);
    fleet_lock(face->model);
}

static bool try_to_connect(session *self)
{
    fleet_unlock(self->face->model);
    broker_connect(self->broker);
    fleet_lock(self->face->model);
    while (is_wanted(self) && broker_get_state(self->broker, NULL) == BROKER_CONNECTING)
        await_news(self, NEVER);
    if (is_connected(self))
        return true;
    if (is_wanted(self))
        note_fault(self, "cannot connect to");
    return false;
}

static void subscribe_to_commands(session *self)
{
    mqtt_face *face = self->face;
    char *topic = topic_of(face->base_topic, "+", "set");
    face->retained_commands.must_ask = false;
    face->retained_commands.flag_is_shown = broker_shows_retain_flag(self->broker);
    fleet_unlock(face->model);
    broker_subscribe_to_commands(self->broker, topic);
    fleet_lock(face->model);
    free(topic);
}

static void subscribe(session *self)
{
    mqtt_face *face = self->face;
    retained_commands_begin_connection(&face->retained_commands);
    subscribe_to_commands(self);
    const config *settings = fleet_settings(face->model);
    /* The records come with QoS 0, since brokers drop what exceeds their queue of unacknowledged messages. */
    char *memory = topic_of(face->base_topic, "bridge", "memory/+");
    char *filters[] = {
        topic_of(face->base_topic, "+", "get"),
        topic_of(face->base_topic, "bridge", "hello"),
        topic_of(face->base_topic, "bridge", "state"),
        settings->homeassistant ? sicp_copy("homeassistant/status") : NULL,
        settings->homeassistant ? sicp_format("%s/status", settings->discovery_prefix) : NULL,
    };
    message_list_add(&self->ready, hello_begin(&face->hello));
    fleet_unlock(face->model);
    for (size_t i = 0; i < SICP_COUNT(filters); i++) {
        if (filters[i] && (i == 0 || !filters[i - 1] || strcmp(filters[i], filters[i - 1]) != 0))
            broker_subscribe(self->broker, filters[i], 1);
    }
    broker_subscribe(self->broker, memory, 0);
    fleet_lock(face->model);
    for (size_t i = 0; i < SICP_COUNT(filters); i++)
        free(filters[i]);
    free(memory);
}

static bool can_send(const session *self)
{
    return self->ready.first && broker_has_room(self->broker, self->ready.first);
}

/* Sends what there is room for, or else waits until `until_ms` at most. */
static void pump(session *self, int64_t until_ms)
{
    if (!can_send(self)) {
        await_news(self, until_ms);
        return;
    }
    fleet_unlock(self->face->model);
    do
        broker_publish(self->broker, message_list_take(&self->ready));
    while (can_send(self));
    fleet_lock(self->face->model);
}

/* A broker's side of a session can die and leave the connection open. No command would ever arrive on it. */
static bool should_start_anew(session *self)
{
    self->deaf_connections = broker_is_subscribing(self->broker) ? self->deaf_connections + 1 : 0;
    if (self->deaf_connections == 0 || self->deaf_connections > DEAF_CONNECTIONS_MAX)
        return false;
    log_warning("the broker does not answer our subscriptions; connecting again");
    return true;
}

/* Returns false if the connection stands, and is of no use. */
static bool recall(session *self)
{
    mqtt_face *face = self->face;
    int64_t deadline_ms = clock_ms() + RECALL_WITHIN_MS;
    subscribe(self);
    while (face->hello.recalling && is_wanted(self) && is_connected(self) && clock_ms() < deadline_ms) {
        if (broker_is_subscribing(self->broker))
            await_news(self, deadline_ms);
        else
            pump(self, deadline_ms);
    }
    if (!is_wanted(self) || !is_connected(self))
        return true;
    if (should_start_anew(self))
        return false;
    if (face->hello.recalling)
        log_warning(
            "the broker does not return our own messages; check that its ACL lets this user read and write %s/#",
            face->base_topic);
    face->hello.recalling = false;
    face->outbox.start_over = true;
    face->outbox.message_max = broker_message_max(self->broker);
    hello_await_other_gateway(&face->hello, true);
    fleet_start_work(face->model);
    return true;
}

static void feed(session *self, int64_t until_ms)
{
    mqtt_face *face = self->face;
    /* Before the command's result, so that the answer is here before anyone who waits for that can clear it. */
    if (face->retained_commands.must_ask)
        subscribe_to_commands(self);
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
    outbox_fill_draft_records(&face->outbox, &self->ready);
    while (is_connected(self) && self->ready.first && clock_ms() < deadline_ms)
        pump(self, deadline_ms);

    /* Paho always says goodbye, which cancels the will, so this must go out even if the window is full. */
    message *offline = message_new(topic_of(face->base_topic, "bridge", "state"), sicp_copy("offline"), true);
    fleet_unlock(face->model);
    broker_publish(self->broker, offline);
    fleet_lock(face->model);
    deadline_ms = clock_ms() + OFFLINE_WITHIN_MS;
    while (is_connected(self) && broker_unanswered(self->broker) && clock_ms() < deadline_ms)
        await_news(self, deadline_ms);
}

static void serve(session *self)
{
    int64_t since_ms = clock_ms();
    log_info("connected to the broker %s with MQTT %s", settings_of(self)->server, broker_version(self->broker));
    self->face->fault.message[0] = '\0';
    self->face->connected = true;
    bool usable = recall(self);
    while (usable && is_wanted(self) && is_connected(self))
        feed(self, NEVER);
    self->face->connected = false;
    if (!usable)
        return;
    if (!is_wanted(self)) {
        sign_off(self);
        return;
    }
    note_fault(self, "lost");
    if (clock_ms() - since_ms >= STEADY_AFTER_MS)
        self->retry_ms = FIRST_RETRY_MS;
    else if (settings_of(self)->client_id)
        log_warning("if this repeats, check that no other client has the same mqtt.client_id");
}

void session_run(void *context)
{
    mqtt_face *face = context;
    char *will_topic = topic_of(face->base_topic, "bridge", "state");
    session self = {.face = face, .broker = broker_new(will_topic, &(broker_listener){on_message, on_change, face})};
    free(will_topic);
    fleet_lock(face->model);
    take_settings(&self);
    while (!face->stopping) {
        if (face->reconnect)
            take_settings(&self);
        if (try_to_connect(&self))
            serve(&self);
        disconnect(&self);
        pause_before_retry(&self);
    }
    fleet_unlock(face->model);
    broker_free(self.broker);
}
