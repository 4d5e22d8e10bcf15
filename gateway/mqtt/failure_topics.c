#include "gateway/mqtt/failure_topics.h"

#include "discovery/levels.h"
#include "gateway/json/value.h"

#include <stdlib.h>
#include <string.h>

enum {
    STATE_BYTES_MAX = 255, /* Home Assistant takes no longer state */
    NAMED_MEMBERS_MAX = 50,
};

/* Cuts between two characters. */
static char *fit_to_state(char *text)
{
    static const char ellipsis[] = "…";
    sicp_make_printable(text);
    if (strlen(text) <= STATE_BYTES_MAX)
        return text;
    size_t end = STATE_BYTES_MAX - strlen(ellipsis);
    while (((unsigned char)text[end] & 0xC0) == 0x80)
        end--;
    memcpy(text + end, ellipsis, sizeof ellipsis);
    return text;
}

static bool has_word(const char *text, const char *word)
{
    for (const char *at = text; *word && (at = strstr(at, word)); at++) {
        if ((at == text || at[-1] == ' ') && strchr(" :,", at[strlen(word)]))
            return true;
    }
    return false;
}

/* Most messages name their property already. */
static char *in_words(const command_result *result)
{
    if (!result->property || has_word(result->message, result->property))
        return sicp_copy(result->message);
    return sicp_format("%s: %s", result->property, result->message);
}

static char *event_of(const command_result *result)
{
    cJSON *json = cJSON_CreateObject();
    json_add_text(json, "event_type", result_name(result->code));
    json_add_text(json, "property", result->property);
    json_add_text(json, "message", result->message);
    if (result->failed) {
        int count = result->failed_count < NAMED_MEMBERS_MAX ? (int)result->failed_count : NAMED_MEMBERS_MAX;
        cJSON_AddItemToObject(json, "failed", cJSON_CreateStringArray(result->failed, count));
    }
    return json_finish(json);
}

/* A scene that turns a display off also sends the settings that it was saved with. If they are the display's own,
 * the user has what they asked for. */
message *failure_topics_note(const char *base_topic, device_entry *entry, const command_result *result)
{
    if (!result_is_error(result->code) || result->changes_nothing)
        return NULL;
    free(entry->last_failure);
    entry->last_failure = fit_to_state(in_words(result));
    return message_new(topic_of(base_topic, entry->key, LEVEL_FAILURE), event_of(result), false);
}

void failure_topics_write_last(const topic_writer *to, const device_entry *entry)
{
    if (entry->last_failure)
        topic_retain(to, topic_of(to->base_topic, entry->key, LEVEL_LAST_FAILURE), sicp_copy(entry->last_failure));
}

void failure_topics_write_offline_reason(const topic_writer *to, const device *subject)
{
    if (subject->group)
        return;
    const char *fault = *subject->view.fault ? subject->view.fault : "no answer";
    topic_retain(to, topic_of(to->base_topic, subject->key, LEVEL_OFFLINE_REASON),
                 fit_to_state(sicp_copy(subject->view.online ? OFFLINE_REASON_NONE : fault)));
}

void failure_topics_clear(const topic_writer *to, const char *key)
{
    topic_clear(to, topic_of(to->base_topic, key, LEVEL_LAST_FAILURE));
    topic_clear(to, topic_of(to->base_topic, key, LEVEL_OFFLINE_REASON));
}
