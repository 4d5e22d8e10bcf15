#include "gateway/broker/paho_client.h"

#include "gateway/broker/connect_error.h"
#include "gateway/broker/reason_codes.h"

#include <dirent.h>
#include <netinet/in.h>
#include <netinet/tcp.h>
#include <stdlib.h>
#include <string.h>

enum {
    CONNECT_TIMEOUT_S = 10,
    LIVE_SUBSCRIPTION_ID = 1,
    SEND_NOTHING_STORED = 2, /* a value of MQTT 5's Retain Handling */
};

struct paho_client {
    paho_library paho;
    sicp_error unloaded; /* why, if it has no library */
    MQTTAsync handle;    /* NULL if Paho would not make one */
    const mqtt_config *settings;
    bool speaks_5;
    paho_events events;
};

/* ---- MQTT 5's properties ---- */

static const MQTTProperty *find_property(const MQTTProperties *properties, enum MQTTPropertyCodes code)
{
    for (int i = 0; properties && i < properties->count; i++) {
        if (properties->array[i].identifier == code)
            return &properties->array[i];
    }
    return NULL;
}

static const char *find_bytes(const MQTTProperties *properties, enum MQTTPropertyCodes code, size_t *length)
{
    const MQTTProperty *found = find_property(properties, code);
    *length = found ? (size_t)found->value.data.len : 0;
    return found ? found->value.data.data : NULL;
}

static sicp_error with_remark(sicp_error (*explain)(int, const char *), int code, const MQTTProperties *properties)
{
    size_t length = 0;
    const char *bytes = find_bytes(properties, MQTTPROPERTY_CODE_REASON_STRING, &length);
    char *remark = bytes ? sicp_format("%.*s", (int)length, bytes) : NULL;
    sicp_error why = explain(code, remark);
    free(remark);
    return why;
}

static broker_offer read_offer(const MQTTProperties *properties, bool speaks_5)
{
    const MQTTProperty *packet = find_property(properties, MQTTPROPERTY_CODE_MAXIMUM_PACKET_SIZE);
    const MQTTProperty *window = find_property(properties, MQTTPROPERTY_CODE_RECEIVE_MAXIMUM);
    const MQTTProperty *qos = find_property(properties, MQTTPROPERTY_CODE_MAXIMUM_QOS);
    const MQTTProperty *retain = find_property(properties, MQTTPROPERTY_CODE_RETAIN_AVAILABLE);
    const MQTTProperty *ids = find_property(properties, MQTTPROPERTY_CODE_SUBSCRIPTION_IDENTIFIERS_AVAILABLE);
    const MQTTProperty *keepalive = find_property(properties, MQTTPROPERTY_CODE_SERVER_KEEP_ALIVE);
    return (broker_offer){
        .packet_max = packet && packet->value.integer4 ? packet->value.integer4 : SIZE_MAX,
        .unacknowledged_max = window && window->value.integer2 ? window->value.integer2 : SIZE_MAX,
        .qos_max = qos ? qos->value.byte : 1,
        .retains = !retain || retain->value.byte,
        .has_subscription_ids = speaks_5 && (!ids || ids->value.byte),
        .keepalive_s = keepalive ? keepalive->value.integer2 : 0,
    };
}

/* ---- The connection's events ---- */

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

static void on_connected5(void *context, MQTTAsync_successData5 *response)
{
    const paho_client *self = context;
    connect_error_watch(&self->paho, false);
    send_without_delay();
    broker_offer offer = read_offer(response ? &response->properties : NULL, self->speaks_5);
    self->events.on_connected(self->events.context, &offer);
}

static void on_connected(void *context, MQTTAsync_successData *response)
{
    (void)response;
    on_connected5(context, NULL);
}

static void report_refusal(const paho_client *self, const char *stage, int code)
{
    sicp_error why;
    attempt_outcome outcome = connect_error_explain(self->settings, self->speaks_5, stage ? stage : "", code, &why);
    self->events.on_refused(self->events.context, outcome, why.message);
}

static void on_refused(void *context, MQTTAsync_failureData *response)
{
    report_refusal(context, response ? response->message : NULL, response ? response->code : 0);
}

static void on_refused5(void *context, MQTTAsync_failureData5 *response)
{
    report_refusal(context, response ? response->message : NULL, response ? response->code : 0);
}

static void on_lost(void *context, char *cause) // NOLINT(readability-non-const-parameter): Paho's signature
{
    (void)cause;
    const paho_client *self = context;
    self->events.on_lost(self->events.context, true, "the connection was lost");
}

static void on_sent_away(void *context, MQTTProperties *properties, enum MQTTReasonCodes code)
{
    const paho_client *self = context;
    sicp_error why = with_remark(reason_for_connection, (int)code, properties);
    self->events.on_lost(self->events.context, reason_may_be_a_message((int)code), why.message);
}

static int on_message(void *context, char *topic, int topic_length, MQTTAsync_message *received)
{
    (void)topic_length;
    const paho_client *self = context;
    const MQTTProperties *properties = self->speaks_5 ? &received->properties : NULL;
    incoming_message in = {.topic = topic,
                           .payload = received->payloadlen ? received->payload : "",
                           .length = (size_t)received->payloadlen,
                           .origin = received->retained ? ORIGIN_STORED : ORIGIN_LIVE};
    if (received->retained && find_property(properties, MQTTPROPERTY_CODE_SUBSCRIPTION_IDENTIFIER))
        in.origin = ORIGIN_LIVE_RETAINED;
    in.response_topic = find_bytes(properties, MQTTPROPERTY_CODE_RESPONSE_TOPIC, &in.response_topic_length);
    in.correlation = find_bytes(properties, MQTTPROPERTY_CODE_CORRELATION_DATA, &in.correlation_length);
    self->events.on_message(self->events.context, &in);
    self->paho.MQTTAsync_freeMessage(&received);
    self->paho.MQTTAsync_free(topic);
    return 1;
}

/* ---- Connecting ---- */

/* Paho before 1.3.14 would take even plain MQTT, password and all, through the web proxy of the environment. */
void paho_prepare_process(void)
{
    unsetenv("http_proxy");
    unsetenv("https_proxy");
}

static paho_client *client_new(const char *server, const char *client_id, bool with_tls, bool speaks_5)
{
    paho_client *self = sicp_alloc(1, sizeof *self);
    self->speaks_5 = speaks_5;
    if (!paho_library_load(&self->paho, with_tls, &self->unloaded))
        return self;
    MQTTAsync_createOptions options = MQTTAsync_createOptions_initializer;
    options.MQTTVersion = speaks_5 ? MQTTVERSION_5 : MQTTVERSION_3_1_1;
    /* Paho before 1.3.11 knows only these names for the schemes. */
    char *url = strncmp(server, "mqtt", 4) == 0
                    ? sicp_format("%s%s", server[4] == 's' ? "ssl" : "tcp", strchr(server, ':'))
                    : sicp_copy(server);
    if (self->paho.MQTTAsync_createWithOptions(&self->handle, url, client_id, MQTTCLIENT_PERSISTENCE_NONE, NULL,
                                               &options) != MQTTASYNC_SUCCESS)
        self->handle = NULL;
    free(url);
    return self;
}

paho_client *paho_client_new_idle(const mqtt_config *settings)
{
    return client_new("tcp://never-connected", "idle", settings->tls, false);
}

static MQTTAsync_SSLOptions tls_options(const mqtt_config *settings)
{
    MQTTAsync_SSLOptions tls = MQTTAsync_SSLOptions_initializer;
    tls.trustStore = settings->ca;
    tls.keyStore = settings->cert;
    tls.privateKey = settings->key;
    tls.enableServerCertAuth = tls.verify = settings->verify; /* Paho's default leaves the host name unchecked */
    tls.privateKeyPassword = "";                              /* or OpenSSL would ask on the terminal, and wait */
    tls.ssl_error_cb = connect_error_note_tls_error;
    return tls;
}

static int start_attempt(paho_client *self, const connect_terms *terms, const char *will_topic)
{
    const mqtt_config *settings = self->settings;
    MQTTAsync_willOptions will = MQTTAsync_willOptions_initializer;
    will.topicName = will_topic;
    will.message = "offline";
    will.retained = terms->retain;
    will.qos = terms->qos;
    MQTTAsync_SSLOptions tls = tls_options(settings);

    MQTTAsync_connectOptions options = MQTTAsync_connectOptions_initializer;
    if (self->speaks_5) {
        options = (MQTTAsync_connectOptions)MQTTAsync_connectOptions_initializer5;
        options.onSuccess5 = on_connected5;
        options.onFailure5 = on_refused5;
    } else {
        options.MQTTVersion = MQTTVERSION_3_1_1;
        options.onSuccess = on_connected;
        options.onFailure = on_refused;
    }
    options.context = self;
    options.keepAliveInterval = settings->keepalive_s;
    options.connectTimeout = CONNECT_TIMEOUT_S;
    options.username = settings->user;
    options.password = settings->password;
    options.will = terms->has_will ? &will : NULL;
    options.ssl = settings->tls ? &tls : NULL;

    self->paho.MQTTAsync_setCallbacks(self->handle, self, on_lost, on_message, NULL);
    self->paho.MQTTAsync_setDisconnected(self->handle, self, on_sent_away);
    connect_error_watch(&self->paho, true);
    return self->paho.MQTTAsync_connect(self->handle, &options);
}

paho_client *paho_client_connect(const mqtt_config *settings, const connect_terms *terms, const char *will_topic,
                                 const paho_events *events)
{
    paho_client *self = client_new(settings->server, settings->client_id, settings->tls, terms->speaks_5);
    self->settings = settings;
    self->events = *events;
    if (*self->unloaded.message) {
        events->on_refused(events->context, ATTEMPT_FAILED, self->unloaded.message);
        return self;
    }
    int failure = self->handle ? start_attempt(self, terms, will_topic) : MQTTASYNC_BAD_PROTOCOL;
    const char *why = self->paho.MQTTAsync_strerror(failure);
    if (failure != MQTTASYNC_SUCCESS)
        events->on_refused(events->context, ATTEMPT_FAILED, why ? why : "the MQTT library refuses these settings");
    return self;
}

void paho_client_free(paho_client *self)
{
    if (self && self->handle)
        self->paho.MQTTAsync_destroy(&self->handle);
    free(self);
}

/* ---- Requests ---- */

static void answer(void *context, int refusal, const char *why)
{
    const paho_request *request = context;
    request->on_answer(request->context, refusal, why);
}

static void on_agreed(void *context, MQTTAsync_successData *response)
{
    (void)response;
    answer(context, 0, NULL);
}

static void on_agreed5(void *context, MQTTAsync_successData5 *response)
{
    (void)response;
    answer(context, 0, NULL);
}

/* Paho also calls these for a request that ends with its connection, with a negative code. That is no answer. */
static void on_failed(void *context, MQTTAsync_failureData *response)
{
    if (response && response->code >= REASON_FIRST_ERROR)
        answer(context, response->code, reason_for_request(response->code, NULL).message);
}

static void on_failed5(void *context, MQTTAsync_failureData5 *response)
{
    if (response && response->code >= 0 && (int)response->reasonCode >= REASON_FIRST_ERROR)
        answer(context, (int)response->reasonCode,
               with_remark(reason_for_request, (int)response->reasonCode, &response->properties).message);
}

static MQTTAsync_responseOptions awaiting(const paho_client *self, paho_request *request)
{
    MQTTAsync_responseOptions options = MQTTAsync_responseOptions_initializer;
    options.context = request;
    if (request && self->speaks_5) {
        options.onSuccess5 = on_agreed5;
        options.onFailure5 = on_failed5;
    } else if (request) {
        options.onSuccess = on_agreed;
        options.onFailure = on_failed;
    }
    return options;
}

bool paho_client_subscribe(paho_client *self, const char *filter, int qos, paho_request *request)
{
    MQTTAsync_responseOptions options = awaiting(self, request);
    return self->paho.MQTTAsync_subscribe(self->handle, filter, qos, &options) == MQTTASYNC_SUCCESS;
}

bool paho_client_subscribe_live(paho_client *self, const char *filter, paho_request *request)
{
    MQTTAsync_responseOptions options = awaiting(self, request);
    options.subscribeOptions.retainAsPublished = 1;
    options.subscribeOptions.retainHandling = SEND_NOTHING_STORED;
    MQTTProperty id = {.identifier = MQTTPROPERTY_CODE_SUBSCRIPTION_IDENTIFIER, .value.integer4 = LIVE_SUBSCRIPTION_ID};
    self->paho.MQTTProperties_add(&options.properties, &id);
    int result = self->paho.MQTTAsync_subscribe(self->handle, filter, 1, &options);
    self->paho.MQTTProperties_free(&options.properties);
    return result == MQTTASYNC_SUCCESS;
}

bool paho_client_unsubscribe(paho_client *self, const char *filter, paho_request *request)
{
    MQTTAsync_responseOptions options = awaiting(self, request);
    return self->paho.MQTTAsync_unsubscribe(self->handle, filter, &options) == MQTTASYNC_SUCCESS;
}

bool paho_client_publish(paho_client *self, const message *item, int qos, paho_request *request)
{
    MQTTAsync_responseOptions options = awaiting(self, qos ? request : NULL);
    MQTTProperty correlation = {.identifier = MQTTPROPERTY_CODE_CORRELATION_DATA,
                                .value.data = {(int)item->correlation_length, item->correlation}};
    if (item->correlation && self->speaks_5)
        self->paho.MQTTProperties_add(&options.properties, &correlation);
    int length = (int)strlen(item->payload);
    int result =
        self->paho.MQTTAsync_send(self->handle, item->topic, length, item->payload, qos, item->retained, &options);
    self->paho.MQTTProperties_free(&options.properties);
    return result == MQTTASYNC_SUCCESS;
}

static void on_goodbye_said5(void *context, MQTTAsync_successData5 *response)
{
    (void)response;
    const paho_client *self = context;
    self->events.on_lost(self->events.context, false, "disconnected");
}

static void on_goodbye_said(void *context, MQTTAsync_successData *response)
{
    (void)response;
    on_goodbye_said5(context, NULL);
}

bool paho_client_say_goodbye(paho_client *self)
{
    MQTTAsync_disconnectOptions options = MQTTAsync_disconnectOptions_initializer5;
    if (self->speaks_5)
        options.onSuccess5 = on_goodbye_said5;
    else
        options.onSuccess = on_goodbye_said;
    options.context = self;
    return self->paho.MQTTAsync_disconnect(self->handle, &options) == MQTTASYNC_SUCCESS;
}
