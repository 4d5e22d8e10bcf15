#include "gateway/broker/broker.h"

#include "gateway/base/clock.h"
#include "gateway/base/thread.h"
#include "gateway/broker/send_window.h"

#include <stdlib.h>
#include <string.h>

enum {
    GOODBYE_MS = 300,
    /* Paho's receiving thread goes on for a moment with the number of a socket that has failed, and would lay that
     * failure on the next socket with the number. */
    BETWEEN_ATTEMPTS_MS = 150,
    PACKET_OVERHEAD_MAX = 10,
    HANGS_UP_WITHIN_MS = 3000, /* of a message that it dislikes; a dead network takes longer to show */
};

typedef enum {
    PHASE_DOWN,
    PHASE_ATTEMPTING,
    PHASE_ATTEMPT_ENDED, /* and broker_attend has yet to see its outcome */
    PHASE_BETWEEN_ATTEMPTS,
    PHASE_CONNECTED,
} connection_phase;

typedef struct subscription {
    paho_request request;
    broker *owner;
    const char *filter;
    bool refusal_logged;
    struct subscription *next;
} subscription;

struct broker {
    char *will_topic;
    broker_listener listener;
    paho_client *idle_client, *client;
    negotiation negotiation;
    paho_request nudge;

    sicp_arena arena; /* of the next three */
    mqtt_config settings;
    const char *nudge_filter;
    subscription *subscriptions;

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

static void unlock_and_tell(broker *self, bool has_news)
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
    unlock_and_tell(self, true);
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
    unlock_and_tell(self, true);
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
    if (!self->lost_over_a_message)
        publish_limits_forget(&self->limits);
    else if (self->window.subscriptions_unanswered == 0)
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
    unlock_and_tell(self, true);
}

static void on_message(void *context, const incoming_message *in)
{
    broker *self = context;
    pthread_mutex_lock(&self->lock);
    send_window_note_heard(&self->window, clock_us());
    pthread_mutex_unlock(&self->lock);
    self->listener.on_message(self->listener.context, in);
}

static void take_arrived(broker *self)
{
    for (window_slot *slot = NULL; (slot = send_window_find_arrived(&self->window));) {
        publish_limits_note_answer(&self->limits, &slot->packet);
        send_window_note_answer(&self->window, slot, clock_us());
    }
}

static void on_publication_answered(void *context, int refusal, const char *why)
{
    window_slot *slot = context;
    broker *self = slot->owner;
    pthread_mutex_lock(&self->lock);
    slot->awaits_acknowledgement = false;
    slot->packet.refusal = refusal;
    if (refusal)
        publish_limits_note_refusal(&self->limits, slot->item->topic, &slot->packet, why);
    take_arrived(self);
    bool has_news = self->wants_room || self->window.count == 0;
    self->wants_room = false;
    unlock_and_tell(self, has_news);
}

static void on_nudge_answered(void *context, int refusal, const char *why)
{
    (void)refusal;
    (void)why;
    broker *self = context;
    pthread_mutex_lock(&self->lock);
    send_window_note_nudge_answer(&self->window, clock_us());
    take_arrived(self);
    unlock_and_tell(self, true);
}

static void on_subscription_answered(void *context, int refusal, const char *why)
{
    subscription *asked = context;
    broker *self = asked->owner;
    pthread_mutex_lock(&self->lock);
    self->window.subscriptions_unanswered--;
    if (refusal && !asked->refusal_logged)
        log_error("the broker refuses the subscription to %s, so nothing arrives from there: %s", asked->filter, why);
    asked->refusal_logged = refusal != 0;
    unlock_and_tell(self, self->window.subscriptions_unanswered == 0);
}

/* ---- Life ---- */

void broker_prepare_process(void)
{
    paho_prepare_process();
}

broker *broker_new(const char *will_topic, const broker_listener *listener)
{
    broker *self = sicp_alloc(1, sizeof *self);
    pthread_mutex_init(&self->lock, NULL);
    condition_init(&self->went_down);
    self->listener = *listener;
    self->will_topic = will_topic ? sicp_copy(will_topic) : NULL;
    self->nudge = (paho_request){on_nudge_answered, self};
    self->idle_client = paho_client_new_idle();
    return self;
}

void broker_free(broker *self)
{
    paho_client_free(self->idle_client);
    pthread_cond_destroy(&self->went_down);
    pthread_mutex_destroy(&self->lock);
    sicp_arena_free(&self->arena);
    free(self->will_topic);
    free(self);
}

static const char *keep(sicp_arena *arena, const char *text)
{
    return text ? sicp_arena_copy(arena, text) : NULL;
}

void broker_configure(broker *self, const mqtt_config *settings, const char *client_id)
{
    sicp_arena *arena = &self->arena;
    sicp_arena_free(arena);
    self->settings = (mqtt_config){.server = keep(arena, settings->server),
                                   .client_id = keep(arena, client_id),
                                   .tls = settings->tls,
                                   .user = keep(arena, settings->user),
                                   .password = keep(arena, settings->password),
                                   .ca = keep(arena, settings->ca),
                                   .cert = keep(arena, settings->cert),
                                   .key = keep(arena, settings->key),
                                   .verify = settings->verify,
                                   .keepalive_s = settings->keepalive_s,
                                   .version = settings->version};
    self->nudge_filter = sicp_arena_format(arena, "%s/bridge/nudge", settings->base_topic);
    self->subscriptions = NULL;
    self->lost_over_a_message = false;
    /* QoS 0 is no news where it is our own choice. */
    self->limits = (publish_limits){.told_of_qos = !self->will_topic, .told_of_retain = !self->will_topic};
}

/* ---- Connecting ---- */

static void start_attempt(broker *self)
{
    int64_t patience_ms = negotiation_patience_ms(&self->negotiation);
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

static void say_goodbye(broker *self)
{
    /* A broker that owes answers is not waited for. */
    if (broker_unanswered(self) || !paho_client_say_goodbye(self->client))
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

/* ---- While connected ---- */

static void check(broker *self, bool taken)
{
    if (!taken)
        on_lost(self, true, "the connection was lost");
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
        check(self, paho_client_unsubscribe(self->client, self->nudge_filter, &self->nudge));
}

static paho_request *await_subscription(broker *self, const char *filter)
{
    subscription *asked = self->subscriptions;
    while (asked && strcmp(asked->filter, filter) != 0)
        asked = asked->next;
    if (!asked) {
        asked = sicp_arena_alloc(&self->arena, 1, sizeof *asked);
        *asked = (subscription){.request = {on_subscription_answered, asked},
                                .owner = self,
                                .filter = keep(&self->arena, filter),
                                .next = self->subscriptions};
        self->subscriptions = asked;
    }
    pthread_mutex_lock(&self->lock);
    send_window_note_subscription(&self->window, clock_us());
    pthread_mutex_unlock(&self->lock);
    return &asked->request;
}

void broker_subscribe(broker *self, const char *filter, int qos)
{
    check(self, paho_client_subscribe(self->client, filter, qos, await_subscription(self, filter)));
}

bool broker_shows_retain_flag(const broker *self)
{
    return self->offer.has_subscription_ids;
}

static void fetch_stored(broker *self, const char *filter)
{
    check(self,
          paho_client_subscribe(self->client, filter, 0, NULL) && paho_client_unsubscribe(self->client, filter, NULL));
}

/* A subscription that keeps the retain flag could not tell stored messages from live ones. So it gets none of them, and
 * they are fetched before, by other filters, which no broker can mistake for it however late it delivers them. */
void broker_subscribe_to_commands(broker *self, const char *topic)
{
    char *all = sicp_format("%s/#", topic);
    char *next_level = sicp_format("%s/+", topic);
    if (broker_shows_retain_flag(self)) {
        fetch_stored(self, topic);
        fetch_stored(self, next_level);
        check(self, paho_client_subscribe_live(self->client, all, await_subscription(self, all)));
    } else {
        broker_subscribe(self, all, 1);
    }
    free(next_level);
    free(all);
}

size_t broker_message_max(broker *self)
{
    pthread_mutex_lock(&self->lock);
    size_t room = publish_limits_room(&self->limits);
    pthread_mutex_unlock(&self->lock);
    return room > PACKET_OVERHEAD_MAX ? room - PACKET_OVERHEAD_MAX : 0;
}

bool broker_is_subscribing(broker *self)
{
    pthread_mutex_lock(&self->lock);
    bool waits = self->window.subscriptions_unanswered > 0;
    pthread_mutex_unlock(&self->lock);
    return waits;
}

bool broker_has_room(broker *self, const message *next)
{
    pthread_mutex_lock(&self->lock);
    send_window *window = &self->window;
    bool has_room = window->count == 0 ||
                    (window->count < window->capacity && !publish_limits_suspects(&self->limits, next->topic) &&
                     !send_window_at(window, 0)->packet.suspected);
    self->wants_room |= !has_room;
    pthread_mutex_unlock(&self->lock);
    return has_room;
}

size_t broker_unanswered(broker *self)
{
    pthread_mutex_lock(&self->lock);
    size_t count = self->window.count;
    pthread_mutex_unlock(&self->lock);
    return count;
}

static bool admit(broker *self, message *item, sent_packet *packet)
{
    bool admitted = publish_limits_admit(&self->limits, item, clock_ms(), packet);
    if (!admitted && item->clear_if_withheld && packet->retained) {
        item->payload[0] = '\0';
        admitted = publish_limits_admit(&self->limits, item, clock_ms(), packet);
    }
    /* Paho would hold back a last message beyond the broker's maximum, and then cancel the will. */
    if (self->window.count >= self->offer.unacknowledged_max)
        packet->qos = 0;
    return admitted;
}

void broker_publish(broker *self, message *item)
{
    sent_packet packet;
    pthread_mutex_lock(&self->lock);
    if (!admit(self, item, &packet)) {
        pthread_mutex_unlock(&self->lock);
        message_free(item);
        return;
    }
    /* The answer, which frees the message, may come before Paho returns. Only a result is worth keeping whole until
     * then, to be sent again; other payloads can be large. */
    message *copy =
        message_new(sicp_copy(item->topic), item->key ? sicp_copy(item->payload) : item->payload, packet.retained);
    message_set_correlation(copy, item->correlation, item->correlation_length);
    if (!item->key)
        item->payload = NULL;
    window_slot *slot = send_window_add(&self->window, item, &packet, clock_us());
    slot->owner = self;
    slot->request = (paho_request){on_publication_answered, slot};
    pthread_mutex_unlock(&self->lock);

    check(self, paho_client_publish(self->client, copy, packet.qos, &slot->request));
    message_free(copy);
}
