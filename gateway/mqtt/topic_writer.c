#include "gateway/mqtt/topic_writer.h"

#include <stdlib.h>
#include <string.h>

char *topic_of(const char *base_topic, const char *key, const char *level)
{
    return sicp_format("%s/%s%s%s", base_topic, key, level ? "/" : "", level ? level : "");
}

const char *topic_below(const char *topic, const char *prefix)
{
    size_t length = strlen(prefix);
    return strncmp(topic, prefix, length) == 0 && topic[length] == '/' ? topic + length + 1 : NULL;
}

static void write_topic(const topic_writer *to, char *topic, char *payload, bool forced)
{
    if (published_topics_update(to->published, topic, payload) || forced) {
        message_list_add(to->out, message_new(topic, payload, true));
    } else {
        free(topic);
        free(payload);
    }
}

void topic_retain(const topic_writer *to, char *topic, char *payload)
{
    write_topic(to, topic, payload, to->forced);
}

void topic_clear(const topic_writer *to, char *topic)
{
    write_topic(to, topic, sicp_copy(""), false);
}
