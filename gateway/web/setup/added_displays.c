#include "gateway/web/setup/added_displays.h"

#include "gateway/config/added_file.h"
#include "gateway/json/value.h"
#include "gateway/web/access/links.h"
#include "gateway/web/api/device_json.h"
#include "gateway/web/setup/members.h"

#include <stdlib.h>
#include <string.h>

/* wake_address is not among them, since it would send packets to any host. */
static const member_rule setting_rules[] = {
    {"key", MEMBER_TEXT, false},           {"link", MEMBER_TEXT, true},      {"name", MEMBER_TEXT, false},
    {"area", MEMBER_TEXT, false},          {"id", MEMBER_INTEGER, false},    {"baud", MEMBER_INTEGER, false},
    {"dialect", MEMBER_TEXT, false},       {"timeout", MEMBER_TEXT, false},  {"mac", MEMBER_TEXT, false},
    {"start_timeout", MEMBER_TEXT, false}, {"sources", MEMBER_TEXTS, false},
};

typedef struct {
    web_face *web;
    http_call *call;
    const char *key;
    const cJSON *settings; /* NULL to remove the display */
} change;

static const display_config *find_display(const config *settings, const char *key)
{
    for (size_t i = 0; i < settings->display_count; i++) {
        if (strcmp(settings->displays[i].key, key) == 0)
            return &settings->displays[i];
    }
    return NULL;
}

static const link_config *find_link(const config *settings, const char *name)
{
    for (size_t i = 0; i < settings->link_count; i++) {
        if (strcmp(settings->links[i].address.name, name) == 0)
            return &settings->links[i];
    }
    return NULL;
}

static const link_address *address_of(const config *settings, const display_config *display)
{
    return &settings->links[display->link].address;
}

/* A second connection to a display or a serial server would take the first one's replies, or its place. The
 * configuration merges the paths of a serial port, but cannot know where a host name leads. */
static bool check_spelling(const change *asked, const config *next, const link_address *address)
{
    fleet_lock(asked->web->model);
    fleet_health health = fleet_get_health(asked->web->model);
    bool unique = true;
    for (const link_health *link = health.links; unique && link < health.links + health.link_count; link++) {
        place_set places = {0};
        place_set_add(&places, link->address, &link->counters.peer);
        if (address->host && place_set_has(&places, address) && find_link(next, link->name))
            unique = http_refuse(asked->call, HTTP_CONFLICT, "the gateway reaches %s as %s; give that as the link",
                                 address->name, link->name);
        place_set_free(&places);
    }
    fleet_unlock(asked->web->model);
    free(health.links);
    return unique;
}

/* A link that the gateway has already is not checked again, so a display can be renamed while its adapter is unplugged.
 */
static bool check_link(const change *asked, const config *running, const config *next)
{
    sicp_error error;
    const link_address *address = asked->settings ? address_of(next, find_display(next, asked->key)) : NULL;
    if (!address || find_link(running, address->name))
        return true;
    if (!link_is_allowed(address, &error))
        return http_refuse(asked->call, HTTP_FORBIDDEN, "%s", error.message);
    return check_spelling(asked, next, address);
}

/* A port runs at the rate that any of its displays names, so a change to one display could cut off the others. */
static bool check_other_displays(const change *asked, const config *running, const config *next)
{
    const cJSON *baud = cJSON_GetObjectItemCaseSensitive(asked->settings, "baud");
    bool is_edit = asked->settings && find_display(running, asked->key);
    for (const link_config *link = next->links; link < next->links + next->link_count; link++) {
        for (size_t i = 0; link->address.baud && i < link->display_count; i++) {
            const display_config *other = link->displays[i];
            int before = strcmp(other->key, asked->key) ? address_of(running, find_display(running, other->key))->baud
                                                        : link->address.baud;
            bool is_meant = is_edit && other->added && baud && baud->valueint == link->address.baud;
            if (before != link->address.baud && !is_meant)
                return http_refuse(asked->call, HTTP_CONFLICT,
                                   "%s is on %s too, and would go from %d to %d baud; first set its own baud rate",
                                   other->key, link->address.name, before, link->address.baud);
        }
    }
    return true;
}

/* Returns the configuration with the change, once that is on the disk. Else it answers the call, and returns NULL. */
static config *save(const change *asked)
{
    const config *running = fleet_settings(asked->web->model);
    sicp_error error;
    if (!added_file_is_writable(running, &error)) {
        /* Without a data_dir, no disk has failed. */
        http_refuse(asked->call, running->data_dir ? HTTP_NOT_SAVED : HTTP_CONFLICT, "%s", error.message);
        return NULL;
    }
    char *text = added_file_text(running, asked->key, asked->settings);
    config *next = config_load_with_added(running, text, &error);
    bool saved = false;
    if (!next && asked->settings)
        http_refuse(asked->call, HTTP_INVALID, "%s", error.message);
    else if (!next)
        http_refuse(asked->call, HTTP_CONFLICT, "the configuration needs %s: %s", asked->key, error.message);
    else if (check_link(asked, running, next) && check_other_displays(asked, running, next))
        saved = (added_file_is_unchanged(running, &error) ||
                 http_refuse(asked->call, HTTP_CONFLICT, "%s", error.message)) &&
                (added_file_save(running->data_dir, text, &error) ||
                 http_refuse(asked->call, HTTP_NOT_SAVED, "%s", error.message));
    free(text);
    if (saved)
        return next;
    config_free(next);
    return NULL;
}

static void carry_out(const change *asked, const char *done, unsigned status)
{
    web_face *web = asked->web;
    config *next = save(asked);
    if (!next)
        return;
    log_info("%s: %s in the console", asked->key, done);
    if (asked->settings)
        scanner_give_way(web->scanner, address_of(next, find_display(next, asked->key)));
    if (!web_reload(web, next)) {
        http_refuse(asked->call, HTTP_STOPPING, "the change is saved, but the gateway has to stop; its log says why");
    } else if (!asked->settings) {
        http_answer_nothing(asked->call);
    } else {
        fleet_lock(web->model);
        char *json = device_json_detail(fleet_settings(web->model), fleet_find(web->model, asked->key));
        fleet_unlock(web->model);
        http_answer_json_text(asked->call, status, json);
    }
}

/* The key names the entry, so it is taken out of the settings; it is NULL if they have none. Returns NULL if it has
 * answered the call. */
static cJSON *read_settings(http_call *call, char **key)
{
    sicp_error error;
    cJSON *settings = web_read_object(call);
    if (settings && !members_check(settings, setting_rules, SICP_COUNT(setting_rules), &error)) {
        http_refuse(call, HTTP_INVALID, "%s", error.message);
        cJSON_Delete(settings);
        return NULL;
    }
    const char *given = json_get_text(settings, "key");
    *key = given ? sicp_copy(given) : NULL;
    cJSON_DeleteItemFromObjectCaseSensitive(settings, "key");
    return settings;
}

static bool is_free_key(const web_face *web, http_call *call, const char *key)
{
    /* A browser would take these for a step in the path, and never reach the display. */
    if (strcmp(key, ".") == 0 || strcmp(key, "..") == 0)
        return http_refuse(call, HTTP_INVALID, "the key \"%s\" cannot stand in a URL; choose another", key);
    fleet_lock(web->model);
    const device *holder = fleet_find(web->model, key);
    if (holder)
        http_refuse(call, HTTP_CONFLICT, "\"%s\" is already the key of a %s; choose another", key,
                    holder->group ? "group" : "display");
    fleet_unlock(web->model);
    return !holder;
}

static bool is_editable(const web_face *web, http_call *call)
{
    fleet_lock(web->model);
    const device *display = web_find_display(web, call);
    bool editable = display && (display->config->added ||
                                http_refuse(call, HTTP_CONFLICT,
                                            "%s is in the gateway's configuration; change it there", display->key));
    fleet_unlock(web->model);
    return editable;
}

void added_displays_add(web_face *web, http_call *call)
{
    char *key = NULL;
    cJSON *settings = read_settings(call, &key);
    if (settings && !key)
        http_refuse(call, HTTP_INVALID, "key is missing");
    else if (settings && is_free_key(web, call, key))
        carry_out(&(change){web, call, key, settings}, "added", HTTP_CREATED);
    cJSON_Delete(settings);
    free(key);
}

void added_displays_edit(web_face *web, http_call *call)
{
    char *key = NULL;
    cJSON *settings = is_editable(web, call) ? read_settings(call, &key) : NULL;
    if (settings && key && strcmp(key, call->key) != 0)
        http_refuse(call, HTTP_INVALID, "a key cannot change; remove the display, and add it under the new key");
    else if (settings)
        carry_out(&(change){web, call, call->key, settings}, "edited", HTTP_OK);
    cJSON_Delete(settings);
    free(key);
}

void added_displays_remove(web_face *web, http_call *call)
{
    if (is_editable(web, call))
        carry_out(&(change){web, call, call->key, NULL}, "removed", 0);
}
