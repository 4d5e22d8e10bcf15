#include "gateway/mqtt/router.h"

#include "discovery/levels.h"
#include "gateway/json/command.h"

#include <stdlib.h>
#include <string.h>

enum {
    URGENT_MAX = 8,
    RETAINED_COMMANDS_MAX = 2 * CONFIG_DISPLAYS_MAX,
};

typedef struct {
    const char *topic;
    const char *payload;
    size_t length;
    bool retained;
} arrival;

static bool says(const arrival *in, const char *text)
{
    return in->length == strlen(text) && memcmp(in->payload, text, in->length) == 0;
}

static void refresh(mqtt_face *face, const device *target)
{
    device_table *devices = &face->outbox.devices;
    fleet_refresh(face->model, target);
    if (target->group) {
        devices->entries[target->position].forced = true;
        device_table_mark_stale(devices, &devices->entries[target->position]);
    }
}

static void refresh_all(mqtt_face *face)
{
    for (size_t i = 0; i < fleet_count(face->model); i++)
        refresh(face, fleet_at(face->model, i));
    face->outbox.health_due_ms = 0;
}

static void receive_for_bridge(mqtt_face *face, const char *level, const arrival *in)
{
    outbox *box = &face->outbox;
    const char *key = topic_below(level, "memory");
    if (key && in->retained)
        device_table_take_record(&box->devices, key, in->payload, in->length);
    if (key || in->retained || in->length > COMMAND_BYTES_MAX)
        return;
    bool has_room = box->urgent.count < URGENT_MAX;
    if (strcmp(level, "hello") == 0 && hello_receive(&face->hello, in->payload, in->length) && has_room)
        message_list_add(&box->urgent, hello_message(&face->hello, true));
    else if (strcmp(level, "get") == 0)
        box->health_due_ms = 0;
    else if (strcmp(level, LEVEL_REFRESH) == 0)
        refresh_all(face);
    /* The will of a connection that died unnoticed can come after our "online". */
    else if (strcmp(level, "state") == 0 && says(in, "offline") && !face->stopping && !face->reconnect && has_room)
        message_list_add(&box->urgent,
                         message_new(topic_of(face->base_topic, "bridge", "state"), sicp_copy("online"), true));
}

static void submit(mqtt_face *face, const char *key, const char *property, const arrival *in)
{
    const device *target = fleet_find(face->model, key);
    command asked;
    sicp_error error;
    bool readable = json_read_command(property, in->payload, in->length, &asked, &error);
    if (!target)
        sicp_fail(&error, "no display or group is named \"%.64s\"; bridge/displays lists them", key);
    if (target && readable)
        fleet_submit(face->model, target, &asked, NULL);
    else
        fleet_refuse(face->model, key, &asked, target ? RESULT_INVALID_VALUE : RESULT_UNREACHABLE, error.message, NULL);
    command_free(&asked);
}

static void ignore_retained(mqtt_face *face, const char *topic)
{
    message *known = message_list_find(&face->retained_commands, topic);
    if (known && known->retained)
        return;
    if (known)
        known->retained = true;
    else if (face->retained_commands.count < RETAINED_COMMANDS_MAX)
        message_list_add(&face->retained_commands, message_new(sicp_copy(topic), NULL, true));
    /* A quote would end the shell's quoting for whoever pastes the line. */
    log_warning("ignoring the retained command at %s, which would run at every start; send commands without retain, "
                "and clear this one with: mosquitto_pub -r -n -t '%s'",
                topic, strchr(topic, '\'') ? "TOPIC" : topic);
}

/* The empty message that clears a retained command reaches us like any other, and would press a button. */
static bool clears_retained(mqtt_face *face, const arrival *in)
{
    message *known = in->length ? NULL : message_list_find(&face->retained_commands, in->topic);
    if (!known || !known->retained)
        return false;
    known->retained = false;
    log_info("taking the empty message at %s as the end of its retained command", in->topic);
    return true;
}

static void receive_command(mqtt_face *face, const char *key, const char *level, const arrival *in)
{
    const device *target = fleet_find(face->model, key);
    const char *property = topic_below(level, "set");
    bool is_get = strcmp(level, "get") == 0;
    if ((!is_get && !property && strcmp(level, "set") != 0) || (!is_get && clears_retained(face, in)))
        return;
    if (in->retained)
        ignore_retained(face, in->topic);
    else if (is_get && target)
        refresh(face, target);
    else if (!is_get && could_be_key(key))
        submit(face, key, property, in);
}

/* Home Assistant's birth topic is a setting of its own, which usually stays when the prefix is changed. */
static bool is_birth(const mqtt_face *face, const arrival *in)
{
    const char *level = topic_below(in->topic, fleet_settings(face->model)->discovery_prefix);
    return (strcmp(in->topic, "homeassistant/status") == 0 || (level && strcmp(level, "status") == 0)) &&
           says(in, "online") && !in->retained;
}

void router_receive(mqtt_face *face, const char *topic, const char *payload, size_t length, bool retained)
{
    arrival in = {topic, payload, length, retained};
    const char *rest = topic_below(topic, face->base_topic);
    const char *slash = rest ? strchr(rest, '/') : NULL;
    face->outbox.start_over |= is_birth(face, &in);
    if (!slash)
        return;
    char *key = sicp_format("%.*s", (int)(slash - rest), rest);
    if (strcmp(key, "bridge") == 0)
        receive_for_bridge(face, slash + 1, &in);
    else
        receive_command(face, key, slash + 1, &in);
    free(key);
}
