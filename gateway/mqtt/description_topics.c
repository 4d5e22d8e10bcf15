#include "gateway/mqtt/description_topics.h"

#include "gateway/json/device.h"
#include "gateway/json/value.h"

static const char *list_name(bool groups)
{
    return groups ? "groups" : "displays";
}

static char *own_topic(const topic_writer *to, const char *key, bool is_group)
{
    return sicp_format("%s/bridge/%s/%s", to->base_topic, list_name(is_group), key);
}

typedef struct {
    const device *subject;
    const snapshot *now;
} described_device;

static char *print_description(const void *context, size_t count)
{
    const described_device *described = context;
    cJSON *json = json_description(described->subject, described->now);
    cJSON *properties = cJSON_GetObjectItemCaseSensitive(json, "properties");
    int left_out = cJSON_GetArraySize(properties) - (int)count;
    for (int i = 0; i < left_out; i++)
        cJSON_DeleteItemFromArray(properties, (int)count);
    if (left_out > 0)
        cJSON_AddNumberToObject(json, "properties_left_out", left_out);
    return json_finish(json);
}

void description_topics_write(const topic_writer *to, const device *subject, const snapshot *now,
                              const record_announced *before)
{
    bool is_group = subject->group != NULL;
    if (before->count && before->was_display == is_group)
        description_topics_clear(to, subject->key, before);
    char *topic = own_topic(to, subject->key, is_group);
    size_t count = now->exposure.count;
    topic_retain(to, topic,
                 topic_print_what_fits(to, topic, print_description, &(described_device){subject, now}, &count));
}

void description_topics_clear(const topic_writer *to, const char *key, const record_announced *before)
{
    topic_clear(to, own_topic(to, key, !before->was_display));
}

static void write_list(const topic_writer *to, const fleet *model, bool groups)
{
    size_t count = to->out->count;
    topic_retain(to, topic_of(to->base_topic, "bridge", list_name(groups)), json_print_descriptions(model, groups));
    if (to->out->count > count)
        to->out->last->clear_if_withheld = true;
}

void description_topics_write_lists(const topic_writer *to, const fleet *model)
{
    write_list(to, model, false);
    write_list(to, model, true);
}
