/* What a reload has changed. */
#include "gateway/config/config.h"

#include <string.h>

static bool same_text(const char *a, const char *b)
{
    return a && b ? strcmp(a, b) == 0 : a == b;
}

bool config_mqtt_equal(const mqtt_config *a, const mqtt_config *b)
{
    return same_text(a->server, b->server) && same_text(a->user, b->user) && same_text(a->password, b->password) &&
           same_text(a->ca, b->ca) && same_text(a->cert, b->cert) && same_text(a->key, b->key) &&
           same_text(a->client_id, b->client_id) && a->verify == b->verify && a->keepalive_s == b->keepalive_s &&
           a->version == b->version && same_text(a->base_topic, b->base_topic);
}

bool config_homeassistant_equal(const config *a, const config *b)
{
    return a->homeassistant == b->homeassistant && same_text(a->discovery_prefix, b->discovery_prefix) &&
           a->homeassistant_version == b->homeassistant_version &&
           a->homeassistant_entities == b->homeassistant_entities;
}

bool config_http_equal(const http_config *a, const http_config *b)
{
    bool same = same_text(a->host, b->host) && a->port == b->port && same_text(a->token, b->token) &&
                same_text(a->trusted_proxy, b->trusted_proxy) && a->host_count == b->host_count;
    for (size_t i = 0; same && i < a->host_count; i++)
        same = same_text(a->hosts[i], b->hosts[i]);
    return same;
}

static bool same_sources(const sicp_sources *a, const sicp_sources *b)
{
    bool same = a->count == b->count;
    for (size_t i = 0; same && i < a->count; i++)
        same = same_text(a->items[i].source, b->items[i].source) && same_text(a->items[i].name, b->items[i].name);
    return same;
}

static const char *dialect_name(const display_config *display)
{
    return display->dialect ? display->dialect->name : NULL;
}

bool config_display_equal(const display_config *a, const display_config *b)
{
    return same_text(a->key, b->key) && same_text(a->name, b->name) && same_text(a->area, b->area) && a->id == b->id &&
           same_text(dialect_name(a), dialect_name(b)) && a->timeout_ms == b->timeout_ms &&
           a->start_timeout_ms == b->start_timeout_ms && a->has_mac == b->has_mac &&
           memcmp(a->mac, b->mac, MAC_SIZE) == 0 && same_text(a->wake_host, b->wake_host) &&
           a->wake_port == b->wake_port && a->added == b->added && same_sources(&a->sources, &b->sources);
}

bool config_link_equal(const link_config *a, const link_config *b)
{
    bool same = same_text(a->address.name, b->address.name) && a->address.baud == b->address.baud &&
                a->display_count == b->display_count;
    for (size_t i = 0; same && i < a->display_count; i++)
        same = config_display_equal(a->displays[i], b->displays[i]);
    return same;
}
