/* Turns variables and flags into layers. */
#include "gateway/config/loader.h"

#include <stdlib.h>
#include <string.h>

#define PREFIX "SICP2MQTT_"

enum {
    LINK_SETTINGS_MAX = 16 /* more than a display has */
};

static const struct variable {
    const char *name;
    const char *section;
    const char *key; /* NULL for one that is not a single setting */
} variables[] = {
    {"CONFIG", NULL, NULL},
    {"DIALECTS", NULL, NULL},
    {"DISPLAYS", NULL, NULL},
    {"POLL_INTERVAL", NULL, "poll_interval"},
    {"LOG_LEVEL", NULL, "log_level"},
    {"DATA_DIR", NULL, "data_dir"},
    {"HTTP_LISTEN", "http", "listen"},
    {"HTTP_TOKEN", "http", "token"},
    {"HTTP_TOKEN_FILE", "http", "token_file"},
    {"HTTP_HOSTS", "http", "hosts"},
    {"HTTP_TRUSTED_PROXY", "http", "trusted_proxy"},
    {"MQTT_SERVER", "mqtt", "server"},
    {"MQTT_USER", "mqtt", "user"},
    {"MQTT_PASSWORD", "mqtt", "password"},
    {"MQTT_PASSWORD_FILE", "mqtt", "password_file"},
    {"MQTT_CA", "mqtt", "ca"},
    {"MQTT_CERT", "mqtt", "cert"},
    {"MQTT_KEY", "mqtt", "key"},
    {"MQTT_VERIFY", "mqtt", "verify"},
    {"MQTT_CLIENT_ID", "mqtt", "client_id"},
    {"MQTT_KEEPALIVE", "mqtt", "keepalive"},
    {"MQTT_VERSION", "mqtt", "version"},
    {"MQTT_BASE_TOPIC", "mqtt", "base_topic"},
    {"HOMEASSISTANT_VERSION", "homeassistant", "version"},
    {"HOMEASSISTANT_ENTITIES", "homeassistant", "entities"},
    {"HOMEASSISTANT_ENABLED", "homeassistant", "enabled"},
    {"HOMEASSISTANT_DISCOVERY_PREFIX", "homeassistant", "discovery_prefix"},
};

/* What follows the prefix, or NULL if the entry is not ours. */
static const char *own_entry(const char *entry)
{
    return strncmp(entry, PREFIX, strlen(PREFIX)) == 0 ? entry + strlen(PREFIX) : NULL;
}

static bool sets(const char *entry, const char *name)
{
    return entry && strncmp(entry, name, strlen(name)) == 0 && entry[strlen(name)] == '=';
}

/* Docker's env files and Compose's lists pass quotes and a closing CR on. */
static const char *unwrapped(loader *l, const char *value)
{
    char *text = sicp_trim(sicp_arena_copy(&l->scratch, value));
    size_t length = strlen(text);
    if (length < 2 || !strchr("\"'", *text) || text[length - 1] != *text)
        return text;
    text[length - 1] = '\0';
    return text + 1;
}

const char *config_variable(loader *l, const char *name)
{
    for (const char *const *entry = l->host->environment; *entry; entry++) {
        if (!sets(own_entry(*entry), name))
            continue;
        const char *value = strchr(*entry, '=') + 1;
        if (strcmp(name, "MQTT_PASSWORD") != 0)
            value = unwrapped(l, value);
        return *value ? value : NULL;
    }
    return NULL;
}

/* Only a warning: Kubernetes sets such names for a service called sicp2mqtt. */
static void warn_if_unknown(const char *entry)
{
    const char *names[SICP_COUNT(variables)];
    for (size_t i = 0; i < SICP_COUNT(variables); i++) {
        names[i] = variables[i].name;
        if (sets(entry, names[i]))
            return;
    }
    char *typed = sicp_format("%.*s", (int)strcspn(entry, "=: "), entry);
    const char *closest = sicp_closest_name(typed, names, SICP_COUNT(names));
    for (size_t i = 0; i < SICP_COUNT(variables) && !closest; i++) {
        if (variables[i].key && sicp_same_name(typed, variables[i].key))
            closest = names[i];
    }
    if (closest)
        log_warning("ignoring the unknown variable " PREFIX "%s; did you mean " PREFIX "%s?", typed, closest);
    else
        log_warning("ignoring the unknown variable " PREFIX "%s", typed);
    free(typed);
}

static void put(loader *l, config_layer layer, const char *section, sicp_node setting)
{
    if (section) {
        setting = *config_node_with(l, sicp_node_get(l->layers[layer], section), setting);
        setting.key = section;
    }
    l->layers[layer] = config_node_with(l, l->layers[layer], setting);
}

/* The parts of `text` between separators, trimmed, without the empty ones. */
static const char *const *split(loader *l, const char *text, const char *separators, size_t *count)
{
    const char **parts = sicp_arena_alloc(&l->scratch, strlen(text) / 2 + 1, sizeof *parts);
    *count = 0;
    for (char *rest = sicp_arena_copy(&l->scratch, text); rest;) {
        const char *part = sicp_trim(strsep(&rest, separators));
        if (*part)
            parts[(*count)++] = part;
    }
    return parts;
}

const sicp_node *config_expand_link(loader *l, const sicp_node *link)
{
    char *query = sicp_arena_copy(&l->scratch, link->text);
    sicp_node setting = *link;
    setting.key = "link";
    setting.text = strsep(&query, "?");
    const sicp_node *map = config_node_with(l, link, setting);
    while (query && *query) {
        char *value = strsep(&query, "&");
        setting.key = strsep(&value, "=");
        setting.text = value;
        if (!value || !config_percent_decode(value) || sicp_node_get(map, setting.key) ||
            map->count == LINK_SETTINGS_MAX) {
            sicp_node_fail(link, l->error, "write each setting once, as in LINK?id=2&name=Main%%20hall");
            return NULL;
        }
        map = config_node_with(l, map, setting);
    }
    return map;
}

/* Reads NAME=LINK. `fallback_key` names a bare LINK; if it is NULL, that is an error. */
static const sicp_node *read_display(loader *l, const char *origin, const char *text, const char *fallback_key)
{
    size_t name_length = strcspn(text, "=?");
    bool named = text[name_length] == '=';
    sicp_node link = config_node(origin, fallback_key, text);
    if (named) {
        link.key = sicp_arena_format(&l->scratch, "%.*s", (int)name_length, text);
        link.text = text + name_length + 1;
    }
    /* The text is not shown: it may be a broker's URL with its password. */
    if (!link.key || strstr(link.key, "://") || (strchr(link.key, ':') && strchr(text, '@'))) {
        sicp_node_fail(&link, l->error, "write each display as NAME=LINK, such as lobby=192.0.2.10");
        return NULL;
    }
    return config_expand_link(l, &link);
}

/* A flag holds for every LINK that does not carry the setting itself. */
static const sicp_node *with_link_flags(loader *l, const sicp_node *display, const config_flags *flags)
{
    const sicp_node settings[] = {
        config_node("--id", "id", flags->id),       config_node("--dialect", "dialect", flags->dialect),
        config_node("--baud", "baud", flags->baud), config_node("--timeout", "timeout", flags->timeout),
        config_node("--mac", "mac", flags->mac),
    };
    for (size_t i = 0; i < SICP_COUNT(settings); i++) {
        if (settings[i].text && !sicp_node_get(display, settings[i].key))
            display = config_node_with(l, display, settings[i]);
    }
    return display;
}

static bool put_displays(loader *l, config_layer layer, const char *origin, const config_flags *given)
{
    sicp_node all = {.kind = SICP_NODE_MAP, .file = origin, .key = "displays", .text = ""};
    if (given->display_count > CONFIG_DISPLAYS_MAX)
        return sicp_node_fail(&all, l->error, "more than the limit of %d displays", CONFIG_DISPLAYS_MAX);

    sicp_node *items = sicp_arena_alloc(&l->scratch, given->display_count, sizeof *items);
    for (size_t i = 0; i < given->display_count; i++) {
        const char *key = i ? sicp_arena_format(&l->scratch, "display_%zu", i + 1) : "display";
        const sicp_node *display = read_display(l, origin, given->displays[i], given->flags_only ? key : NULL);
        if (!display)
            return false;
        items[i] = *with_link_flags(l, display, given);
    }
    all.items = items;
    all.count = given->display_count;
    put(l, layer, NULL, all);
    return true;
}

static void put_dialect_files(loader *l, const char *value)
{
    sicp_node list = {.kind = SICP_NODE_LIST, .file = PREFIX "DIALECTS", .key = "dialects", .text = ""};
    const char *const *paths = split(l, value, ",;:\n", &list.count);
    sicp_node *items = sicp_arena_alloc(&l->scratch, list.count, sizeof *items);
    for (size_t i = 0; i < list.count; i++)
        items[i] = config_node(list.file, NULL, paths[i]);
    list.items = items;
    put(l, LAYER_ENVIRONMENT, NULL, list);
}

bool config_read_environment(loader *l)
{
    for (const char *const *entry = l->host->environment; *entry; entry++) {
        if (own_entry(*entry))
            warn_if_unknown(own_entry(*entry));
    }
    for (const struct variable *v = variables; v < variables + SICP_COUNT(variables); v++) {
        const char *value = v->key ? config_variable(l, v->name) : NULL;
        const char *origin = sicp_arena_format(&l->scratch, PREFIX "%s", v->name);
        if (value)
            put(l, LAYER_ENVIRONMENT, v->section, config_node(origin, v->key, value));
    }
    const char *dialects = config_variable(l, "DIALECTS");
    if (dialects)
        put_dialect_files(l, dialects);

    const char *displays = config_variable(l, "DISPLAYS");
    config_flags given = {0};
    given.displays = split(l, displays ? displays : "", ",; \t\r\n", &given.display_count);
    return put_displays(l, LAYER_ENVIRONMENT, PREFIX "DISPLAYS", &given);
}

bool config_read_flags(loader *l, const config_flags *flags)
{
    if (flags->broker)
        put(l, LAYER_FLAGS, "mqtt", config_node("--broker", "server", flags->broker));
    if (flags->verbose)
        put(l, LAYER_FLAGS, NULL, config_node("--verbose", "log_level", "debug"));

    const sicp_node *unused = with_link_flags(l, NULL, flags);
    if (unused && !flags->display_count && !flags->flags_only)
        return sicp_node_fail(unused, l->error, "this flag applies to a NAME=LINK argument, and there is none");
    return put_displays(l, LAYER_FLAGS, "command line", flags);
}
