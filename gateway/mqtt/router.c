#include "gateway/mqtt/router.h"

#include "discovery/levels.h"
#include "gateway/fleet/snapshot.h"
#include "gateway/json/command.h"
#include "gateway/mqtt/response_topic.h"

#include <stdlib.h>
#include <string.h>

enum {
    URGENT_MAX = 8
};

static bool says(const incoming_message *in, const char *text)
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

static void receive_for_bridge(mqtt_face *face, const char *level, const incoming_message *in)
{
    outbox *box = &face->outbox;
    const char *key = topic_below(level, "memory");
    if (key && in->origin == ORIGIN_STORED)
        device_table_take_record(&box->devices, key, in->payload, in->length);
    if (key || in->origin == ORIGIN_STORED || in->length > COMMAND_BYTES_MAX)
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

static void submit(mqtt_face *face, const char *key, const char *property, const incoming_message *in)
{
    const device *target = fleet_find(face->model, key);
    command asked;
    sicp_error error;
    bool readable = json_read_command(property, in->payload, in->length, &asked, &error);
    if (!target)
        sicp_fail(&error, "no display or group is named \"%.64s\"; bridge/displays lists them", key);
    command_sender responder = response_topic_sender(&face->outbox, in);
    const command_sender *sender = responder.on_result ? &responder : NULL;
    if (target && readable)
        fleet_submit(face->model, target, &asked, sender);
    else
        fleet_refuse(face->model, key, &asked, target ? RESULT_INVALID_VALUE : RESULT_UNREACHABLE, error.message,
                     sender);
    command_free(&asked);
}

/* False only where an empty payload is known to be refused. */
static bool may_be_a_button(const device *target, const char *property)
{
    if (!target)
        return true;
    snapshot now = snapshot_new(target);
    const sicp_exposed *exposed = sicp_exposure_find(&now.exposure, property);
    bool may = !exposed || exposed->field->type == SICP_TYPE_ACTION;
    snapshot_free(&now);
    return may;
}

static void receive_set(mqtt_face *face, const char *key, const char *level, const incoming_message *in)
{
    retained_commands *retained = &face->retained_commands;
    const char *property = topic_below(level, "set");
    if (!retained_commands_let_run(retained, in) || !could_be_key(key))
        return;
    if (!retained->flag_is_shown && property && in->length)
        retained->must_ask |= may_be_a_button(fleet_find(face->model, key), property);
    if (strcmp(key, "bridge") == 0)
        receive_for_bridge(face, level, in);
    else
        submit(face, key, property, in);
}

static void receive_get(mqtt_face *face, const char *key, const incoming_message *in)
{
    const device *target = fleet_find(face->model, key);
    if (in->origin == ORIGIN_STORED)
        retained_commands_note_stored(&face->retained_commands, in->topic);
    else if (target)
        refresh(face, target);
}

/* Home Assistant's birth topic is a setting of its own, which usually stays when the prefix is changed. */
static bool is_birth(const mqtt_face *face, const incoming_message *in)
{
    const char *level = topic_below(in->topic, fleet_settings(face->model)->discovery_prefix);
    return (strcmp(in->topic, "homeassistant/status") == 0 || (level && strcmp(level, "status") == 0)) &&
           says(in, "online") && in->origin != ORIGIN_STORED;
}

void router_receive(mqtt_face *face, const incoming_message *in)
{
    const char *rest = topic_below(in->topic, face->base_topic);
    const char *slash = rest ? strchr(rest, '/') : NULL;
    face->outbox.start_over |= is_birth(face, in);
    if (!slash)
        return;
    const char *level = slash + 1;
    char *key = sicp_format("%.*s", (int)(slash - rest), rest);
    if (strcmp(level, "set") == 0 || topic_below(level, "set"))
        receive_set(face, key, level, in);
    else if (strcmp(key, "bridge") == 0)
        receive_for_bridge(face, level, in);
    else if (strcmp(level, "get") == 0)
        receive_get(face, key, in);
    free(key);
}
