/* Turns what a retained topic should hold into a message, unless it holds that already. */
#pragma once

#include "gateway/broker/message.h"
#include "gateway/config/config.h"
#include "gateway/mqtt/published_topics.h"

typedef struct {
    const config *settings;
    const char *base_topic;
    published_topics *published;
    message_list *out;
    bool forced; /* write even what has not changed */
} topic_writer;

/* BASE/key/level, or BASE/key if `level` is NULL; for free(). */
char *topic_of(const char *base_topic, const char *key, const char *level);
/* What follows `prefix` and a slash in `topic`, or NULL. */
const char *topic_below(const char *topic, const char *prefix);

/* These take their strings. */
void topic_retain(const topic_writer *to, char *topic, char *payload);
void topic_clear(const topic_writer *to, char *topic);
