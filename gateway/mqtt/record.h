/* The record that the gateway keeps of a display or a group in BASE/bridge/memory/KEY, rather than in a file.
 * docs/architecture.md gives the format. It names properties and values, not bytes, so it outlives a changed dialect
 * file. Whatever a record holds, reading it is safe. */
#pragma once

#include "discovery/discovery.h"
#include "gateway/control/view.h"
#include "protocol/dialect/catalog.h"

/* `view` is NULL for a group and the gateway itself, and `discovery_topic` without Home Assistant.
 * `limits` stands for the options and ranges that were announced, and may be NULL. */
char *record_write(const display_view *view, const discovery_entity *entities, size_t count,
                   const char *discovery_topic, const char *limits);
/* Changes whenever record_write would write something else of the same display and exposure. */
uint64_t record_hash(const display_view *view);

/* Returns false if the record names no dialect of the catalog. */
bool record_read_view(const char *record, const sicp_catalog *catalog, display_view *view);

/* What was published under a key. */
typedef struct {
    sicp_arena arena;
    const char *discovery_topic; /* NULL if there was none, or the record names one that is not this key's */
    discovery_entity *entities;  /* each property; `platform` is NULL if it had no entity */
    size_t count;
    const char *limits; /* as given to record_write; NULL if the record has none */
    bool was_display;
} record_announced;

/* `record` may be NULL. Free the result's arena. */
record_announced record_read_announced(const char *record, const char *base_topic, const char *key);
