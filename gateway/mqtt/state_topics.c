#include "gateway/mqtt/state_topics.h"

#include "gateway/json/device.h"
#include "gateway/json/value.h"

#include <string.h>

static bool is_held_back(const sicp_field *field, const record_announced *outdated)
{
    bool has_limits =
        field->type == SICP_TYPE_NUMBER || (field->type == SICP_TYPE_CHOICE && field->form != SICP_FORM_STAGE);
    for (size_t i = 0; outdated && has_limits && i < outdated->count; i++) {
        if (strcmp(outdated->entities[i].property, field->property) == 0)
            return outdated->entities[i].platform != NULL;
    }
    return false;
}

void state_topics_write_values(const topic_writer *to, const device *subject, const snapshot *now,
                               const record_announced *outdated)
{
    for (size_t i = 0; i < now->exposure.count; i++) {
        const sicp_field *field = now->exposure.items[i].field;
        const char *value = now->values[i];
        /* Before a display has been read through, what is unknown is only not asked yet. */
        if (field->type != SICP_TYPE_ACTION && (value || now->settled) && !is_held_back(field, outdated))
            topic_retain(to, topic_of(to->base_topic, subject->key, field->property),
                         sicp_copy(value ? value : "None"));
    }
}

void state_topics_write_json(const topic_writer *to, const device *subject, const snapshot *now)
{
    topic_retain(to, topic_of(to->base_topic, subject->key, NULL), json_finish(json_state(now)));
}

void state_topics_write_availability(const topic_writer *to, const device *subject, const snapshot *now)
{
    topic_retain(to, topic_of(to->base_topic, subject->key, "availability"),
                 sicp_copy(now->online ? "online" : "offline"));
}

void state_topics_clear_dropped(const topic_writer *to, const char *key, const record_announced *before,
                                const sicp_exposure *offered)
{
    for (size_t i = 0; i < before->count; i++) {
        if (!sicp_exposure_find(offered, before->entities[i].property))
            topic_clear(to, topic_of(to->base_topic, key, before->entities[i].property));
    }
}

void state_topics_clear_all(const topic_writer *to, const char *key, const record_announced *before)
{
    state_topics_clear_dropped(to, key, before, &(sicp_exposure){0});
    topic_clear(to, topic_of(to->base_topic, key, NULL));
    topic_clear(to, topic_of(to->base_topic, key, "availability"));
}
