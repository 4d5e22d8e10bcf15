/* The `mqtt` section. No message shows the server's URL, which may hold a password. */
#include "gateway/config/loader.h"

#include <string.h>
#include <strings.h>

enum {
    DEFAULT_KEEPALIVE_MS = 30000,
    KEEPALIVE_MAX_MS = 3600000,
    URL_MAX = 8192,
};

static const char *const mqtt_keys[] = {"server", "user",      "password",  "password_file", "ca",      "cert", "key",
                                        "verify", "client_id", "keepalive", "base_topic",    "version", NULL};

const char *const config_mqtt_versions[] = {"auto", "5", "3.1.1", NULL};

static const struct scheme {
    const char *typed;
    const char *name;
    int port;
    bool tls;
    bool takes_path;
} schemes[] = {
    {"mqtt", "mqtt", 1883, false, false}, {"mqtts", "mqtts", 8883, true, false}, {"ws", "ws", 80, false, true},
    {"wss", "wss", 443, true, true},      {"tcp", "mqtt", 1883, false, false},   {"ssl", "mqtts", 8883, true, false},
    {"tls", "mqtts", 8883, true, false},
};

/* Moves `*url` past its scheme. A URL without one is mqtt://. Returns NULL for an unknown one. */
static const struct scheme *take_scheme(char **url)
{
    char *end = strstr(*url, "://");
    if (!end)
        return &schemes[0];
    *end = '\0';
    for (size_t i = 0; i < SICP_COUNT(schemes); i++) {
        if (strcasecmp(*url, schemes[i].typed) == 0) {
            *url = end + strlen("://");
            return &schemes[i];
        }
    }
    return NULL;
}

/* Moves `*url` past its credentials and returns them, or NULL. The last @ ends them, so they need few escapes. */
static char *take_credentials(char **url)
{
    char *credentials = *url;
    char *at = strrchr(*url, '@');
    if (!at)
        return NULL;
    *at = '\0';
    *url = at + 1;
    return credentials;
}

static bool read_server(loader *l, const sicp_node *node, char **credentials)
{
    mqtt_config *mqtt = &l->settings->mqtt;
    const char *typed = "localhost";
    if (!config_text(l, node, URL_MAX, &typed))
        return false;
    char *rest = sicp_arena_copy(&l->scratch, typed);
    const struct scheme *scheme = take_scheme(&rest);
    if (!scheme)
        return sicp_node_fail(node, l->error, "the server must start with mqtt://, mqtts://, ws:// or wss://");
    *credentials = take_credentials(&rest);

    const char *host = NULL;
    int port = scheme->port;
    if (!host_and_port_parse(&l->scratch, strsep(&rest, "/"), &host, &port, l->error) || port == 0)
        return sicp_node_fail(node, l->error, "the server's host or port is wrong; write it as mqtt://HOST:PORT");
    const char *path = rest ? rest : "";
    if (*path && !scheme->takes_path)
        return sicp_node_fail(node, l->error, "only a ws:// or wss:// server has a path; base_topic sets the topic");
    if (strpbrk(path, "?# "))
        return sicp_node_fail(node, l->error, "the server's path must not hold ?, # or a space");

    mqtt->tls = scheme->tls;
    mqtt->server =
        sicp_arena_format(&l->settings->arena, "%s://%s%s%s", scheme->name,
                          host_and_port_format(&l->scratch, host, port), rest && scheme->takes_path ? "/" : "", path);
    return true;
}

static bool read_tls_file(loader *l, const char *key, const char **path)
{
    static const char pem_mark[] = "-----BEGIN";
    const sicp_node *node = config_unless_blank(config_setting(l, "mqtt", key));
    if (!node)
        return true;
    if (strstr(node->text, pem_mark))
        return sicp_node_fail(node, l->error, "%s takes the path of a PEM file, not its text", key);
    if (!l->settings->mqtt.tls)
        return sicp_node_fail(node, l->error, "%s needs an mqtts:// or wss:// server; %s is not encrypted", key,
                              l->settings->mqtt.server);
    if (!config_path(l, node, path))
        return false;

    size_t length = 0;
    const char *bytes = config_read_input(l, *path, &length);
    if (!bytes)
        return config_blame(l, node);
    if (!memmem(bytes, length, pem_mark, strlen(pem_mark)))
        log_warning("%s is not in PEM format, which %s needs", *path, key);
    return true;
}

static bool read_tls(loader *l, mqtt_config *mqtt)
{
    mqtt->verify = true;
    if (!read_tls_file(l, "ca", &mqtt->ca) || !read_tls_file(l, "cert", &mqtt->cert) ||
        !read_tls_file(l, "key", &mqtt->key))
        return false;
    if (mqtt->key && !mqtt->cert)
        return sicp_node_fail(config_setting(l, "mqtt", "key"), l->error, "key needs its certificate; set cert too");
    return sicp_node_bool(config_setting(l, "mqtt", "verify"), &mqtt->verify, l->error);
}

bool config_read_topic(loader *l, const sicp_node *node, const char **topic)
{
    if (!node)
        return true;
    if (!config_text(l, node, CONFIG_TEXT_MAX, topic))
        return false;
    size_t length = strlen(*topic);
    while (length && strchr("/ ", (*topic)[length - 1]))
        length--;
    if (!length || strpbrk(*topic, "+#") || **topic == '$')
        return sicp_node_fail(node, l->error, "%s must be a topic without + or #, and not start with $", node->key);
    *topic = sicp_arena_format(&l->settings->arena, "%.*s", (int)length, *topic);
    return true;
}

static bool read_version(loader *l, const sicp_node *node, mqtt_version *version)
{
    static const struct {
        const char *text;
        mqtt_version version;
    } spellings[] = {{"auto", MQTT_VERSION_AUTO}, {"5", MQTT_VERSION_5},         {"5.0", MQTT_VERSION_5},
                     {"v5", MQTT_VERSION_5},      {"3.1.1", MQTT_VERSION_3_1_1}, {"v3.1.1", MQTT_VERSION_3_1_1},
                     {"311", MQTT_VERSION_3_1_1}, {"4", MQTT_VERSION_3_1_1} /* its number on the wire */};
    const char *text = "auto";
    if (!config_text(l, node, CONFIG_TEXT_MAX, &text))
        return false;
    for (size_t i = 0; i < SICP_COUNT(spellings); i++) {
        *version = spellings[i].version;
        if (sicp_same_name(text, spellings[i].text))
            return true;
    }
    return sicp_node_fail(node, l->error, "version must be auto, 5 or 3.1.1, not \"%.64s\"", text);
}

bool config_read_mqtt(loader *l)
{
    mqtt_config *mqtt = &l->settings->mqtt;
    const sicp_node *section = config_setting_in(l, LAYER_FILE, NULL, "mqtt");
    char *credentials = NULL;
    int keepalive_ms = DEFAULT_KEEPALIVE_MS;
    mqtt->base_topic = "sicp2mqtt";
    bool read =
        (!section || config_expect_keys_quietly(l, section, mqtt_keys, "password")) &&
        read_server(l, config_setting(l, "mqtt", "server"), &credentials) && config_read_credentials(l, credentials) &&
        read_tls(l, mqtt) &&
        config_text(l, config_unless_blank(config_setting(l, "mqtt", "client_id")), CONFIG_TEXT_MAX,
                    &mqtt->client_id) &&
        sicp_node_duration(config_setting(l, "mqtt", "keepalive"), 1000, KEEPALIVE_MAX_MS, &keepalive_ms, l->error) &&
        read_version(l, config_setting(l, "mqtt", "version"), &mqtt->version) &&
        config_read_topic(l, config_setting(l, "mqtt", "base_topic"), &mqtt->base_topic);
    mqtt->keepalive_s = (keepalive_ms + 500) / 1000;
    return read;
}
