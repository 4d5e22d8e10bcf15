/* What each retained topic holds, as hashes, so that nothing is published twice and no payload is kept. */
#pragma once

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

/* Starts as {0}. */
typedef struct {
    struct published_slot *slots;
    size_t capacity, count;
} published_topics;

/* Notes the payload, and returns true if the topic held another before. */
bool published_topics_update(published_topics *self, const char *topic, const char *payload);
void published_topics_clear(published_topics *self);
