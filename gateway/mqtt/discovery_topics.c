#include "gateway/mqtt/discovery_topics.h"

#include <stdlib.h>
#include <string.h>

char *discovery_topics_own(const topic_writer *to, const char *key)
{
    return to->settings->homeassistant ? discovery_topic(to->settings->discovery_prefix, to->base_topic, key) : NULL;
}

bool discovery_topics_clear_moved(const topic_writer *to, const record_announced *before, const char *topic)
{
    bool stays = before->discovery_topic && topic && strcmp(before->discovery_topic, topic) == 0;
    if (before->discovery_topic && !stays)
        topic_clear(to, sicp_copy(before->discovery_topic));
    return stays;
}

/* Fills `removed` with the entities that are gone, or have another platform now, and returns their number. */
static size_t find_removed(const record_announced *before, const snapshot *now, discovery_entity *removed)
{
    size_t count = 0;
    for (size_t i = 0; i < before->count; i++) {
        discovery_entity old = before->entities[i];
        const sicp_exposed *exposed = sicp_exposure_find(&now->exposure, old.property);
        const char *platform = exposed ? discovery_platform(exposed) : NULL;
        if (old.platform && (!platform || strcmp(platform, old.platform) != 0))
            removed[count++] = old;
    }
    return count;
}

/* Home Assistant keeps an entity that a message merely leaves out, so it is first told to remove it. */
void discovery_topics_write(const topic_writer *to, const device *subject, const snapshot *now,
                            const record_announced *before)
{
    char *topic = discovery_topics_own(to, subject->key);
    discovery_entity *removed = sicp_alloc(before->count, sizeof *removed);
    size_t removed_count = discovery_topics_clear_moved(to, before, topic) ? find_removed(before, now, removed) : 0;
    discovery_device described = {.base_topic = to->base_topic,
                                  .key = subject->key,
                                  .name = subject->name,
                                  .area = subject->area,
                                  .maker = device_maker(subject),
                                  .model = snapshot_value(now, "model"),
                                  .firmware = snapshot_value(now, "firmware"),
                                  .serial_number = snapshot_value(now, "serial_number"),
                                  .exposure = &now->exposure,
                                  .is_group = subject->group != NULL};
    if (removed_count)
        topic_retain(to, sicp_copy(topic), discovery_message(&described, removed, removed_count));
    if (topic)
        topic_retain(to, topic, discovery_message(&described, NULL, 0));
    free(removed);
}

void discovery_topics_write_gateway(const topic_writer *to)
{
    char *topic = discovery_topics_own(to, "bridge");
    if (topic)
        topic_retain(to, topic, discovery_bridge_message(to->base_topic));
}
