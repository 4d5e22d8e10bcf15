#include "gateway/mqtt/device_topics.h"

#include "gateway/base/clock.h"
#include "gateway/base/hash.h"
#include "gateway/mqtt/description_topics.h"
#include "gateway/mqtt/discovery_topics.h"
#include "gateway/mqtt/failure_topics.h"
#include "gateway/mqtt/state_topics.h"

#include <inttypes.h>
#include <stdlib.h>
#include <string.h>

enum {
    SETTLES_WITHIN_MS = 2000
};

static char *record_topic(const topic_writer *to, const char *key)
{
    return sicp_format("%s/bridge/memory/%s", to->base_topic, key);
}

static uint64_t description_hash(const device *subject, const snapshot *now)
{
    uint64_t hash = hash_text(subject->view.identified, subject->group ? "" : subject->view.state.dialect->name);
    for (size_t i = 0; i < now->exposure.count; i++) {
        const sicp_exposed *exposed = &now->exposure.items[i];
        hash += exposed->option_count + (uint64_t)exposed->high * 257 + (uint64_t)exposed->low * 65537;
        hash = hash_text(hash + exposed->writable, exposed->field->property);
        /* A display tells which inputs it has. */
        for (size_t at = 0; exposed->field->supplied_by && at < exposed->option_count; at++)
            hash = hash_text(hash, exposed->options[at]);
        if (exposed->field->type == SICP_TYPE_TEXT && now->values[i])
            hash = hash_text(hash, now->values[i]);
    }
    return hash;
}

/* Changes with what can make a value invalid for an entity that exists: another dialect, or other names of sources.
 * For free(). */
static char *limits_of(const device *subject, const snapshot *now)
{
    uint64_t hash = hash_text(0, subject->group ? "" : subject->view.state.dialect->name);
    const sicp_exposed *source = sicp_exposure_find(&now->exposure, "source");
    for (size_t i = 0; source && i < source->option_count; i++)
        hash = hash_text(hash, source->options[i]);
    return sicp_format("%016" PRIx64, hash);
}

/* Home Assistant drops a value that is outside the limits that it was told, and the new ones go out only once the
 * display has been read through. */
static void write_values(const topic_writer *to, const device_entry *entry, const snapshot *now)
{
    if (now->settled || !entry->record) {
        state_topics_write_values(to, entry->device, now, NULL);
        return;
    }
    record_announced before = record_read_announced(entry->record, to->base_topic, entry->key);
    char *limits = limits_of(entry->device, now);
    bool outdated = before.discovery_topic && before.limits && strcmp(before.limits, limits) != 0;
    state_topics_write_values(to, entry->device, now, outdated ? &before : NULL);
    free(limits);
    sicp_arena_free(&before.arena);
}

static void describe(const topic_writer *to, device_entry *entry, const snapshot *now)
{
    record_announced before = record_read_announced(entry->record, to->base_topic, entry->key);
    state_topics_clear_dropped(to, entry->key, &before, &now->exposure);
    description_topics_write(to, entry->device, now, &before);
    entry->with_extras = discovery_topics_want_extras(to->settings, now, &before);
    discovery_topics_write(to, entry->device, now, entry->with_extras, &before);
    sicp_arena_free(&before.arena);
}

static void remember(const topic_writer *to, device_entry *entry, const snapshot *now)
{
    char *topic = discovery_topics_own(to, entry->key);
    discovery_entity *entities = discovery_topics_entities(to, entry->device, now, entry->with_extras);
    char *limits = limits_of(entry->device, now);
    free(entry->draft_record);
    entry->draft_record = NULL;
    free(entry->record);
    entry->record =
        record_write(entry->device->group ? NULL : &entry->device->view, entities, now->exposure.count, topic, limits);
    topic_retain(to, record_topic(to, entry->key), sicp_copy(entry->record));
    free(limits);
    free(entities);
    free(topic);
}

/* Values go out long before the first record does, and only a record gets them cleared if the device leaves. */
static void draft_record(device_entry *entry, const snapshot *now, uint64_t description)
{
    if (entry->record || (entry->draft_record && description == entry->draft_hash))
        return;
    discovery_entity *properties = sicp_alloc(now->exposure.count, sizeof *properties);
    for (size_t i = 0; i < now->exposure.count; i++)
        properties[i].property = now->exposure.items[i].field->property;
    free(entry->draft_record);
    entry->draft_record = record_write(NULL, properties, now->exposure.count, NULL, NULL);
    entry->draft_hash = description;
    free(properties);
}

void device_topics_write_draft_record(const topic_writer *to, const device_entry *entry)
{
    if (!entry->record && entry->draft_record)
        topic_retain(to, record_topic(to, entry->key), sicp_copy(entry->draft_record));
}

/* Each value goes out when it is known. The JSON and "online" come last, so that whoever waits for them finds the rest;
 * but they do not wait long for a display that starts slowly or shares a slow wire. */
static bool is_ready_to_show(device_entry *entry, const snapshot *now)
{
    if (now->settled || !now->online) {
        entry->show_unsettled_ms = 0;
        return now->settled;
    }
    if (!entry->show_unsettled_ms)
        entry->show_unsettled_ms = clock_ms() + SETTLES_WITHIN_MS;
    return clock_ms() >= entry->show_unsettled_ms;
}

bool device_topics_write(const topic_writer *to, device_entry *entry)
{
    const device *subject = entry->device;
    entry->stale = false;
    if (!subject->group && !subject->seen)
        return false;
    snapshot now = snapshot_new(subject);
    topic_writer state_to = *to;
    state_to.forced = entry->forced && now.settled;
    uint64_t description = description_hash(subject, &now);
    uint64_t record = description + (subject->group ? 0 : record_hash(&subject->view));
    bool is_new = now.settled && description != entry->description_hash;
    bool shown = is_ready_to_show(entry, &now);

    if (is_new)
        describe(to, entry, &now);
    write_values(&state_to, entry, &now);
    if (shown)
        state_topics_write_json(&state_to, subject, &now);
    if (now.settled && record != entry->record_hash)
        remember(to, entry, &now);
    draft_record(entry, &now, description);
    failure_topics_write_last(to, entry);
    if (shown) {
        failure_topics_write_offline_reason(&state_to, subject);
        state_topics_write_availability(&state_to, subject, &now);
    }
    if (now.settled) {
        entry->description_hash = description;
        entry->record_hash = record;
        entry->forced = false;
    }
    snapshot_free(&now);
    return is_new;
}

void device_topics_write_gateway(const topic_writer *to, char **record)
{
    char *topic = discovery_topics_own(to, "bridge");
    record_announced before = record_read_announced(*record, to->base_topic, "bridge");
    discovery_topics_clear_moved(to, &before, topic);
    sicp_arena_free(&before.arena);

    free(*record);
    *record = record_write(NULL, NULL, 0, topic, NULL);
    topic_retain(to, record_topic(to, "bridge"), sicp_copy(*record));
    discovery_topics_write_gateway(to);
    topic_retain(to, topic_of(to->base_topic, "bridge", "state"), sicp_copy("online"));
    free(topic);
}

/* The record goes last, so that a clearing that is cut short is taken up at the next connection. */
void device_topics_clear(const topic_writer *to, const char *key, const char *record)
{
    record_announced before = record_read_announced(record, to->base_topic, key);
    log_info("%s: is no longer in the configuration; clearing its topics", key);
    discovery_topics_clear_moved(to, &before, NULL);
    state_topics_clear_all(to, key, &before);
    failure_topics_clear(to, key);
    description_topics_clear(to, key, &before);
    topic_clear(to, record_topic(to, key));
    sicp_arena_free(&before.arena);
}
