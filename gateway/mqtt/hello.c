#include "gateway/mqtt/hello.h"

#include "gateway/base/clock.h"
#include "gateway/base/hash.h"
#include "gateway/json/value.h"
#include "gateway/mqtt/topic_writer.h"

#include <stdlib.h>
#include <string.h>

enum {
    OTHER_GATEWAY_ANSWERS_WITHIN_MS = 1000,
    OTHER_GATEWAY_RETURNS_WITHIN_MS = 30000,
};

message *hello_message(const hello_state *self, bool is_answer)
{
    return message_new(topic_of(self->base_topic, "bridge", "hello"),
                       sicp_format("{\"instance\":\"%s\",\"answer\":%s}", self->instance, is_answer ? "true" : "false"),
                       false);
}

message *hello_begin(hello_state *self)
{
    self->recalling = true;
    self->has_other_gateway = false;
    return hello_message(self, false);
}

static void note_other_gateway(hello_state *self, const char *instance, bool is_answer)
{
    uint64_t other_gateway = hash_text(0, instance);
    if (other_gateway != self->other_gateway && !(self->has_other_gateway && is_answer))
        log_error("another gateway uses the base topic \"%s\" on this broker; give each its own mqtt.base_topic",
                  self->base_topic);
    self->has_other_gateway = true;
    self->other_gateway = other_gateway;
}

bool hello_receive(hello_state *self, const char *payload, size_t length)
{
    sicp_error error;
    char *text = sicp_format("%.*s", (int)length, payload);
    cJSON *json = json_parse(text, &error);
    const char *instance = json_get_text(json, "instance");
    bool is_answer = cJSON_IsTrue(cJSON_GetObjectItemCaseSensitive(json, "answer"));
    bool is_other = instance && strcmp(instance, self->instance) != 0;
    if (is_other)
        note_other_gateway(self, instance, is_answer);
    else if (instance)
        self->recalling = false;
    cJSON_Delete(json);
    free(text);
    return is_other && !is_answer;
}

void hello_await_other_gateway(hello_state *self, bool after_outage)
{
    int64_t due_ms = clock_ms() + (after_outage && self->other_gateway ? OTHER_GATEWAY_RETURNS_WITHIN_MS
                                                                       : OTHER_GATEWAY_ANSWERS_WITHIN_MS);
    self->answer_due_ms = later(self->answer_due_ms, due_ms);
}

int64_t hello_may_clear_ms(const hello_state *self)
{
    return self->has_other_gateway ? NEVER : self->answer_due_ms;
}
