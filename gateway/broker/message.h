/* MQTT messages, on their way out and as they arrive. */
#pragma once

#include <stdbool.h>
#include <stddef.h>

typedef struct message {
    struct message *next;
    char *topic;
    char *payload;
    bool retained;
    char *key;         /* of the display or group whose result this is; NULL for any other message */
    char *correlation; /* MQTT 5's correlation data, which is no text; may be NULL */
    size_t correlation_length;
    bool clear_if_withheld; /* what the topic retains is worse than nothing once it is out of date */
} message;

typedef enum {
    ORIGIN_STORED,        /* the broker had retained it before we subscribed */
    ORIGIN_LIVE,          /* just published; perhaps with the retain flag, if the broker does not show it */
    ORIGIN_LIVE_RETAINED, /* just published, with the retain flag */
} message_origin;

/* Good only during the call that hands it over. */
typedef struct {
    const char *topic;
    const char *payload;
    size_t length;
    message_origin origin;
    const char *response_topic; /* NULL if there is none; unchecked, and not terminated */
    size_t response_topic_length;
    const char *correlation; /* NULL if there is none */
    size_t correlation_length;
} incoming_message;

/* Starts as {0}. */
typedef struct {
    message *first, *last;
    size_t count;
} message_list;

/* Takes both strings. */
message *message_new(char *topic, char *payload, bool retained);
void message_free(message *item);
/* Copies the bytes, which may be NULL. */
void message_set_correlation(message *item, const char *bytes, size_t length);

void message_list_add(message_list *list, message *item);
/* Takes out the first; NULL if there is none. */
message *message_list_take(message_list *list);
/* The first with this topic, or NULL. */
message *message_list_find(const message_list *list, const char *topic);
/* Moves all of `from` to the end of `to`. */
void message_list_move(message_list *to, message_list *from);
void message_list_clear(message_list *list);
