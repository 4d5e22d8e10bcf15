#include "gateway/mqtt/published_topics.h"

#include "gateway/base/hash.h"
#include "support/memory.h"

#include <stdlib.h>

struct published_slot {
    uint64_t topic; /* 0 if the slot is free */
    uint64_t payload;
};

static struct published_slot *find(const published_topics *self, uint64_t topic)
{
    size_t at = (size_t)(topic >> 32) % self->capacity;
    while (self->slots[at].topic && self->slots[at].topic != topic)
        at = (at + 1) % self->capacity;
    return &self->slots[at];
}

static void grow(published_topics *self)
{
    published_topics larger = {.capacity = 2 * self->capacity + 127, .count = self->count};
    larger.slots = sicp_alloc(larger.capacity, sizeof *larger.slots);
    for (size_t i = 0; i < self->capacity; i++) {
        if (self->slots[i].topic)
            *find(&larger, self->slots[i].topic) = self->slots[i];
    }
    free(self->slots);
    *self = larger;
}

bool published_topics_update(published_topics *self, const char *topic, const char *payload)
{
    if (4 * self->count >= 3 * self->capacity)
        grow(self);
    struct published_slot now = {hash_text(0, topic) | 1, hash_text(0, payload)};
    struct published_slot *slot = find(self, now.topic);
    bool differs = !slot->topic || slot->payload != now.payload;
    self->count += !slot->topic;
    *slot = now;
    return differs;
}

void published_topics_clear(published_topics *self)
{
    free(self->slots);
    *self = (published_topics){0};
}
