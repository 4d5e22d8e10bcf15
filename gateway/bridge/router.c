/* Sorts what arrives from the broker. It runs on Paho's thread and never waits for a display. */
#include "gateway/bridge/json.h"
#include "gateway/bridge/payload.h"
#include "gateway/bridge/site.h"

#include <stdlib.h>
#include <string.h>

enum {
    MEMORY_BYTES_MAX = 64 * 1024,
    URGENT_MAX = 8,
    RETAINED_COMMANDS_MAX = 2 * CONFIG_DISPLAYS_MAX,
    RIVAL_ANSWERS_WITHIN_MS = 1000,
    RIVAL_RETURNS_WITHIN_MS = 30000,
};

typedef struct {
    const char *topic;
    const char *payload;
    size_t length;
    bool retained;
} arrival;

/* What follows `prefix` and a slash in `topic`, or NULL. */
static const char *below(const char *topic, const char *prefix)
{
    size_t length = strlen(prefix);
    return strncmp(topic, prefix, length) == 0 && topic[length] == '/' ? topic + length + 1 : NULL;
}

static bool says(const arrival *in, const char *text)
{
    return in->length == strlen(text) && memcmp(in->payload, text, in->length) == 0;
}

static char *copy_payload(const arrival *in)
{
    return sicp_format("%.*s", (int)in->length, in->payload);
}

message *router_hello(const site *s, bool is_answer)
{
    return message_new(site_topic(s, "bridge", "hello"),
                       sicp_format("{\"instance\":\"%s\",\"answer\":%s}", s->instance, is_answer ? "true" : "false"),
                       false);
}

void router_await_rival(site *s, bool after_outage)
{
    int64_t due_ms = clock_ms() + (after_outage && s->rival ? RIVAL_RETURNS_WITHIN_MS : RIVAL_ANSWERS_WITHIN_MS);
    s->farewells_due_ms = later(s->farewells_due_ms, due_ms);
}

/* Our own hello comes back behind the retained records, and so marks their end. Another's is a second gateway. */
static void receive_hello(site *s, const arrival *in)
{
    sicp_error error;
    char *text = copy_payload(in);
    cJSON *json = json_parse(text, &error);
    const char *instance = json_get_text(json, "instance");
    if (instance && strcmp(instance, s->instance) == 0) {
        s->recalling = false;
    } else if (instance) {
        bool is_answer = cJSON_IsTrue(cJSON_GetObjectItemCaseSensitive(json, "answer"));
        uint64_t rival = hash_text(0, instance);
        if (rival != s->rival && !(s->has_rival && is_answer))
            log_error("another gateway uses the base topic \"%s\" on this broker; give each its own mqtt.base_topic",
                      s->base_topic);
        s->has_rival = true;
        s->rival = rival;
        if (!is_answer && s->urgent.count < URGENT_MAX)
            message_list_add(&s->urgent, router_hello(s, true));
    }
    cJSON_Delete(json);
    free(text);
}

static message *find_topic(const message_list *list, const char *topic)
{
    message *item = list->first;
    while (item && strcmp(item->topic, topic) != 0)
        item = item->next;
    return item;
}

static bool could_be_key(const char *key)
{
    return *key && strlen(key) <= CONFIG_KEY_MAX && sicp_is_printable(key);
}

static void receive_memory(site *s, const char *key, const arrival *in)
{
    if (!in->retained || in->length == 0 || in->length > MEMORY_BYTES_MAX)
        return;
    device *owner = site_find(s, key);
    char **memory = owner ? &owner->memory : strcmp(key, "bridge") == 0 ? &s->bridge_memory : NULL;
    if (memory && !*memory)
        *memory = copy_payload(in);
    else if (!memory && could_be_key(key) && s->farewells.count < 2 * (size_t)CONFIG_DISPLAYS_MAX &&
             !find_topic(&s->farewells, key))
        message_list_add(&s->farewells, message_new(sicp_copy(key), copy_payload(in), false));
}

static void receive_for_bridge(site *s, const char *level, const arrival *in)
{
    const char *key = below(level, "memory");
    if (key)
        receive_memory(s, key, in);
    if (key || in->retained || in->length > PAYLOAD_BYTES_MAX)
        return;
    if (strcmp(level, "hello") == 0)
        receive_hello(s, in);
    else if (strcmp(level, "get") == 0)
        s->health_due_ms = 0;
    /* The will of a connection that died unnoticed can come after our "online". */
    else if (strcmp(level, "state") == 0 && says(in, "offline") && !s->stopping && !s->reconnect &&
             s->urgent.count < URGENT_MAX)
        message_list_add(&s->urgent, message_new(site_topic(s, "bridge", "state"), sicp_copy("online"), true));
}

static void refresh(site *s, device *target)
{
    for (size_t i = 0; target->group && i < target->group->member_count; i++)
        worker_refresh(target->members[i]->station->worker, target->members[i]->index);
    if (target->group) {
        target->forced = true;
        site_mark_stale(s, target);
    } else {
        worker_refresh(target->station->worker, target->index);
    }
}

static void refuse_unknown(site *s, const char *key, const char *property, const arrival *in)
{
    parsed_payload parsed;
    sicp_error error;
    payload_parse(property, in->payload, in->length, &parsed, &error);
    sicp_fail(&error, "no display or group is named \"%.64s\"; bridge/displays lists them", key);
    const request *asked = parsed.requests.first;
    do {
        ticket *claim = ticket_open(key, false, asked ? asked->property : property, parsed.transaction);
        ticket_fail(claim, NULL, RESULT_UNREACHABLE, error.message);
        ticket_close(s, claim);
    } while (asked && (asked = asked->next));
    payload_free(&parsed);
}

static void ignore_retained(site *s, const char *topic)
{
    message *known = find_topic(&s->retained_commands, topic);
    if (known && known->retained)
        return;
    if (known)
        known->retained = true;
    else if (s->retained_commands.count < RETAINED_COMMANDS_MAX)
        message_list_add(&s->retained_commands, message_new(sicp_copy(topic), NULL, true));
    /* A quote would end the shell's quoting for whoever pastes the line. */
    log_warning("ignoring the retained command at %s, which would run at every start; send commands without retain, "
                "and clear this one with: mosquitto_pub -r -n -t '%s'",
                topic, strchr(topic, '\'') ? "TOPIC" : topic);
}

/* The empty message that clears a retained command reaches us like any other, and would press a button. */
static bool clears_retained(site *s, const arrival *in)
{
    message *known = in->length ? NULL : find_topic(&s->retained_commands, in->topic);
    if (!known || !known->retained)
        return false;
    known->retained = false;
    log_info("taking the empty message at %s as the end of its retained command", in->topic);
    return true;
}

static void receive_command(site *s, const char *key, const char *level, const arrival *in)
{
    device *target = site_find(s, key);
    const char *property = below(level, "set");
    bool is_get = strcmp(level, "get") == 0;
    if ((!is_get && !property && strcmp(level, "set") != 0) || (!is_get && clears_retained(s, in)))
        return;
    if (in->retained)
        ignore_retained(s, in->topic);
    else if (is_get && target)
        refresh(s, target);
    else if (target)
        commands_receive(s, target, property, in->payload, in->length);
    else if (!is_get && could_be_key(key))
        refuse_unknown(s, key, property, in);
}

/* Home Assistant's birth topic is a setting of its own, which usually stays when the prefix is changed. */
static bool is_birth(const site *s, const arrival *in)
{
    const char *level = below(in->topic, s->current->settings->discovery_prefix);
    return (strcmp(in->topic, "homeassistant/status") == 0 || (level && strcmp(level, "status") == 0)) &&
           says(in, "online") && !in->retained;
}

void router_receive(site *s, const char *topic, const char *payload, size_t length, bool retained)
{
    arrival in = {topic, payload, length, retained};
    const char *rest = below(topic, s->base_topic);
    const char *slash = rest ? strchr(rest, '/') : NULL;
    s->announce |= is_birth(s, &in);
    if (!slash)
        return;
    char *key = sicp_format("%.*s", (int)(slash - rest), rest);
    if (strcmp(key, "bridge") == 0)
        receive_for_bridge(s, slash + 1, &in);
    else
        receive_command(s, key, slash + 1, &in);
    free(key);
}
