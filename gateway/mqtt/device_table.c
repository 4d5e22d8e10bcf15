#include "gateway/mqtt/device_table.h"

#include "gateway/base/clock.h"

#include <stdlib.h>
#include <string.h>

enum {
    GROUP_DELAY_MS = 50, /* members change together, and a group is costly to sum up */
    RECORD_BYTES_MAX = 64 * 1024,
    DEPARTED_MAX = 2 * CONFIG_DISPLAYS_MAX,
};

static int compare_with_key(const void *key, const void *entry)
{
    return strcmp(key, ((const device_entry *)entry)->key);
}

device_entry *device_table_find(const device_table *self, const char *key)
{
    return self->entries ? bsearch(key, self->entries, self->count, sizeof *self->entries, compare_with_key) : NULL;
}

void device_table_mark_stale(device_table *self, device_entry *changed)
{
    if (changed->device->in_a_group)
        self->groups_due_ms = earlier(self->groups_due_ms, clock_ms() + GROUP_DELAY_MS);
    changed->stale = changed->news_for_groups = true;
    if (changed->next_stale || changed == self->last_stale)
        return;
    *(self->last_stale ? &self->last_stale->next_stale : &self->first_stale) = changed;
    self->last_stale = changed;
}

static bool has_changed_member(const device_table *self, const device *subject)
{
    for (size_t i = 0; subject->group && i < subject->group->member_count; i++) {
        if (self->entries[subject->members[i]->position].news_for_groups)
            return true;
    }
    return false;
}

static void mark_groups(device_table *self)
{
    self->groups_due_ms = NEVER;
    for (size_t i = 0; i < self->count; i++) {
        if (has_changed_member(self, self->entries[i].device))
            device_table_mark_stale(self, &self->entries[i]);
    }
    for (size_t i = 0; i < self->count; i++)
        self->entries[i].news_for_groups = false;
}

static void mark_unsettled(device_table *self, int64_t now_ms)
{
    int64_t from_ms = self->unsettled_due_ms;
    self->unsettled_due_ms = NEVER;
    for (size_t i = 0; i < self->count; i++) {
        device_entry *entry = &self->entries[i];
        int64_t show_ms = entry->show_unsettled_ms;
        if (show_ms > now_ms)
            self->unsettled_due_ms = earlier(self->unsettled_due_ms, show_ms);
        else if (show_ms >= from_ms)
            device_table_mark_stale(self, entry);
    }
}

int64_t device_table_mark_due(device_table *self, int64_t now_ms)
{
    if (now_ms >= self->groups_due_ms)
        mark_groups(self);
    if (now_ms >= self->unsettled_due_ms)
        mark_unsettled(self, now_ms);
    return earlier(self->groups_due_ms, self->unsettled_due_ms);
}

device_entry *device_table_take_stale(device_table *self)
{
    device_entry *entry = self->first_stale;
    if (!entry)
        return NULL;
    self->first_stale = entry->next_stale;
    entry->next_stale = NULL;
    if (!self->first_stale)
        self->last_stale = NULL;
    return entry;
}

static void drop_entries(device_table *self)
{
    for (size_t i = 0; i < self->count; i++) {
        device_entry *old = &self->entries[i];
        free(old->last_failure);
        const char *record = old->record ? old->record : old->draft_record;
        if (record)
            message_list_add(&self->departed, message_new(sicp_copy(old->key), sicp_copy(record), false));
        free(old->key);
        free(old->record);
        free(old->draft_record);
    }
    free(self->entries);
    self->first_stale = self->last_stale = NULL;
}

void device_table_arrange(device_table *self, const fleet *model)
{
    size_t count = fleet_count(model);
    device_entry *entries = sicp_alloc(count, sizeof *entries);
    for (size_t i = 0; i < count; i++) {
        const device *subject = fleet_at(model, i);
        device_entry *old = device_table_find(self, subject->key);
        entries[i] = (device_entry){.device = subject, .key = sicp_copy(subject->key)};
        if (!old)
            continue;
        entries[i].forced = old->forced;
        entries[i].record = old->record;
        entries[i].last_failure = old->last_failure;
        entries[i].draft_record = old->draft_record;
        old->record = old->draft_record = old->last_failure = NULL;
    }
    drop_entries(self);
    self->entries = entries;
    self->count = count;
    for (size_t i = 0; i < count; i++)
        device_table_mark_stale(self, &entries[i]);
}

void device_table_free(device_table *self)
{
    drop_entries(self);
    message_list_clear(&self->departed);
    free(self->gateway_record);
}

bool could_be_key(const char *key)
{
    return *key && strlen(key) <= CONFIG_KEY_MAX && sicp_is_printable(key);
}

void device_table_take_record(device_table *self, const char *key, const char *bytes, size_t length)
{
    if (length == 0 || length > RECORD_BYTES_MAX)
        return;
    device_entry *owner = device_table_find(self, key);
    char **record = owner ? &owner->record : strcmp(key, "bridge") == 0 ? &self->gateway_record : NULL;
    if (record && !*record)
        *record = sicp_format("%.*s", (int)length, bytes);
    else if (!record && could_be_key(key) && self->departed.count < DEPARTED_MAX &&
             !message_list_find(&self->departed, key))
        message_list_add(&self->departed, message_new(sicp_copy(key), sicp_format("%.*s", (int)length, bytes), false));
}
