#include "gateway/broker/publish_limits.h"

#include "gateway/base/hash.h"
#include "gateway/base/log.h"
#include "gateway/broker/reason_codes.h"

#include <stdlib.h>
#include <string.h>

enum {
    SMALL_BYTES = 1024, /* no broker is thought to refuse this much for its size */
    STRIKES_IF_LARGE = 2,
    STRIKES_IF_SMALL = 3, /* these are more often the victims of a bad network */
    WITHHELD_FOR_MS = 3600000,
};

static uint64_t topic_hash(const char *topic)
{
    return hash_text(0, topic) | 1;
}

static uint64_t branch_hash(const char *topic)
{
    char *filter = sicp_format("%.*s/#", (int)strcspn(topic, "/"), topic);
    uint64_t hash = topic_hash(filter);
    free(filter);
    return hash;
}

/* ---- Warnings ---- */

/* A fleet would repeat one cause for hundreds of topics, at each change. */
static log_level level_for(publish_limits *self, const char *topic)
{
    uint64_t hash = topic_hash(topic);
    for (size_t i = 0; i < self->warned_count && i < WARNED_TOPICS_MAX; i++) {
        if (self->warned_topics[i] == hash)
            return LOG_LEVEL_DEBUG;
    }
    if (self->warned_count < WARNED_TOPICS_MAX) {
        self->warned_topics[self->warned_count++] = hash;
        return LOG_LEVEL_WARNING;
    }
    if (self->warned_count++ == WARNED_TOPICS_MAX)
        log_warning("the broker does not take more topics than those above; --verbose names each");
    return LOG_LEVEL_DEBUG;
}

static void tell_of_terms(publish_limits *self)
{
    if (self->qos == 0 && !self->told_of_qos)
        log_info("the broker does not allow QoS 1, so messages go out with QoS 0");
    if (!self->retain && !self->told_of_retain)
        log_warning("the broker does not retain messages, so a client that subscribes later sees no state until it "
                    "changes, and the gateway remembers nothing of the displays over a restart; in Mosquitto, set "
                    "retain_available true");
    self->told_of_qos = self->qos == 0;
    self->told_of_retain = !self->retain;
}

void publish_limits_begin(publish_limits *self, bool speaks_5, size_t packet_max, int qos, bool retain)
{
    self->speaks_5 = speaks_5;
    self->last_answered = (sent_packet){0};
    self->packet_max = packet_max;
    self->qos = self->qos_shunned ? 0 : qos;
    self->retain = retain && !self->retain_shunned;
    tell_of_terms(self);
}

/* ---- Admitting ---- */

static size_t length_field_size(size_t length)
{
    return length < 128 ? 1 : length < 16384 ? 2 : length < 2097152 ? 3 : 4;
}

static size_t packet_size(const publish_limits *self, const message *item)
{
    size_t properties = item->correlation ? 3 + item->correlation_length : 0;
    size_t rest = 2 + strlen(item->topic) + (self->qos ? 2 : 0) + strlen(item->payload);
    if (self->speaks_5)
        rest += length_field_size(properties) + properties;
    return 1 + length_field_size(rest) + rest;
}

/* SUSPECTS_MAX if it is not suspected. */
static size_t place_of(const publish_limits *self, uint64_t hash)
{
    for (size_t i = 0; i < self->suspects_seen && i < SUSPECTS_MAX; i++) {
        if (self->suspects[i].topic == hash)
            return i;
    }
    return SUSPECTS_MAX;
}

static bool is_withheld(const publish_limits *self, uint64_t hash, int64_t now_ms)
{
    size_t place = place_of(self, hash);
    return place < SUSPECTS_MAX && now_ms < self->suspects[place].withheld_until_ms;
}

bool publish_limits_suspects(const publish_limits *self, const char *topic)
{
    return self->suspects_seen && place_of(self, topic_hash(topic)) < SUSPECTS_MAX;
}

/* A limit that is only guessed lies somewhere below, and each try above it costs connections. */
size_t publish_limits_room(const publish_limits *self)
{
    size_t half = self->size_shunned / 2;
    size_t guessed = !self->size_shunned ? SIZE_MAX : half > self->largest_taken ? half : self->largest_taken;
    return guessed < self->packet_max ? guessed : self->packet_max;
}

bool publish_limits_admit(publish_limits *self, const message *item, int64_t now_ms, sent_packet *packet)
{
    *packet = (sent_packet){.topic = topic_hash(item->topic),
                            .branch = branch_hash(item->topic),
                            .size = packet_size(self, item),
                            .qos = self->qos,
                            .retained = item->retained && self->retain,
                            .suspected = publish_limits_suspects(self, item->topic)};
    if (packet->size > self->packet_max)
        log_line(level_for(self, item->topic),
                 "cannot publish %s: it has %zu bytes, and the broker's limit is %zu; in Mosquitto, raise "
                 "max_packet_size",
                 item->topic, packet->size, self->packet_max);
    else if (self->size_shunned && packet->size >= self->size_shunned)
        log_line(level_for(self, item->topic),
                 "cannot publish %s: it has %zu bytes, and the broker hangs up on messages of about that size, so its "
                 "limit is taken to be %zu; in Mosquitto, raise max_packet_size",
                 item->topic, packet->size, self->size_shunned - 1);
    else if (is_withheld(self, packet->topic, now_ms) || is_withheld(self, packet->branch, now_ms))
        log_line(
            level_for(self, item->topic),
            "cannot publish %s: the broker hangs up on messages there, so they are left out for an hour; check the "
            "broker's ACL and its log",
            item->topic);
    else
        return true;
    return false;
}

/* ---- Learning ---- */

void publish_limits_note_refusal(publish_limits *self, const char *topic, const sent_packet *packet, const char *why)
{
    log_line(level_for(self, topic), "the broker refuses our message of %zu bytes on %s: %s", packet->size, topic, why);
}

/* Its place among the branches that were taken, or else a free one, or else BRANCHES_MAX. */
static size_t find_branch(const publish_limits *self, uint64_t branch)
{
    size_t at = 0;
    while (at < BRANCHES_MAX && self->branches_taken[at] && self->branches_taken[at] != branch)
        at++;
    return at;
}

static void count_as_taken(publish_limits *self, const sent_packet *packet)
{
    if (!packet->topic || packet->refusal)
        return;
    if (packet->size > self->largest_taken)
        self->largest_taken = packet->size;
    self->took_qos_1 |= packet->qos > 0;
    self->took_retained |= packet->retained;
    size_t at = find_branch(self, packet->branch);
    if (at < BRANCHES_MAX)
        self->branches_taken[at] = packet->branch;
}

void publish_limits_note_answer(publish_limits *self, const sent_packet *packet)
{
    count_as_taken(self, &self->last_answered);
    self->last_answered = packet->suspected ? (sent_packet){0} : *packet;
    if (!packet->suspected)
        return;
    count_as_taken(self, packet);
    /* A much smaller message on the topic says nothing for a large one. */
    size_t place = place_of(self, packet->topic);
    if (place < SUSPECTS_MAX &&
        (self->suspects[place].size <= SMALL_BYTES || packet->size + packet->size / 8 >= self->suspects[place].size))
        self->suspects[place] = (suspect){0};
}

static suspect *add_suspect(publish_limits *self, uint64_t hash, size_t size)
{
    size_t place = place_of(self, hash);
    /* The oldest gives way, but none that has been caught alone while there are others. */
    for (size_t tries = 1; place == SUSPECTS_MAX; tries++) {
        size_t next = self->suspects_seen++ % SUSPECTS_MAX;
        if (self->suspects[next].strikes == 0 || tries == SUSPECTS_MAX) {
            self->suspects[next] = (suspect){.topic = hash};
            place = next;
        }
    }
    self->suspects[place].size = size;
    return &self->suspects[place];
}

static bool is_on_a_new_branch(const publish_limits *self, const sent_packet *packet)
{
    size_t at = find_branch(self, packet->branch);
    return at > 0 && at < BRANCHES_MAX && !self->branches_taken[at];
}

static bool seems_too_large(const publish_limits *self, const sent_packet *packet)
{
    if (packet->refusal)
        return packet->refusal == REASON_PACKET_TOO_LARGE;
    return packet->size > SMALL_BYTES && packet->size > self->largest_taken && !is_on_a_new_branch(self, packet);
}

/* The cause is whatever the broker has never taken: such a size, such a branch, QoS 1, a retained message. Else it is
 * the topic. Messages that are alike in that would each cost connections of their own, so they go with it. */
static void shun(publish_limits *self, suspect *culprit, const sent_packet *packet, int64_t now_ms)
{
    if (seems_too_large(self, packet)) {
        size_t near = packet->size - packet->size / 8;
        self->size_shunned = near > self->largest_taken ? near : self->largest_taken + 1;
    } else if (is_on_a_new_branch(self, packet)) {
        suspect *branch = add_suspect(self, packet->branch, 0);
        branch->strikes++;
        branch->withheld_until_ms = now_ms + WITHHELD_FOR_MS;
    } else if (!packet->refusal && packet->qos > 0 && !self->took_qos_1) {
        self->qos_shunned = true;
    } else if (!packet->refusal && packet->retained && !self->took_retained) {
        self->retain_shunned = culprit->was_retained = true;
    } else {
        /* Giving up the flag for this one has not helped. */
        self->retain_shunned &= !culprit->was_retained;
        culprit->withheld_until_ms = now_ms + WITHHELD_FOR_MS;
    }
}

static void strike(publish_limits *self, const sent_packet *packet, int64_t now_ms)
{
    suspect *culprit = add_suspect(self, packet->topic, packet->size);
    int needed = packet->refusal ? 1 : packet->size > SMALL_BYTES ? STRIKES_IF_LARGE : STRIKES_IF_SMALL;
    if (++culprit->strikes >= needed)
        shun(self, culprit, packet, now_ms);
}

void publish_limits_note_hang_up(publish_limits *self, const sent_packet *packets, size_t count, int64_t now_ms)
{
    sent_packet last = self->last_answered;
    if (last.refusal) {
        strike(self, &last, now_ms);
        return;
    }
    if (last.topic)
        add_suspect(self, last.topic, last.size);
    if (count == 1)
        strike(self, packets, now_ms);
    for (size_t i = 0; count > 1 && i < count; i++)
        add_suspect(self, packets[i].topic, packets[i].size);
}

void publish_limits_forget(publish_limits *self)
{
    *self = (publish_limits){.speaks_5 = self->speaks_5,
                             .packet_max = self->packet_max,
                             .qos = self->qos,
                             .retain = self->retain,
                             .told_of_qos = self->told_of_qos,
                             .told_of_retain = self->told_of_retain};
}
