#include "gateway/bridge/ledger.h"

#include "support/memory.h"

#include <stdlib.h>

struct ledger_slot {
    uint64_t topic; /* 0 if the slot is free */
    uint64_t payload;
};

/* FNV-1a, over the NUL as well. */
uint64_t hash_text(uint64_t hash, const char *text)
{
    hash ^= 0xCBF29CE484222325U;
    do
        hash = (hash ^ (uint8_t)*text) * 0x100000001B3U;
    while (*text++);
    return hash;
}

static struct ledger_slot *find(const ledger *book, uint64_t topic)
{
    size_t at = (size_t)(topic >> 32) % book->capacity;
    while (book->slots[at].topic && book->slots[at].topic != topic)
        at = (at + 1) % book->capacity;
    return &book->slots[at];
}

static void grow(ledger *book)
{
    ledger larger = {.capacity = 2 * book->capacity + 127, .count = book->count};
    larger.slots = sicp_alloc(larger.capacity, sizeof *larger.slots);
    for (size_t i = 0; i < book->capacity; i++) {
        if (book->slots[i].topic)
            *find(&larger, book->slots[i].topic) = book->slots[i];
    }
    free(book->slots);
    *book = larger;
}

bool ledger_update(ledger *book, const char *topic, const char *payload)
{
    if (4 * book->count >= 3 * book->capacity)
        grow(book);
    struct ledger_slot now = {hash_text(0, topic) | 1, hash_text(0, payload)};
    struct ledger_slot *slot = find(book, now.topic);
    bool differs = !slot->topic || slot->payload != now.payload;
    book->count += !slot->topic;
    *slot = now;
    return differs;
}

void ledger_clear(ledger *book)
{
    free(book->slots);
    *book = (ledger){0};
}
