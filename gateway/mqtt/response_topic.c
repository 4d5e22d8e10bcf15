#include "gateway/mqtt/response_topic.h"

#include "gateway/json/command.h"
#include "gateway/json/value.h"

#include <stdlib.h>
#include <string.h>

/* Each waiting result holds a copy of both, and some brokers hang up on a topic of many levels. */
enum {
    TOPIC_BYTES_MAX = 512,
    TOPIC_LEVELS_MAX = 32,
    CORRELATION_BYTES_MAX = 1024,
};

typedef struct {
    outbox *box;
    message *address; /* the topic and the correlation data */
} responder;

static bool is_at_or_below(const char *topic, const char *prefix)
{
    return strcmp(topic, prefix) == 0 || topic_below(topic, prefix);
}

static bool is_plain_topic(const char *topic)
{
    size_t levels = 1;
    for (const char *at = topic; *at; at++)
        levels += *at == '/';
    /* A broker takes topics that start with $ as orders, some of them to publish elsewhere. */
    return *topic && *topic != '$' && !strpbrk(topic, "+#") && sicp_is_printable(topic) &&
           strlen(topic) <= TOPIC_BYTES_MAX && levels <= TOPIC_LEVELS_MAX;
}

bool response_topic_is_allowed(const config *settings, const char *topic, sicp_error *why_not)
{
    const char *base_topic = settings->mqtt.base_topic;
    const char *own = topic_below(topic, base_topic);
    if (!is_plain_topic(topic))
        return sicp_fail(why_not, "it must be text of at most %d bytes and %d levels, without +, # or a leading $",
                         TOPIC_BYTES_MAX, TOPIC_LEVELS_MAX);
    if (is_at_or_below(topic, settings->discovery_prefix) || is_at_or_below(topic, "homeassistant"))
        return sicp_fail(why_not, "Home Assistant's discovery is there");
    if (is_at_or_below(topic, base_topic) && !(own && is_at_or_below(own, "bridge/response")))
        return sicp_fail(why_not, "the gateway's own topics are there; use one below %s/bridge/response", base_topic);
    return true;
}

static void on_result(void *context, const command_result *result, bool last)
{
    responder *self = context;
    message *response = message_new(sicp_copy(self->address->topic), json_finish(json_result(result)), false);
    message_set_correlation(response, self->address->correlation, self->address->correlation_length);
    outbox_queue_result(self->box, result->key, response);
    if (last) {
        message_free(self->address);
        free(self);
    }
}

static bool can_respond(const config *settings, const incoming_message *in, const char *topic, sicp_error *why_not)
{
    if (strlen(topic) != in->response_topic_length)
        return sicp_fail(why_not, "it holds a null character");
    if (in->correlation_length > CORRELATION_BYTES_MAX)
        return sicp_fail(why_not, "the correlation data is longer than %d bytes", CORRELATION_BYTES_MAX);
    return response_topic_is_allowed(settings, topic, why_not);
}

command_sender response_topic_sender(outbox *box, const incoming_message *in)
{
    if (!in->response_topic)
        return (command_sender){0};
    char *topic = sicp_format("%.*s", (int)in->response_topic_length, in->response_topic);
    sicp_error why_not;
    if (!can_respond(fleet_settings(box->model), in, topic, &why_not)) {
        log_warning("not answering the command at %.200s on its response topic \"%.100s\": %s", in->topic, topic,
                    why_not.message);
        free(topic);
        return (command_sender){0};
    }
    responder *self = sicp_alloc(1, sizeof *self);
    *self = (responder){box, message_new(topic, NULL, false)};
    message_set_correlation(self->address, in->correlation, in->correlation_length);
    return (command_sender){on_result, self};
}
