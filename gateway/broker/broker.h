/* One connection to the broker, on Paho's asynchronous client. One thread calls these functions, holding no lock that
 * the listener takes: Paho calls the listener on its own threads, with its own lock held.
 *
 * A connection that is lost is not resumed. Paho would send what it had queued into the next one, behind our back. */
#pragma once

#include "gateway/broker/message.h"
#include "gateway/config/config.h"

enum {
    BROKER_WINDOW = 64 /* messages on their way at once */
};

typedef struct broker broker;

typedef enum {
    BROKER_CONNECTING,
    BROKER_CONNECTED,
    BROKER_DOWN,
} broker_state;

typedef struct {
    void (*on_message)(void *context, const char *topic, const char *payload, size_t length, bool retained);
    /* The state changed, or a full window has room again, or the last message was acknowledged. */
    void (*on_change)(void *context);
    void *context;
} broker_listener;

/* Once, before any thread starts. */
void broker_prepare_process(void);

/* Copies what it needs of `settings`, and may be called with any lock held. With a `will_topic`, the broker publishes
 * "offline" there if we vanish. */
broker *broker_new(const mqtt_config *settings, const char *client_id, const char *will_topic,
                   const broker_listener *listener);
/* Makes Paho's client. */
void broker_open(broker *self);
/* Says goodbye if connected. What the broker has not acknowledged goes to `unsent`, in order; only results
 * still have their payload. */
void broker_free(broker *self, message_list *unsent);

/* Starts an attempt. It may be called again after one that failed. */
void broker_connect(broker *self);

/* These three take no lock but the broker's own, and may be called with any held. */
broker_state broker_get_state(broker *self, sicp_error *why_down);
size_t broker_unacknowledged(broker *self);
/* When broker_nudge should next be called; NEVER if there is no need. */
int64_t broker_nudge_due_ms(broker *self);

void broker_subscribe(broker *self, const char *filter, int qos);
void broker_unsubscribe(broker *self, const char *filter);
/* Takes the message. There must be room in the window, which a connection's last message may exceed. */
void broker_publish(broker *self, message *item);
/* Paho's sending thread can miss its wake-up and sleep for a second on a queued message. This wakes it. */
void broker_nudge(broker *self, const char *unused_filter);
