/* What may be published to this broker: what it has announced, and what it has shown by hanging up. No I/O but the log,
 * and no clock.
 *
 * MQTT 3.1.1 has no way to refuse a message but to end the connection. The messages that were on their way then become
 * suspects, and each travels alone next time. One that keeps ending connections alone is not sent like that again.
 * The last one that was answered is a suspect too: Mosquitto with max_queued_messages 0 answers, and then hangs up. */
#pragma once

#include "gateway/broker/message.h"

#include <stdint.h>

enum {
    SUSPECTS_MAX = 256,
    BRANCHES_MAX = 16,
    WARNED_TOPICS_MAX = 10,
};

/* A message as it went out. */
typedef struct {
    uint64_t topic;  /* its hash, which is never 0 */
    uint64_t branch; /* the hash of the topic's first level */
    size_t size;     /* of the packet */
    int qos;
    bool retained;
    bool suspected; /* it travels alone, and has arrived only once the broker has answered something after it */
    int refusal;    /* the broker's reason code; 0 if there is none */
} sent_packet;

typedef struct {
    uint64_t topic; /* the hash of a topic or a branch; 0 for a free place */
    size_t size;
    int strikes;       /* connections that ended with it alone on its way */
    bool was_retained; /* and so has made us give up the retain flag */
    int64_t withheld_until_ms;
} suspect;

/* Starts as {0}. */
typedef struct {
    /* Of this connection. */
    bool speaks_5;
    size_t packet_max;
    int qos;
    bool retain;

    /* What the broker has taken. */
    size_t largest_taken;
    bool took_qos_1, took_retained;
    uint64_t branches_taken[BRANCHES_MAX];
    sent_packet last_answered; /* and not yet counted as taken; its topic is 0 if there is none */

    /* What it seems to refuse. */
    size_t size_shunned; /* and all above it; 0 if none */
    bool qos_shunned, retain_shunned;
    suspect suspects[SUSPECTS_MAX];
    size_t suspects_seen;

    /* What has been logged. */
    uint64_t warned_topics[WARNED_TOPICS_MAX];
    size_t warned_count;
    bool told_of_qos, told_of_retain;
} publish_limits;

void publish_limits_begin(publish_limits *self, bool speaks_5, size_t packet_max, int qos, bool retain);

/* Says how the message is to go out. Returns false, having logged why, if it must not. */
bool publish_limits_admit(publish_limits *self, const message *item, int64_t now_ms, sent_packet *packet);
bool publish_limits_suspects(const publish_limits *self, const char *topic);
/* The size to which a packet had best be cut; SIZE_MAX if no limit is known. */
size_t publish_limits_room(const publish_limits *self);

/* Logs it. */
void publish_limits_note_refusal(publish_limits *self, const char *topic, const sent_packet *packet, const char *why);
void publish_limits_note_answer(publish_limits *self, const sent_packet *packet);
/* The connection ended soon after the last message was sent. These, if any, had no answer yet. */
void publish_limits_note_hang_up(publish_limits *self, const sent_packet *packets, size_t count, int64_t now_ms);
/* The connection ended for another cause. The broker may come back with other settings, so all is tried again. */
void publish_limits_forget(publish_limits *self);
