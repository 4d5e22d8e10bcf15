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

static bool fits(const topic_writer *to, const char *topic, const char *payload)
{
    return !payload || strlen(topic) + strlen(payload) <= to->message_max;
}

char *topic_print_what_fits(const topic_writer *to, const char *topic, partial_printer *print, const void *context,
                            size_t *count)
{
    char *payload = print(context, *count);
    if (fits(to, topic, payload) || *count <= 1)
        return payload;
    size_t too_many = *count;
    for (*count = 1; too_many - *count > 1;) {
        size_t middle = (*count + too_many) / 2;
        free(payload);
        payload = print(context, middle);
        *(fits(to, topic, payload) ? count : &too_many) = middle;
    }
    free(payload);
    return print(context, *count);
}
