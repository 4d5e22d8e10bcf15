#include "gateway/mqtt/discovery_topics.h"

#include "discovery/levels.h"
#include "gateway/control/request.h"

#include <stdlib.h>
#include <string.h>

enum {
    /* Home Assistant takes as long to load a disabled entity as to load another, at each of its starts. */
    DISPLAYS_WITH_EXTRAS_MAX = 20,
    ERROR_CODE_COUNT = RESULT_QUEUE_FULL - RESULT_SUPERSEDED,
};

char *discovery_topics_own(const topic_writer *to, const char *key)
{
    return to->settings->homeassistant ? discovery_topic(to->settings->discovery_prefix, to->base_topic, key) : NULL;
}

/* A fleet that grows takes no entity away from the displays that it has. */
bool discovery_topics_want_extras(const config *settings, const snapshot *now, const record_announced *before)
{
    if (settings->homeassistant_entities != ENTITIES_AUTO)
        return settings->homeassistant_entities == ENTITIES_ALL;
    bool wanted = settings->display_count <= DISPLAYS_WITH_EXTRAS_MAX;
    for (size_t i = 0; i < before->count && !wanted; i++) {
        const sicp_exposed *exposed = sicp_exposure_find(&now->exposure, before->entities[i].property);
        wanted = before->entities[i].platform && exposed && discovery_is_extra(exposed->field);
    }
    return wanted;
}

static discovery_device describe_device(const topic_writer *to, const device *subject, const snapshot *now,
                                        bool with_extras)
{
    return (discovery_device){.base_topic = to->base_topic,
                              .key = subject->key,
                              .name = subject->name,
                              .area = subject->area,
                              .maker = device_maker(subject),
                              .model = snapshot_value(now, "model"),
                              .firmware = snapshot_value(now, "firmware"),
                              .serial_number = snapshot_value(now, "serial_number"),
                              .exposure = &now->exposure,
                              .release = to->settings->homeassistant_version,
                              .with_extras = with_extras};
}

discovery_entity *discovery_topics_entities(const topic_writer *to, const device *subject, const snapshot *now,
                                            bool with_extras)
{
    discovery_device described = describe_device(to, subject, now, with_extras);
    discovery_entity *entities = sicp_alloc(now->exposure.count, sizeof *entities);
    for (size_t i = 0; i < now->exposure.count; i++) {
        const sicp_exposed *exposed = &now->exposure.items[i];
        entities[i] = (discovery_entity){discovery_platform(&described, exposed), exposed->field->property};
    }
    return entities;
}

/* Home Assistant warns when a message is cleared that it never had. */
static bool was_announced(const record_announced *before, discovery_part part)
{
    bool found = part == DISCOVERY_PART_MAIN;
    for (size_t i = 0; i < before->count && !found; i++)
        found = before->entities[i].platform && discovery_part_of(before->entities[i].platform) == part;
    return found;
}

/* The main part goes last, since the device goes with it. */
bool discovery_topics_clear_moved(const topic_writer *to, const record_announced *before, const char *topic)
{
    bool stays = before->discovery_topic && topic && strcmp(before->discovery_topic, topic) == 0;
    for (int part = DISCOVERY_PART_COUNT - 1; before->discovery_topic && !stays && part >= 0; part--) {
        if (was_announced(before, (discovery_part)part))
            topic_clear(to, discovery_part_topic(before->discovery_topic, (discovery_part)part));
    }
    return stays;
}

/* Fills `removed` with the part's entities that are gone, or have another platform now, and returns their number. */
static size_t find_removed(const record_announced *before, const discovery_device *described, discovery_part part,
                           discovery_entity *removed)
{
    size_t count = 0;
    for (size_t i = 0; i < before->count; i++) {
        discovery_entity old = before->entities[i];
        if (!old.platform || discovery_part_of(old.platform) != part)
            continue;
        const sicp_exposed *exposed = sicp_exposure_find(described->exposure, old.property);
        const char *platform = exposed ? discovery_platform(described, exposed) : NULL;
        if (!platform || strcmp(platform, old.platform) != 0)
            removed[count++] = old;
    }
    return count;
}

typedef struct {
    const discovery_device *described;
    discovery_part part;
    const discovery_entity *removed;
    size_t removed_count;
} part_contents;

static char *print_part(const void *context, size_t count)
{
    const part_contents *contents = context;
    discovery_device described = *contents->described;
    described.exposure = &(sicp_exposure){described.exposure->items, count};
    return discovery_message(&described, contents->part, contents->removed, contents->removed_count);
}

/* A dialect lists its most used properties first, so those are the entities that a small limit leaves. */
static char *print_what_fits(const topic_writer *to, const char *topic, const part_contents *contents)
{
    size_t all = contents->described->exposure->count;
    size_t count = all;
    char *payload = topic_print_what_fits(to, topic, print_part, contents, &count);
    if (count == all)
        return payload;
    log_line(*to->told_of_cut ? LOG_LEVEL_DEBUG : LOG_LEVEL_WARNING,
             "%s is too large for the broker's limit of about %zu bytes, so Home Assistant gets entities for only the "
             "first %zu of %zu properties, and likewise for other displays; in Mosquitto, raise max_packet_size",
             topic, to->message_max, count, all);
    *to->told_of_cut = true;
    return payload;
}

/* Home Assistant keeps an entity that a message merely leaves out, so it is first told to remove it. */
static void write_part(const topic_writer *to, const discovery_device *described, const char *main_topic,
                       discovery_part part, const record_announced *before)
{
    discovery_entity *removed = sicp_alloc(before->count, sizeof *removed);
    size_t removed_count = find_removed(before, described, part, removed);
    char *topic = discovery_part_topic(main_topic, part);
    char *payload = print_what_fits(to, topic, &(part_contents){described, part, NULL, 0});
    if (removed_count && payload)
        topic_retain(to, sicp_copy(topic),
                     print_what_fits(to, topic, &(part_contents){described, part, removed, removed_count}));
    if (payload)
        topic_retain(to, sicp_copy(topic), payload);
    else if (removed_count)
        topic_clear(to, sicp_copy(topic));
    free(topic);
    free(removed);
}

void discovery_topics_write(const topic_writer *to, const device *subject, const snapshot *now, bool with_extras,
                            const record_announced *before)
{
    char *topic = discovery_topics_own(to, subject->key);
    const record_announced nothing = {0};
    if (!discovery_topics_clear_moved(to, before, topic))
        before = &nothing;
    if (!topic)
        return;

    discovery_device described = describe_device(to, subject, now, with_extras);
    const char *error_codes[ERROR_CODE_COUNT];
    for (int i = 0; i < ERROR_CODE_COUNT; i++)
        error_codes[i] = result_name((result_code)(RESULT_SUPERSEDED + 1 + i));
    described.error_codes = error_codes;
    described.error_code_count = ERROR_CODE_COUNT;
    described.member_count = subject->group ? subject->group->member_count : 0;
    const char **members = subject->group ? sicp_alloc(described.member_count, sizeof *members) : NULL;
    for (size_t i = 0; i < described.member_count; i++)
        members[i] = subject->members[i]->key;
    described.members = members;

    for (int part = 0; part < DISCOVERY_PART_COUNT; part++)
        write_part(to, &described, topic, (discovery_part)part, before);
    free(members);
    free(topic);
}

void discovery_topics_write_gateway(const topic_writer *to)
{
    char *topic = discovery_topics_own(to, GATEWAY_KEY);
    if (topic)
        topic_retain(to, topic, discovery_gateway_message(to->base_topic, to->settings->homeassistant_version));
}
