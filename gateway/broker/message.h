/* MQTT messages on their way out. */
#pragma once

#include <stdbool.h>
#include <stddef.h>

typedef struct message {
    struct message *next;
    char *topic;
    char *payload;
    bool retained;
    char *key; /* of the display or group whose result this is; NULL for any other message */
} message;

/* Starts as {0}. */
typedef struct {
    message *first, *last;
    size_t count;
} message_list;

/* Takes both strings. */
message *message_new(char *topic, char *payload, bool retained);
void message_free(message *item);

void message_list_add(message_list *list, message *item);
/* Takes out the first; NULL if there is none. */
message *message_list_take(message_list *list);
/* The first with this topic, or NULL. */
message *message_list_find(const message_list *list, const char *topic);
/* Moves all of `from` to the end of `to`. */
void message_list_move(message_list *to, message_list *from);
void message_list_clear(message_list *list);
