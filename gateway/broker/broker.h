/* Our side of one broker: connects on the best terms that it allows, and publishes only what it takes. It logs what it
 * has to withhold, and what the broker refuses.
 *
 * One thread calls these functions, holding no lock that the listener takes: the listener is called on Paho's threads,
 * with Paho's lock held. */
#pragma once

#include "gateway/broker/message.h"
#include "gateway/config/config.h"

typedef struct broker broker;

typedef enum {
    BROKER_DOWN,
    BROKER_CONNECTING,
    BROKER_CONNECTED,
} broker_state;

typedef struct {
    void (*on_message)(void *context, const incoming_message *in);
    /* The state changed, or there is room again, or all has been answered, or broker_attend is due sooner. */
    void (*on_change)(void *context);
    void *context;
} broker_listener;

/* Once, before any thread starts. */
void broker_prepare_process(void);

/* With a `will_topic`, the broker publishes "offline" there if we vanish. Without one the connection is for a short
 * question, and publishes with QoS 0, which every broker takes. */
broker *broker_new(const char *will_topic, const broker_listener *listener);
/* While it is down. */
void broker_free(broker *self);

/* While it is down: starts to connect. */
void broker_connect(broker *self);
/* Ends an attempt or a connection, also one that is lost. What the broker has not answered goes to `unsent`, in order;
 * only results still have their payload. */
void broker_disconnect(broker *self, message_list *unsent);
/* Takes the next step of connecting, or keeps the connection lively. */
void broker_attend(broker *self);

void broker_subscribe(broker *self, const char *filter, int qos);
/* Subscribes to `topic` and all below it, and brings what is stored there. Unless broker_shows_retain_flag, it may be
 * called again for that. */
void broker_subscribe_to_commands(broker *self, const char *topic);
/* Takes the message. There must be room, which a connection's last message may do without. */
void broker_publish(broker *self, message *item);

/* ---- These do not call Paho, and may be called with any lock held. ---- */

/* While it is down. Copies what it needs, and forgets what the broker has shown of its limits. */
void broker_configure(broker *self, const mqtt_config *settings, const char *client_id);
broker_state broker_get_state(broker *self, sicp_error *why_down);
/* While it is connected: "5" or "3.1.1". */
const char *broker_version(const broker *self);
/* True if a live command that has the retain flag comes as ORIGIN_LIVE_RETAINED. */
bool broker_shows_retain_flag(const broker *self);
/* The size to which a topic and its payload together had best be cut; very large if no limit is known. */
size_t broker_message_max(broker *self);
/* Until this is false, the broker may handle a message before a subscription that was sent earlier. */
bool broker_is_subscribing(broker *self);
bool broker_has_room(broker *self, const message *next);
size_t broker_unanswered(broker *self);
/* When broker_attend should next be called; NEVER if there is no need. */
int64_t broker_due_ms(broker *self);
