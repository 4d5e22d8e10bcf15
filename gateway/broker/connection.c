/* From the first attempt to connect until the connection ends. */
#include "gateway/broker/internal.h"

enum {
    GOODBYE_MS = 300,
    /* Paho's receiving thread goes on for a moment with the number of a socket that has failed, and would lay that
     * failure on the next socket with the number. */
    BETWEEN_ATTEMPTS_MS = 150,
    HANGS_UP_WITHIN_MS = 3000, /* of a message that it dislikes; a dead network takes longer to show */
    STEADY_AFTER_MS = 120000,  /* by then every kind of message has been sent */
};

void connection_unlock_and_tell(broker *self, bool has_news)
{
    pthread_mutex_unlock(&self->lock);
    if (has_news)
        self->listener.on_change(self->listener.context);
}

/* ---- Paho's events ---- */

static void on_connected(void *context, const broker_offer *offer)
{
    broker *self = context;
    pthread_mutex_lock(&self->lock);
    if (self->phase == PHASE_ATTEMPTING) {
        self->phase = PHASE_ATTEMPT_ENDED;
        self->outcome = ATTEMPT_ACCEPTED;
        self->offer = *offer;
    }
    connection_unlock_and_tell(self, true);
}

static void end_attempt(broker *self, attempt_outcome outcome, const char *why)
{
    self->phase = PHASE_ATTEMPT_ENDED;
    self->outcome = outcome;
    sicp_fail(&self->why_down, "%s", why);
}

/* Paho may report one failure twice, and the first has the cause. */
static void on_refused(void *context, attempt_outcome outcome, const char *why)
{
    broker *self = context;
    pthread_mutex_lock(&self->lock);
    if (self->phase == PHASE_ATTEMPTING)
        end_attempt(self, outcome, why);
    connection_unlock_and_tell(self, true);
}

static void learn_from_loss(broker *self, bool may_be_a_message)
{
    sent_packet packets[WINDOW_SLOTS];
    size_t count = 0;
    for (size_t i = 0; i < self->window.count; i++) {
        const window_slot *slot = send_window_at(&self->window, i);
        if (!slot->answered)
            packets[count++] = slot->packet;
    }
    int64_t now_ms = clock_ms();
    self->lost_over_a_message = may_be_a_message && now_ms - self->window.published_ms <= HANGS_UP_WITHIN_MS;
    if (!self->lost_over_a_message || now_ms - self->attempt_began_ms > STEADY_AFTER_MS)
        publish_limits_forget(&self->limits);
    if (self->lost_over_a_message && self->window.subscriptions_unanswered == 0)
        publish_limits_note_hang_up(&self->limits, packets, count, now_ms);
}

static void on_lost(void *context, bool may_be_a_message, const char *why)
{
    broker *self = context;
    pthread_mutex_lock(&self->lock);
    if (self->phase == PHASE_CONNECTED) {
        learn_from_loss(self, may_be_a_message);
        self->phase = PHASE_DOWN;
        sicp_fail(&self->why_down, "%s", why);
    } else if (self->phase == PHASE_ATTEMPT_ENDED && self->outcome == ATTEMPT_ACCEPTED) {
        end_attempt(self, ATTEMPT_FAILED, why);
    }
    pthread_cond_signal(&self->went_down);
    connection_unlock_and_tell(self, true);
}

void connection_check(broker *self, bool taken)
{
    if (!taken)
        on_lost(self, true, "the connection was lost");
}

static void on_message(void *context, const incoming_message *in)
{
    broker *self = context;
    pthread_mutex_lock(&self->lock);
    send_window_note_heard(&self->window, clock_us());
    pthread_mutex_unlock(&self->lock);
    self->listener.on_message(self->listener.context, in);
}

/* ---- Connecting ---- */

static void start_attempt(broker *self)
{
    /* A small machine can take seconds over TLS alone, and would pay for that again with each attempt. */
    int64_t patience_ms = self->settings.tls ? NEVER : negotiation_patience_ms(&self->negotiation);
    if (!self->idle_clients[self->settings.tls])
        self->idle_clients[self->settings.tls] = paho_client_new_idle(&self->settings);
    pthread_mutex_lock(&self->lock);
    self->phase = PHASE_ATTEMPTING;
    self->attempt_began_ms = clock_ms();
    self->phase_ends_ms = patience_ms == NEVER ? NEVER : self->attempt_began_ms + patience_ms;
    self->lost_over_a_message = false;
    pthread_mutex_unlock(&self->lock);
    self->client = paho_client_connect(&self->settings, &self->negotiation.terms, self->will_topic,
                                       &(paho_events){on_connected, on_refused, on_lost, on_message, self});
}

static void drop_client(broker *self)
{
    paho_client_free(self->client);
    self->client = NULL;
}

void broker_connect(broker *self)
{
    bool has_will = self->will_topic != NULL;
    if (self->lost_over_a_message)
        negotiation_repeat(&self->negotiation);
    else
        negotiation_begin(&self->negotiation, self->settings.version, has_will ? 1 : 0, has_will);
    start_attempt(self);
}

static void begin_connection(broker *self)
{
    const connect_terms *terms = &self->negotiation.terms;
    const broker_offer *offer = &self->offer;
    publish_limits_begin(&self->limits, terms->speaks_5, offer->packet_max, offer->qos_max ? terms->qos : 0,
                         offer->retains && terms->retain);
    send_window_begin(&self->window, offer, clock_us());
    self->phase = PHASE_CONNECTED;
}

static void conclude_attempt(broker *self, attempt_outcome outcome)
{
    if (negotiation_continue(&self->negotiation, outcome, clock_ms() - self->attempt_began_ms)) {
        self->phase = PHASE_BETWEEN_ATTEMPTS;
        self->phase_ends_ms = clock_ms() + BETWEEN_ATTEMPTS_MS;
    } else if (outcome == ATTEMPT_ACCEPTED) {
        begin_connection(self);
    } else {
        self->phase = PHASE_DOWN;
    }
}

static int64_t due_ms(const broker *self)
{
    switch (self->phase) {
    case PHASE_ATTEMPTING:
    case PHASE_BETWEEN_ATTEMPTS:
        return self->phase_ends_ms;
    case PHASE_ATTEMPT_ENDED:
        return 0;
    case PHASE_CONNECTED:
        return send_window_nudge_due_ms(&self->window);
    case PHASE_DOWN:
        break;
    }
    return NEVER;
}

int64_t broker_due_ms(broker *self)
{
    pthread_mutex_lock(&self->lock);
    int64_t at_ms = due_ms(self);
    pthread_mutex_unlock(&self->lock);
    return at_ms;
}

void broker_attend(broker *self)
{
    pthread_mutex_lock(&self->lock);
    connection_phase due = clock_ms() >= due_ms(self) ? self->phase : PHASE_DOWN;
    if (due == PHASE_ATTEMPTING || due == PHASE_ATTEMPT_ENDED)
        conclude_attempt(self, due == PHASE_ATTEMPTING ? ATTEMPT_UNANSWERED : self->outcome);
    else if (due == PHASE_CONNECTED)
        send_window_note_nudge(&self->window, clock_us());
    bool is_between = self->phase == PHASE_BETWEEN_ATTEMPTS;
    pthread_mutex_unlock(&self->lock);

    if (is_between)
        drop_client(self);
    if (due == PHASE_BETWEEN_ATTEMPTS)
        start_attempt(self);
    else if (due == PHASE_CONNECTED)
        connection_check(self, paho_client_unsubscribe(self->client, self->nudge_filter, &self->nudge));
}

broker_state broker_get_state(broker *self, sicp_error *why_down)
{
    pthread_mutex_lock(&self->lock);
    connection_phase phase = self->phase;
    if (why_down)
        *why_down = self->why_down;
    pthread_mutex_unlock(&self->lock);
    return phase == PHASE_DOWN ? BROKER_DOWN : phase == PHASE_CONNECTED ? BROKER_CONNECTED : BROKER_CONNECTING;
}

const char *broker_version(const broker *self)
{
    return self->negotiation.terms.speaks_5 ? "5" : "3.1.1";
}

/* ---- Leaving ---- */

static void say_goodbye(broker *self)
{
    pthread_mutex_lock(&self->lock);
    bool owes_answers = self->window.count > 0;
    pthread_mutex_unlock(&self->lock);
    if (owes_answers || !paho_client_say_goodbye(self->client))
        return;
    int64_t deadline_ms = clock_ms() + GOODBYE_MS;
    pthread_mutex_lock(&self->lock);
    while (self->phase != PHASE_DOWN && clock_ms() < deadline_ms)
        condition_wait(&self->went_down, &self->lock, deadline_ms);
    pthread_mutex_unlock(&self->lock);
}

void broker_disconnect(broker *self, message_list *unsent)
{
    if (broker_get_state(self, NULL) == BROKER_CONNECTED)
        say_goodbye(self);
    drop_client(self);
    pthread_mutex_lock(&self->lock);
    self->phase = PHASE_DOWN;
    send_window_drain(&self->window, unsent);
    pthread_mutex_unlock(&self->lock);
}
