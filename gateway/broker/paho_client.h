/* One attempt to connect and the connection that comes of it, on Paho's asynchronous client, alike for both versions of
 * MQTT. It is never connected again: Paho would send what it had queued into the next connection, behind our back.
 *
 * Events come on Paho's threads, with its lock held, and none after paho_client_free. */
#pragma once

#include "gateway/broker/message.h"
#include "gateway/broker/negotiation.h"

typedef struct paho_client paho_client;

/* What a broker announces. MQTT 3.1.1 announces nothing, which reads as no limit. */
typedef struct {
    size_t packet_max, unacknowledged_max;
    int qos_max;
    bool retains;
    bool has_subscription_ids;
    int keepalive_s; /* 0 if ours stands */
} broker_offer;

typedef struct {
    void (*on_connected)(void *context, const broker_offer *offer);
    void (*on_refused)(void *context, attempt_outcome outcome, const char *why);
    /* Also follows paho_client_say_goodbye. */
    void (*on_lost)(void *context, bool may_be_a_message, const char *why);
    void (*on_message)(void *context, const incoming_message *in);
    void *context;
} paho_events;

/* Awaits the broker's answer, and must stay where it is until that or paho_client_free. */
typedef struct {
    /* `refusal` is 0 and `why` NULL if the broker agrees; else they are its reason, as a code and in words. */
    void (*on_answer)(void *context, int refusal, const char *why);
    void *context;
} paho_request;

/* Once, before any thread starts. */
void paho_prepare_process(void);
/* Keeps Paho's threads and its TLS set-up alive from one client to the next, until it is freed. */
paho_client *paho_client_new_idle(const mqtt_config *settings);
/* Starts to connect. `settings` must outlive the client. Events may come before it returns. */
paho_client *paho_client_connect(const mqtt_config *settings, const connect_terms *terms, const char *will_topic,
                                 const paho_events *events);
void paho_client_free(paho_client *self);

/* These return false if the connection takes no more. A `request` may be NULL. */

bool paho_client_subscribe(paho_client *self, const char *filter, int qos, paho_request *request);
/* MQTT 5 with subscription identifiers: nothing stored comes, and a live message keeps its retain flag. */
bool paho_client_subscribe_live(paho_client *self, const char *filter, paho_request *request);
bool paho_client_unsubscribe(paho_client *self, const char *filter, paho_request *request);
/* Copies the message. At QoS 0 there is no answer. */
bool paho_client_publish(paho_client *self, const message *item, int qos, paho_request *request);
bool paho_client_say_goodbye(paho_client *self);
