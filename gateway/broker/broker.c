#include "gateway/broker/broker.h"

#include "gateway/base/clock.h"
#include "gateway/base/thread.h"
#include "gateway/broker/connect_error.h"

#include <dirent.h>
#include <netinet/in.h>
#include <netinet/tcp.h>
#include <stdlib.h>
#include <string.h>

enum {
    CONNECT_TIMEOUT_S = 10,
    GOODBYE_MS = 300,
    SLOTS = BROKER_WINDOW + 1,
    NUDGE_MIN_MS = 5,
    PAHO_WAKES_ITSELF_MS = 1000,
};

typedef struct {
    broker *owner;
    message *item;
    int64_t sent_us;
    bool acknowledged;
} flight;

struct broker {
    MQTTAsync client; /* NULL if Paho would not make one */
    sicp_arena arena;
    mqtt_config settings;
    const char *will_topic;
    broker_listener listener;

    pthread_mutex_t lock;
    pthread_cond_t went_down;
    broker_state state;
    sicp_error why_down;
    flight window[SLOTS];
    size_t oldest, in_flight;
    int64_t round_trip_us;
    int64_t progress_ms, nudge_after_ms;
};

static void set_state(broker *self, broker_state state, const char *why)
{
    pthread_mutex_lock(&self->lock);
    if (self->state != BROKER_DOWN)
        sicp_fail(&self->why_down, "%s", why);
    self->state = state;
    pthread_cond_signal(&self->went_down);
    pthread_mutex_unlock(&self->lock);
    self->listener.on_change(self->listener.context);
}

/* Paho neither turns off Nagle's delay, which holds a second message back for 40 ms, nor tells its socket. Every TCP
 * socket of this process should be without it, and on anything else the call fails harmlessly. */
static void send_without_delay(void)
{
    DIR *folder = opendir("/proc/self/fd");
    if (!folder)
        return;
    long fd = 0;
    for (const struct dirent *file = NULL; (file = readdir(folder));) {
        if (sicp_parse_int(file->d_name, 3, INT32_MAX, &fd))
            setsockopt((int)fd, IPPROTO_TCP, TCP_NODELAY, &(int){1}, sizeof(int));
    }
    closedir(folder);
}

static void on_connected(void *context, MQTTAsync_successData *response)
{
    (void)response;
    connect_error_watch(false);
    send_without_delay();
    set_state(context, BROKER_CONNECTED, "");
}

static void on_refused(void *context, MQTTAsync_failureData *response)
{
    broker *self = context;
    sicp_error why;
    connect_error_explain(&self->settings, response, &why);
    set_state(self, BROKER_DOWN, why.message);
}

static void on_lost(void *context, char *cause) // NOLINT(readability-non-const-parameter): Paho's signature
{
    (void)cause;
    set_state(context, BROKER_DOWN, "the connection was lost");
}

static int on_message(void *context, char *topic, int topic_length, MQTTAsync_message *received)
{
    (void)topic_length;
    const broker *self = context;
    self->listener.on_message(self->listener.context, topic, received->payloadlen ? received->payload : "",
                              (size_t)received->payloadlen, received->retained);
    MQTTAsync_freeMessage(&received);
    MQTTAsync_free(topic);
    return 1;
}

static const char *keep(sicp_arena *arena, const char *text)
{
    return text ? sicp_arena_copy(arena, text) : NULL;
}

/* Paho before 1.3.11 knows only these names for the schemes. */
static const char *paho_url(sicp_arena *arena, const char *server)
{
    if (strncmp(server, "mqtt", 4) != 0)
        return server;
    return sicp_arena_format(arena, "%s%s", server[4] == 's' ? "ssl" : "tcp", strchr(server, ':'));
}

/* Paho would take even plain MQTT, password and all, through the web proxy of the environment, and ignores no_proxy. */
void broker_prepare_process(void)
{
    unsetenv("http_proxy");
    unsetenv("https_proxy");
}

broker *broker_new(const mqtt_config *settings, const char *client_id, const char *will_topic,
                   const broker_listener *listener)
{
    broker *self = sicp_alloc(1, sizeof *self);
    sicp_arena *arena = &self->arena;
    pthread_mutex_init(&self->lock, NULL);
    condition_init(&self->went_down);
    self->listener = *listener;
    self->will_topic = keep(arena, will_topic);
    self->settings = (mqtt_config){.server = keep(arena, settings->server),
                                   .client_id = keep(arena, client_id),
                                   .tls = settings->tls,
                                   .user = keep(arena, settings->user),
                                   .password = keep(arena, settings->password),
                                   .ca = keep(arena, settings->ca),
                                   .cert = keep(arena, settings->cert),
                                   .key = keep(arena, settings->key),
                                   .verify = settings->verify,
                                   .keepalive_s = settings->keepalive_s};
    return self;
}

void broker_open(broker *self)
{
    if (MQTTAsync_create(&self->client, paho_url(&self->arena, self->settings.server), self->settings.client_id,
                         MQTTCLIENT_PERSISTENCE_NONE, NULL) == MQTTASYNC_SUCCESS)
        MQTTAsync_setCallbacks(self->client, self, on_lost, on_message, NULL);
    else
        self->client = NULL;
}

void broker_connect(broker *self)
{
    const mqtt_config *settings = &self->settings;
    MQTTAsync_willOptions will = MQTTAsync_willOptions_initializer;
    will.topicName = self->will_topic;
    will.message = "offline";
    will.retained = will.qos = 1;

    MQTTAsync_SSLOptions tls = MQTTAsync_SSLOptions_initializer;
    tls.trustStore = settings->ca;
    tls.keyStore = settings->cert;
    tls.privateKey = settings->key;
    tls.enableServerCertAuth = tls.verify = settings->verify; /* Paho's default leaves the host name unchecked */
    tls.privateKeyPassword = "";                              /* or OpenSSL would ask on the terminal, and wait */
    tls.ssl_error_cb = connect_error_note_tls_error;

    MQTTAsync_connectOptions options = MQTTAsync_connectOptions_initializer;
    options.MQTTVersion = MQTTVERSION_3_1_1;
    options.keepAliveInterval = settings->keepalive_s;
    options.connectTimeout = CONNECT_TIMEOUT_S;
    options.username = settings->user;
    options.password = settings->password;
    options.will = self->will_topic ? &will : NULL;
    options.ssl = settings->tls ? &tls : NULL;
    options.onSuccess = on_connected;
    options.onFailure = on_refused;
    options.context = self;

    pthread_mutex_lock(&self->lock);
    self->state = BROKER_CONNECTING;
    pthread_mutex_unlock(&self->lock);
    connect_error_watch(true);
    int failure = self->client ? MQTTAsync_connect(self->client, &options) : MQTTASYNC_BAD_PROTOCOL;
    const char *why = MQTTAsync_strerror(failure);
    if (failure != MQTTASYNC_SUCCESS)
        set_state(self, BROKER_DOWN, why ? why : "the MQTT library refuses these settings");
}

static void on_disconnected(void *context, MQTTAsync_successData *response)
{
    (void)response;
    set_state(context, BROKER_DOWN, "disconnected");
}

static void say_goodbye(broker *self)
{
    MQTTAsync_disconnectOptions options = MQTTAsync_disconnectOptions_initializer;
    options.onSuccess = on_disconnected;
    options.context = self;
    /* A broker that owes acknowledgements is not waited for. */
    if (broker_unacknowledged(self) || MQTTAsync_disconnect(self->client, &options) != MQTTASYNC_SUCCESS)
        return;
    int64_t deadline_ms = clock_ms() + GOODBYE_MS;
    pthread_mutex_lock(&self->lock);
    while (self->state != BROKER_DOWN && clock_ms() < deadline_ms)
        condition_wait(&self->went_down, &self->lock, deadline_ms);
    pthread_mutex_unlock(&self->lock);
}

void broker_free(broker *self, message_list *unsent)
{
    if (broker_get_state(self, NULL) == BROKER_CONNECTED)
        say_goodbye(self);
    if (self->client)
        MQTTAsync_destroy(&self->client);
    pthread_mutex_lock(&self->lock);
    for (size_t i = 0; i < self->in_flight; i++) {
        flight *slot = &self->window[(self->oldest + i) % SLOTS];
        if (slot->acknowledged)
            message_free(slot->item);
        else
            message_list_add(unsent, slot->item);
    }
    pthread_mutex_unlock(&self->lock);
    pthread_cond_destroy(&self->went_down);
    pthread_mutex_destroy(&self->lock);
    sicp_arena_free(&self->arena);
    free(self);
}

broker_state broker_get_state(broker *self, sicp_error *why_down)
{
    pthread_mutex_lock(&self->lock);
    broker_state state = self->state;
    if (why_down)
        *why_down = self->why_down;
    pthread_mutex_unlock(&self->lock);
    return state;
}

size_t broker_unacknowledged(broker *self)
{
    pthread_mutex_lock(&self->lock);
    size_t count = self->in_flight;
    pthread_mutex_unlock(&self->lock);
    return count;
}

static void on_subscription_refused(void *context, MQTTAsync_failureData *response)
{
    (void)context;
    if (response && response->code == MQTT_BAD_SUBSCRIBE)
        log_error("the broker refuses a subscription, so commands may not arrive; check its ACL");
}

static void check(broker *self, int result)
{
    if (result != MQTTASYNC_SUCCESS)
        set_state(self, BROKER_DOWN, "the connection takes no more messages");
}

void broker_subscribe(broker *self, const char *filter, int qos)
{
    MQTTAsync_responseOptions options = MQTTAsync_responseOptions_initializer;
    options.onFailure = on_subscription_refused;
    check(self, MQTTAsync_subscribe(self->client, filter, qos, &options));
}

void broker_unsubscribe(broker *self, const char *filter)
{
    check(self, MQTTAsync_unsubscribe(self->client, filter, NULL));
}

static void note_progress(broker *self)
{
    self->progress_ms = clock_ms();
    self->nudge_after_ms = NUDGE_MIN_MS + 4 * self->round_trip_us / 1000;
}

static void on_acknowledged(void *context, MQTTAsync_successData *response)
{
    (void)response;
    flight *slot = context;
    broker *self = slot->owner;
    pthread_mutex_lock(&self->lock);
    bool was_full = self->in_flight >= BROKER_WINDOW;
    slot->acknowledged = true;
    self->round_trip_us = (7 * self->round_trip_us + clock_us() - slot->sent_us) / 8;
    note_progress(self);
    for (; self->in_flight && self->window[self->oldest].acknowledged; self->in_flight--) {
        message_free(self->window[self->oldest].item);
        self->oldest = (self->oldest + 1) % SLOTS;
    }
    bool news = was_full || self->in_flight == 0;
    pthread_mutex_unlock(&self->lock);
    if (news)
        self->listener.on_change(self->listener.context);
}

void broker_publish(broker *self, message *item)
{
    /* The acknowledgement, which frees the message, may come before Paho returns. Only a result is worth keeping whole
     * until then, to be sent again; other payloads can be large. */
    char *topic = sicp_copy(item->topic);
    char *payload = item->key ? sicp_copy(item->payload) : item->payload;
    bool retained = item->retained;
    if (!item->key)
        item->payload = NULL;

    pthread_mutex_lock(&self->lock);
    if (self->in_flight == 0)
        note_progress(self);
    flight *slot = &self->window[(self->oldest + self->in_flight++) % SLOTS];
    *slot = (flight){self, item, clock_us(), false};
    pthread_mutex_unlock(&self->lock);

    MQTTAsync_responseOptions options = MQTTAsync_responseOptions_initializer;
    options.onSuccess = on_acknowledged;
    options.context = slot;
    check(self, MQTTAsync_send(self->client, topic, (int)strlen(payload), payload, 1, retained, &options));
    free(topic);
    free(payload);
}

int64_t broker_nudge_due_ms(broker *self)
{
    pthread_mutex_lock(&self->lock);
    bool needed = self->in_flight && self->nudge_after_ms < PAHO_WAKES_ITSELF_MS;
    int64_t due_ms = needed ? self->progress_ms + self->nudge_after_ms : NEVER;
    pthread_mutex_unlock(&self->lock);
    return due_ms;
}

void broker_nudge(broker *self, const char *unused_filter)
{
    pthread_mutex_lock(&self->lock);
    self->nudge_after_ms *= 4;
    pthread_mutex_unlock(&self->lock);
    broker_unsubscribe(self, unused_filter);
}
