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
    bool forced;        /* write even what has not changed */
    size_t message_max; /* of a topic and its payload together, as far as the broker is known to have a limit */
    bool *told_of_cut;  /* a warning has said that discovery does not fit */
} topic_writer;

/* BASE/key/level, or BASE/key if `level` is NULL; for free(). */
char *topic_of(const char *base_topic, const char *key, const char *level);
/* What follows `prefix` and a slash in `topic`, or NULL. */
const char *topic_below(const char *topic, const char *prefix);

/* These take their strings. */
void topic_retain(const topic_writer *to, char *topic, char *payload);
void topic_clear(const topic_writer *to, char *topic);

/* Makes a payload, for free(), of only the first `count` properties. It may be NULL. */
typedef char *partial_printer(const void *context, size_t count);
/* The payload of as many of `*count` properties as fit the broker, but at least of one. Leaves their number there. */
char *topic_print_what_fits(const topic_writer *to, const char *topic, partial_printer *print, const void *context,
                            size_t *count);
