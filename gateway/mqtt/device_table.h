/* What the MQTT face keeps of each device of the fleet, and which of them are due to be published. */
#pragma once

#include "gateway/broker/message.h"
#include "gateway/fleet/fleet.h"

typedef struct device_entry {
    const device *device;
    char *key;
    char *record;       /* as last read or written; may be NULL */
    char *draft_record; /* while there is no record: one that only names the topics published so far; may be NULL */
    char *last_failure; /* in words; NULL if this process has seen none */
    uint64_t description_hash, record_hash, draft_hash;
    bool with_extras;          /* as it was announced last */
    bool stale;                /* it has changed since it was published */
    bool news_for_groups;      /* it has changed since the groups last followed their members */
    bool forced;               /* publish it even if nothing changed */
    int64_t show_unsettled_ms; /* when it counts as available though it is still being read; 0 unless it is */
    struct device_entry *next_stale;
} device_entry;

typedef struct {
    device_entry *entries; /* by position in the fleet */
    size_t count;
    device_entry *first_stale, *last_stale;
    int64_t groups_due_ms;    /* when the groups follow their members' changes */
    int64_t unsettled_due_ms; /* the next of the entries' `show_unsettled_ms` */
    message_list departed;    /* the key as topic and the record as payload, of devices that left the configuration */
    char *gateway_record;
} device_table;

/* Follows the fleet's present devices, all stale. A key keeps its record; a record without a key counts as departed. */
void device_table_arrange(device_table *self, const fleet *model);
void device_table_free(device_table *self);

/* NULL if there is no such key. */
device_entry *device_table_find(const device_table *self, const char *key);
/* Keeps a record that the broker has handed back, unless one is known already. */
void device_table_take_record(device_table *self, const char *key, const char *bytes, size_t length);

void device_table_mark_stale(device_table *self, device_entry *changed);
/* Marks those that time alone has made stale, and returns when there will be more. */
int64_t device_table_mark_due(device_table *self, int64_t now_ms);
/* Takes out the one that has waited longest; NULL if none has. It may have been published meanwhile. */
device_entry *device_table_take_stale(device_table *self);

/* False for a level of a topic that no configuration could have as a key. */
bool could_be_key(const char *key);
