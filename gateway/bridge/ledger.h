/* What each retained topic holds, as hashes, so that nothing is published twice and no payload is kept. */
#pragma once

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

/* Starts as {0}. */
typedef struct {
    struct ledger_slot *slots;
    size_t capacity, count;
} ledger;

/* Notes the payload, and returns true if the topic held another before. */
bool ledger_update(ledger *book, const char *topic, const char *payload);
void ledger_clear(ledger *book);

/* Continues a hash with a text; a new one starts from 0. */
uint64_t hash_text(uint64_t hash, const char *text);
