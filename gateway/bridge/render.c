/* The retained messages of displays, groups and the gateway. Only what differs from the last is sent. */
#include "gateway/bridge/describe.h"
#include "gateway/bridge/json.h"
#include "gateway/bridge/memory.h"
#include "gateway/bridge/sheet.h"

#include <stdlib.h>
#include <string.h>

enum {
    /* The lists grow with the fleet, and so does the pause in which changes to them are gathered. */
    LISTS_DELAY_MS = 100,
    LISTS_DELAY_EACH_MS = 8,
};

typedef struct {
    site *site;
    message_list *out;
    bool forced;
} outlet;

/* Takes both strings. */
static void retain(const outlet *to, char *topic, char *payload)
{
    if (ledger_update(&to->site->published, topic, payload) || to->forced) {
        message_list_add(to->out, message_new(topic, payload, true));
    } else {
        free(topic);
        free(payload);
    }
}

static void clear(const outlet *to, char *topic)
{
    retain(&(outlet){to->site, to->out, false}, topic, sicp_copy(""));
}

static char *memory_topic(const site *s, const char *key)
{
    return sicp_format("%s/bridge/memory/%s", s->base_topic, key);
}

/* NULL without Home Assistant. */
static char *own_discovery_topic(const site *s, const char *key)
{
    const config *settings = s->current->settings;
    return settings->homeassistant ? discovery_topic(settings->discovery_prefix, s->base_topic, key) : NULL;
}

/* Returns true if the device stays where it was announced. */
static bool withdraw_if_moved(const outlet *to, const memory_announced *before, const char *topic)
{
    bool stays = before->discovery_topic && topic && strcmp(before->discovery_topic, topic) == 0;
    if (before->discovery_topic && !stays)
        clear(to, sicp_copy(before->discovery_topic));
    return stays;
}

static const char *maker_of(const device *subject)
{
    return subject->group || !*subject->view.state.dialect->maker ? NULL : subject->view.state.dialect->maker;
}

/* Home Assistant keeps an entity that a message merely leaves out, so it is first told to remove it. */
static void announce(const outlet *to, const device *subject, const sheet *now, const char *topic)
{
    memory_announced before = memory_read_announced(subject->memory, to->site->base_topic, subject->key);
    bool stays = withdraw_if_moved(to, &before, topic);
    size_t removed = 0;
    for (size_t i = 0; i < before.count; i++) {
        discovery_entity old = before.entities[i];
        const sicp_exposed *exposed = sicp_exposure_find(&now->exposure, old.property);
        const char *platform = exposed ? discovery_platform(exposed) : NULL;
        if (!exposed)
            clear(to, site_topic(to->site, subject->key, old.property));
        if (stays && old.platform && (!platform || strcmp(platform, old.platform) != 0))
            before.entities[removed++] = old;
    }
    discovery_device described = {.base_topic = to->site->base_topic,
                                  .key = subject->key,
                                  .name = subject->name,
                                  .area = subject->area,
                                  .maker = maker_of(subject),
                                  .model = sheet_value(now, "model"),
                                  .firmware = sheet_value(now, "firmware"),
                                  .serial_number = sheet_value(now, "serial_number"),
                                  .exposure = &now->exposure,
                                  .is_group = subject->group != NULL};
    if (removed)
        retain(to, sicp_copy(topic), discovery_message(&described, before.entities, removed));
    if (topic)
        retain(to, sicp_copy(topic), discovery_message(&described, NULL, 0));
    sicp_arena_free(&before.arena);
}

static uint64_t description_hash(const device *subject, const sheet *now)
{
    uint64_t hash = hash_text(subject->view.identified, subject->group ? "" : subject->view.state.dialect->name);
    for (size_t i = 0; i < now->exposure.count; i++) {
        const sicp_exposed *exposed = &now->exposure.items[i];
        hash += exposed->option_count + (uint64_t)exposed->high * 257 + (uint64_t)exposed->low * 65537;
        hash = hash_text(hash + exposed->writable, exposed->field->property);
        if (exposed->field->type == SICP_TYPE_TEXT && now->values[i])
            hash = hash_text(hash, now->values[i]);
    }
    return hash;
}

static void render_values(const outlet *to, const device *subject, const sheet *now)
{
    cJSON *all = cJSON_CreateObject();
    for (size_t i = 0; i < now->exposure.count; i++) {
        const sicp_field *field = now->exposure.items[i].field;
        const char *value = now->values[i];
        /* Before a display has been read through, what is unknown is only not asked yet. */
        if (field->type == SICP_TYPE_ACTION || (!value && !now->settled))
            continue;
        retain(to, site_topic(to->site, subject->key, field->property), sicp_copy(value ? value : "None"));
        cJSON_AddItemToObjectCS(all, field->property, json_value(field->type, value));
    }
    if (now->settled)
        retain(to, site_topic(to->site, subject->key, NULL), json_finish(all));
    else
        cJSON_Delete(all);
}

static void remember(const outlet *to, device *subject, const sheet *now, const char *topic)
{
    free(subject->memory);
    subject->memory = memory_write(subject->group ? NULL : &subject->view, &now->exposure, topic);
    retain(to, memory_topic(to->site, subject->key), sicp_copy(subject->memory));
}

void render_device(site *s, device *subject, message_list *out)
{
    subject->stale = false;
    if (!subject->group && !subject->seen)
        return;
    sheet now = sheet_new(subject);
    if (!subject->group) {
        oddities_of_dialect(subject);
        oddities_of_values(subject, &now);
    }
    outlet quiet = {s, out, false};
    outlet to = {s, out, subject->forced};
    uint64_t description = description_hash(subject, &now);
    uint64_t memory = description + (subject->group ? 0 : memory_hash(&subject->view));
    char *topic = now.settled && memory != subject->memory_hash ? own_discovery_topic(s, subject->key) : NULL;
    if (now.settled && description != subject->description_hash) {
        announce(&quiet, subject, &now, topic);
        subject->description_hash = description;
        s->lists_due_ms =
            earlier(s->lists_due_ms, clock_ms() + LISTS_DELAY_MS + LISTS_DELAY_EACH_MS * (int64_t)s->device_count);
    }
    if (now.settled || !subject->group)
        render_values(&to, subject, &now);
    if (now.settled && memory != subject->memory_hash) {
        remember(&quiet, subject, &now, topic);
        subject->memory_hash = memory;
    }
    if (now.settled) {
        retain(&to, site_topic(s, subject->key, "availability"), sicp_copy(now.online ? "online" : "offline"));
        subject->forced = false;
    }
    free(topic);
    sheet_free(&now);
}

void render_bridge(site *s, message_list *out)
{
    outlet to = {s, out, false};
    char *topic = own_discovery_topic(s, "bridge");
    memory_announced before = memory_read_announced(s->bridge_memory, s->base_topic, "bridge");
    withdraw_if_moved(&to, &before, topic);
    sicp_arena_free(&before.arena);

    free(s->bridge_memory);
    s->bridge_memory = memory_write(NULL, NULL, topic);
    retain(&to, memory_topic(s, "bridge"), sicp_copy(s->bridge_memory));
    if (topic)
        retain(&to, topic, discovery_bridge_message(s->base_topic));
    retain(&to, site_topic(s, "bridge", "state"), sicp_copy("online"));
}

static void describe_place(cJSON *json, const device *subject, const sheet *now)
{
    if (subject->group) {
        cJSON *members = cJSON_AddArrayToObject(json, "members");
        for (size_t i = 0; i < subject->group->member_count; i++)
            cJSON_AddItemToArray(members, cJSON_CreateString(subject->members[i]->key));
        return;
    }
    static const char *const identity[] = {"model", "firmware", "serial_number"};
    json_add_text(json, "link", subject->station->link->address.name);
    cJSON_AddNumberToObject(json, "id", device_config(subject)->id);
    json_add_text(json, "dialect", subject->view.identified ? subject->view.state.dialect->name : NULL);
    json_add_text(json, "maker", maker_of(subject));
    for (size_t i = 0; i < SICP_COUNT(identity); i++)
        json_add_text(json, identity[i], sheet_value(now, identity[i]));
}

/* Each is printed by itself: the tree of a whole fleet would be ten times the size of its text. */
static char *list_devices(const site *s, bool groups)
{
    sicp_text list = {0};
    sicp_text_add(&list, "{");
    for (size_t i = 0; i < s->device_count; i++) {
        const device *subject = s->devices[i];
        if ((subject->group != NULL) != groups)
            continue;
        sheet now = sheet_new(subject);
        cJSON *wrapper = cJSON_CreateObject();
        cJSON *json = cJSON_AddObjectToObject(wrapper, subject->key);
        json_add_text(json, "name", subject->name);
        json_add_text(json, "area", subject->area);
        describe_place(json, subject, &now);
        cJSON_AddItemToObject(json, "properties", describe_exposure(&now.exposure));
        char *text = json_finish(wrapper);
        sicp_text_add(&list, "%s%.*s", list.length > 1 ? "," : "", (int)strlen(text) - 2, text + 1);
        free(text);
        sheet_free(&now);
    }
    sicp_text_add(&list, "}");
    return sicp_text_take(&list);
}

void render_lists(site *s, message_list *out)
{
    outlet to = {s, out, false};
    retain(&to, site_topic(s, "bridge", "displays"), list_devices(s, false));
    retain(&to, site_topic(s, "bridge", "groups"), list_devices(s, true));
}

/* The record goes last, so that a farewell that is cut short is taken up at the next connection. */
void render_farewell(site *s, const char *key, const char *memory, message_list *out)
{
    outlet to = {s, out, false};
    memory_announced before = memory_read_announced(memory, s->base_topic, key);
    log_info("%s: is no longer in the configuration; clearing its topics", key);
    withdraw_if_moved(&to, &before, NULL);
    for (size_t i = 0; i < before.count; i++)
        clear(&to, site_topic(s, key, before.entities[i].property));
    clear(&to, site_topic(s, key, NULL));
    clear(&to, site_topic(s, key, "availability"));
    clear(&to, memory_topic(s, key));
    sicp_arena_free(&before.arena);
}
