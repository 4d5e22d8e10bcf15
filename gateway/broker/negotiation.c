#include "gateway/broker/negotiation.h"

#include "gateway/base/clock.h"

enum {
    PATIENCE_WITH_5_MS = 2000
};

/* Returns false if there is nothing less to ask for. */
static bool start_probe(negotiation *self)
{
    if (self->best.speaks_5 ? !self->may_fall_back : !self->best.has_will)
        return false;
    self->stage = NEGOTIATION_PROBING;
    self->terms = (connect_terms){.qos = self->best.qos, .retain = self->best.retain};
    return true;
}

void negotiation_begin(negotiation *self, mqtt_version version, int qos, bool has_will)
{
    connect_terms best = {.speaks_5 = version != MQTT_VERSION_3_1_1, .qos = qos, .retain = true, .has_will = has_will};
    *self = (negotiation){.terms = best, .best = best, .may_fall_back = version == MQTT_VERSION_AUTO};
}

void negotiation_repeat(negotiation *self)
{
    self->stage = NEGOTIATION_REPEATING;
}

int64_t negotiation_patience_ms(const negotiation *self)
{
    bool has_fallback = self->terms.speaks_5 && self->may_fall_back && self->stage != NEGOTIATION_REPEATING;
    /* A broker that is slow with everyone has shown that to the probe. */
    return has_fallback ? PATIENCE_WITH_5_MS + self->probe_ms + self->probe_ms / 2 : NEVER;
}

/* The version goes first, then QoS, then the retain flag, and last both. */
static bool step_down(negotiation *self)
{
    connect_terms *terms = &self->terms;
    if (terms->speaks_5) {
        terms->speaks_5 = false;
    } else if (terms->has_will && terms->qos > 0) {
        terms->qos = 0;
    } else if (terms->has_will && terms->retain) {
        terms->qos = self->best.qos;
        terms->retain = false;
    } else {
        return false;
    }
    return true;
}

static bool give_way(negotiation *self, attempt_outcome outcome)
{
    connect_terms *best = &self->best;
    if (outcome == ATTEMPT_NO_MQTT_5 && best->speaks_5 && self->may_fall_back)
        best->speaks_5 = false;
    else if (outcome == ATTEMPT_NO_QOS && best->qos > 0)
        best->qos = 0;
    else if (outcome == ATTEMPT_NO_RETAIN && best->retain)
        best->retain = false;
    else
        return false;
    self->terms = *best;
    return true;
}

bool negotiation_continue(negotiation *self, attempt_outcome outcome, int64_t took_ms)
{
    if (self->stage == NEGOTIATION_REPEATING)
        return false;
    if (self->stage == NEGOTIATION_PROBING) {
        self->probe_ms = took_ms;
        /* Without a will, the probe has all that is needed. */
        if (outcome != ATTEMPT_ACCEPTED || !self->best.has_will)
            return false;
        self->stage = NEGOTIATION_STEPPING_DOWN;
        self->terms = self->best;
        return true;
    }
    if (outcome != ATTEMPT_UNANSWERED)
        return give_way(self, outcome);
    return self->stage == NEGOTIATION_STEPPING_DOWN ? step_down(self) : start_probe(self);
}
