/* Finds the terms on which a broker lets us in: the version of MQTT, and the QoS and retain flag of the last will.
 *
 * An MQTT 5 broker says what it dislikes. Others may only hang up, as does a broker that is just starting, or wait
 * for the rest of a packet that they misread, as amqtt does. So a probe first asks for the least, and only if that is
 * accepted are the terms tried in turn, from the best down. */
#pragma once

#include "gateway/config/config.h"

typedef struct {
    bool speaks_5;
    int qos;
    bool retain;
    bool has_will;
} connect_terms;

typedef enum {
    ATTEMPT_ACCEPTED,
    ATTEMPT_NO_MQTT_5,
    ATTEMPT_NO_QOS,
    ATTEMPT_NO_RETAIN,
    ATTEMPT_UNANSWERED, /* it has hung up, or outlasted our patience */
    ATTEMPT_FAILED,     /* for a cause that other terms would not cure */
} attempt_outcome;

typedef enum {
    NEGOTIATION_ASKING_THE_BEST,
    NEGOTIATION_PROBING,
    NEGOTIATION_STEPPING_DOWN,
    NEGOTIATION_REPEATING,
} negotiation_stage;

/* Starts as {0}. */
typedef struct {
    connect_terms terms; /* of the present attempt */
    connect_terms best;
    bool may_fall_back; /* from MQTT 5 */
    negotiation_stage stage;
    int64_t probe_ms; /* how long that took */
} negotiation;

/* Starts a round of attempts. */
void negotiation_begin(negotiation *self, mqtt_version version, int qos, bool has_will);
/* Starts a round of one attempt, on the terms that were accepted last. */
void negotiation_repeat(negotiation *self);
/* How long the present attempt may take before another is better; NEVER for as long as it may take at all. */
int64_t negotiation_patience_ms(const negotiation *self);
/* Returns true if another attempt should follow at once, on new `terms`; even one that was accepted must then end. */
bool negotiation_continue(negotiation *self, attempt_outcome outcome, int64_t took_ms);
