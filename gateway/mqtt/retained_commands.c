#include "gateway/mqtt/retained_commands.h"

#include "gateway/config/config.h"

#include <string.h>

enum {
    TOPICS_MAX = 2 * CONFIG_DISPLAYS_MAX
};

void retained_commands_begin_connection(retained_commands *self)
{
    for (message *known = self->topics.first; known; known = known->next)
        known->retained = false;
}

void retained_commands_free(retained_commands *self)
{
    message_list_clear(&self->topics);
}

void retained_commands_note_stored(retained_commands *self, const char *topic)
{
    message *known = message_list_find(&self->topics, topic);
    if (known) {
        known->retained = true;
        return;
    }
    if (self->topics.count < TOPICS_MAX)
        message_list_add(&self->topics, message_new(sicp_copy(topic), NULL, true));
    /* A quote would end the shell's quoting for whoever pastes the line. */
    log_warning("ignoring the retained command at %s, which would run at every start; send commands without retain, "
                "and clear this one with: mosquitto_pub -r -n -t '%s'",
                topic, strchr(topic, '\'') ? "TOPIC" : topic);
}

bool retained_commands_let_run(retained_commands *self, const incoming_message *in)
{
    if (in->origin == ORIGIN_STORED) {
        retained_commands_note_stored(self, in->topic);
        return false;
    }
    if (in->length)
        return true;
    message *known = message_list_find(&self->topics, in->topic);
    bool clears = self->flag_is_shown ? in->origin == ORIGIN_LIVE_RETAINED : known && known->retained;
    if (!clears)
        return true;
    if (known)
        known->retained = false;
    log_info("taking the empty message at %s as the end of its retained command", in->topic);
    return false;
}
