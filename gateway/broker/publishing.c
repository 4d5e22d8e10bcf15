/* Takes each message past the limits and into the window, and out of it again with its answer. */
#include "gateway/broker/internal.h"

enum {
    PACKET_OVERHEAD_MAX = 10
};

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
    connection_unlock_and_tell(self, has_news);
}

void publishing_on_nudge_answered(void *context, int refusal, const char *why)
{
    (void)refusal;
    (void)why;
    broker *self = context;
    pthread_mutex_lock(&self->lock);
    send_window_note_nudge_answer(&self->window, clock_us());
    take_arrived(self);
    connection_unlock_and_tell(self, true);
}

size_t broker_message_max(broker *self)
{
    pthread_mutex_lock(&self->lock);
    size_t room = publish_limits_room(&self->limits);
    pthread_mutex_unlock(&self->lock);
    return room > PACKET_OVERHEAD_MAX ? room - PACKET_OVERHEAD_MAX : 0;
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

    connection_check(self, paho_client_publish(self->client, copy, packet.qos, &slot->request));
    message_free(copy);
}
