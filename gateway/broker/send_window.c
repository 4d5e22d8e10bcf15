#include "gateway/broker/send_window.h"

#include "gateway/base/clock.h"

enum {
    PATIENCE_MIN_MS = 5,
    PAHO_WAKES_ITSELF_MS = 1000,
    BEFORE_PAHO_DOZES_MS = 900,
    NEARBY_US = 5000,
};

void send_window_begin(send_window *self, const broker_offer *offer, int64_t now_us)
{
    /* Paho holds back even a nudge once the broker's maximum is reached, so one place stays free if there are two. */
    size_t allowed = offer->unacknowledged_max > 1 ? offer->unacknowledged_max - 1 : 1;
    *self = (send_window){.capacity = allowed < WINDOW_MAX ? allowed : WINDOW_MAX,
                          .keepalive_s = offer->keepalive_s,
                          .fastest_round_trip_us = NEVER,
                          .sent_ms = now_us / 1000,
                          .heard_ms = now_us / 1000};
}

window_slot *send_window_at(send_window *self, size_t index)
{
    return &self->slots[(self->oldest + index) % WINDOW_SLOTS];
}

static void note_progress(send_window *self, int64_t now_us)
{
    self->progress_ms = now_us / 1000;
    self->patience_ms = PATIENCE_MIN_MS + 4 * self->round_trip_us / 1000;
}

static void note_round_trip(send_window *self, int64_t sent_us, int64_t now_us)
{
    self->round_trip_us = (7 * self->round_trip_us + now_us - sent_us) / 8;
    self->fastest_round_trip_us = earlier(self->fastest_round_trip_us, now_us - sent_us);
}

void send_window_note_subscription(send_window *self, int64_t now_us)
{
    self->subscriptions_unanswered++;
    note_progress(self, now_us);
}

window_slot *send_window_add(send_window *self, message *item, const sent_packet *packet, int64_t now_us)
{
    if (self->count == 0)
        note_progress(self, now_us);
    self->published_ms = self->sent_ms = now_us / 1000;
    window_slot *slot = send_window_at(self, self->count++);
    *slot = (window_slot){.item = item,
                          .packet = *packet,
                          .sent_us = now_us,
                          .nudges_before = self->nudges_sent,
                          .awaits_acknowledgement = packet->qos > 0,
                          .awaits_nudge = packet->qos == 0 || packet->suspected};
    return slot;
}

static void drop_oldest(send_window *self)
{
    self->oldest = (self->oldest + 1) % WINDOW_SLOTS;
    self->count--;
}

void send_window_note_answer(send_window *self, window_slot *slot, int64_t now_us)
{
    slot->answered = true;
    send_window_note_heard(self, now_us);
    note_round_trip(self, slot->sent_us, now_us);
    note_progress(self, now_us);
    for (; self->count && send_window_at(self, 0)->answered; drop_oldest(self))
        message_free(send_window_at(self, 0)->item);
}

window_slot *send_window_find_arrived(send_window *self)
{
    for (size_t i = 0; i < self->count; i++) {
        window_slot *slot = send_window_at(self, i);
        if (!slot->answered && !slot->awaits_acknowledgement && !slot->awaits_nudge)
            return slot;
    }
    return NULL;
}

void send_window_drain(send_window *self, message_list *unsent)
{
    for (; self->count; drop_oldest(self)) {
        const window_slot *slot = send_window_at(self, 0);
        if (slot->answered)
            message_free(slot->item);
        else
            message_list_add(unsent, slot->item);
    }
}

void send_window_note_heard(send_window *self, int64_t now_us)
{
    self->heard_ms = now_us / 1000;
}

int64_t send_window_nudge_due_ms(const send_window *self)
{
    int64_t due_ms = NEVER;
    if ((self->count || self->subscriptions_unanswered) && self->patience_ms < PAHO_WAKES_ITSELF_MS)
        due_ms = self->progress_ms + self->patience_ms;
    if (self->nudges_answered < self->nudges_sent)
        return due_ms;
    if (self->count && self->slots[self->oldest].awaits_nudge)
        return 0;
    if (self->fastest_round_trip_us < NEARBY_US)
        due_ms = earlier(due_ms, self->heard_ms + BEFORE_PAHO_DOZES_MS);
    /* Half of it, since the nudge itself can be a second late. */
    return self->keepalive_s ? earlier(due_ms, self->sent_ms + (int64_t)self->keepalive_s * 1000 / 2) : due_ms;
}

void send_window_note_nudge(send_window *self, int64_t now_us)
{
    self->nudges_sent++;
    self->nudge_sent_us = now_us;
    self->sent_ms = now_us / 1000;
    self->patience_ms = earlier(4 * self->patience_ms, PAHO_WAKES_ITSELF_MS);
}

void send_window_note_nudge_answer(send_window *self, int64_t now_us)
{
    send_window_note_heard(self, now_us);
    if (++self->nudges_answered == self->nudges_sent)
        note_round_trip(self, self->nudge_sent_us, now_us);
    for (size_t i = 0; i < self->count; i++)
        send_window_at(self, i)->awaits_nudge &= send_window_at(self, i)->nudges_before >= self->nudges_answered;
}
