/* What the files behind broker.h share. */
#pragma once

#include "gateway/base/clock.h"
#include "gateway/base/thread.h"
#include "gateway/broker/broker.h"
#include "gateway/broker/send_window.h"

typedef enum {
    PHASE_DOWN,
    PHASE_ATTEMPTING,
    PHASE_ATTEMPT_ENDED, /* and broker_attend has yet to see its outcome */
    PHASE_BETWEEN_ATTEMPTS,
    PHASE_CONNECTED,
} connection_phase;

struct broker {
    char *will_topic;
    broker_listener listener;
    paho_client *client;
    paho_client *idle_clients[2]; /* without and with TLS, once that has been used */
    negotiation negotiation;
    paho_request nudge;

    sicp_arena arena; /* of the next three */
    mqtt_config settings;
    const char *nudge_filter;
    struct subscription *subscriptions;

    pthread_mutex_t lock; /* of all below */
    pthread_cond_t went_down;
    connection_phase phase;
    int64_t attempt_began_ms, phase_ends_ms;
    bool lost_over_a_message; /* perhaps; the broker is then still the same */
    attempt_outcome outcome;
    sicp_error why_down;
    broker_offer offer;
    publish_limits limits;
    send_window window;
    bool wants_room;
};

void connection_unlock_and_tell(broker *self, bool has_news);
/* Without the lock. A connection that has not `taken` a request counts as lost. */
void connection_check(broker *self, bool taken);

/* For a paho_request. */
void publishing_on_nudge_answered(void *context, int refusal, const char *why);
