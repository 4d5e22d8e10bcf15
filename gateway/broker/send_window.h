/* The messages that the broker has not answered yet, and when it needs a nudge. It is handed the time.
 *
 * A nudge is a request without effect that the broker must answer. It has four uses:
 * - Paho's sending thread can miss its wake-up, and sleep for a second on a queued message. The nudge wakes it.
 * - Paho's receiving thread sleeps for 100 ms after each second of quiet. The answer keeps it awake. That is done only
 *   with a broker nearby, where the traffic is free and 100 ms would be most of a command's time.
 * - Paho before 1.3.14 ignores a keep-alive time that the broker announces. Any packet keeps it.
 * - Its answer shows that all before it has arrived and has not ended the connection. At QoS 0 nothing else does. */
#pragma once

#include "gateway/broker/paho_client.h"
#include "gateway/broker/publish_limits.h"

enum {
    WINDOW_MAX = 64,
    WINDOW_SLOTS = WINDOW_MAX + 1, /* one more for a connection's last message */
};

typedef struct {
    paho_request request;
    struct broker *owner;
    message *item;
    sent_packet packet;
    int64_t sent_us;
    uint64_t nudges_before;
    bool awaits_acknowledgement, awaits_nudge;
    bool answered; /* it awaits neither, and that has been acted on */
} window_slot;

typedef struct {
    window_slot slots[WINDOW_SLOTS];
    size_t oldest, count, capacity;
    size_t subscriptions_unanswered;
    int keepalive_s;

    uint64_t nudges_sent, nudges_answered;
    int64_t nudge_sent_us;
    int64_t round_trip_us, fastest_round_trip_us;
    int64_t published_ms, sent_ms, heard_ms, progress_ms, patience_ms;
} send_window;

/* The window must be empty. */
void send_window_begin(send_window *self, const broker_offer *offer, int64_t now_us);

/* From the oldest on, below `count`. */
window_slot *send_window_at(send_window *self, size_t index);
void send_window_note_subscription(send_window *self, int64_t now_us);
/* Takes the message. */
window_slot *send_window_add(send_window *self, message *item, const sent_packet *packet, int64_t now_us);
/* Frees the message as soon as all before it are answered too. */
void send_window_note_answer(send_window *self, window_slot *slot, int64_t now_us);
/* The oldest message that awaits nothing more and is not yet marked as answered, or NULL. */
window_slot *send_window_find_arrived(send_window *self);
/* Empties the window. What was not answered goes to `unsent`, in order. */
void send_window_drain(send_window *self, message_list *unsent);

void send_window_note_heard(send_window *self, int64_t now_us);
/* NEVER if there is no need. */
int64_t send_window_nudge_due_ms(const send_window *self);
void send_window_note_nudge(send_window *self, int64_t now_us);
void send_window_note_nudge_answer(send_window *self, int64_t now_us);
