/* A configuration as YAML. */
#include "gateway/config/loader.h"
#include "gateway/config/quote.h"

enum {
    SECTION = 2, /* indentations */
    ENTRY = 4,
    ITEM = 6,
};

static void add_text(sicp_text *yaml, int indent, const char *key, const char *value)
{
    if (value)
        yaml_add_pair(yaml, indent, key, value);
}

static void add_bool(sicp_text *yaml, int indent, const char *key, bool value)
{
    sicp_text_add(yaml, "%*s%s: %s\n", indent, "", key, value ? "true" : "false");
}

static void add_duration(sicp_text *yaml, int indent, const char *key, int milliseconds)
{
    bool whole = milliseconds % 1000 == 0;
    sicp_text_add(yaml, "%*s%s: %d%s\n", indent, "", key, whole ? milliseconds / 1000 : milliseconds,
                  whole ? "s" : "ms");
}

static void add_item(sicp_text *yaml, int indent, const char *item)
{
    sicp_text_add(yaml, "%*s- ", indent, "");
    yaml_add_scalar(yaml, item);
    sicp_text_add(yaml, "\n");
}

static void add_mqtt(sicp_text *yaml, const mqtt_config *mqtt)
{
    sicp_text_add(yaml, "mqtt:\n");
    add_text(yaml, SECTION, "server", mqtt->server);
    add_text(yaml, SECTION, "user", mqtt->user);
    add_text(yaml, SECTION, "password_file", mqtt->password_file);
    if (mqtt->password && !mqtt->password_file)
        sicp_text_add(yaml, "  password: \"********\"  # hidden\n");
    add_text(yaml, SECTION, "ca", mqtt->ca);
    add_text(yaml, SECTION, "cert", mqtt->cert);
    add_text(yaml, SECTION, "key", mqtt->key);
    if (mqtt->tls || !mqtt->verify)
        add_bool(yaml, SECTION, "verify", mqtt->verify);
    add_text(yaml, SECTION, "client_id", mqtt->client_id);
    add_duration(yaml, SECTION, "keepalive", mqtt->keepalive_s * 1000);
    if (mqtt->version != MQTT_VERSION_AUTO)
        add_text(yaml, SECTION, "version", config_mqtt_versions[mqtt->version]);
    add_text(yaml, SECTION, "base_topic", mqtt->base_topic);
}

static void add_http(sicp_text *yaml, const http_config *http)
{
    if (!http->host)
        return;
    sicp_arena scratch = {0};
    sicp_text_add(yaml, "http:\n");
    add_text(yaml, SECTION, "listen", host_and_port_format(&scratch, http->host, http->port));
    sicp_arena_free(&scratch);
    add_text(yaml, SECTION, "token_file", http->token_file);
    if (http->token && !http->token_file)
        sicp_text_add(yaml, "  token: \"********\"  # hidden\n");
    add_text(yaml, SECTION, "trusted_proxy", http->trusted_proxy);
    if (http->host_count)
        yaml_add_pair(yaml, SECTION, "hosts", NULL);
    for (size_t i = 0; i < http->host_count; i++)
        add_item(yaml, ENTRY, http->hosts[i]);
}

/* As comments, since they are read from data_dir again. */
static void add_added(sicp_text *yaml, const config *settings)
{
    if (settings->added_count)
        sicp_text_add(yaml, "  # Added in the console:\n");
    for (size_t i = 0; i < settings->added_count; i++) {
        sicp_text_add(yaml, "  # ");
        yaml_add_scalar(yaml, settings->added[i].key);
        sicp_text_add(yaml, ": %s\n", settings->added[i].json);
    }
}

static void add_wake(sicp_text *yaml, const display_config *display)
{
    const uint8_t *mac = display->mac;
    sicp_arena scratch = {0};
    if (display->has_mac)
        sicp_text_add(yaml, "    mac: \"%02x:%02x:%02x:%02x:%02x:%02x\"\n", mac[0], mac[1], mac[2], mac[3], mac[4],
                      mac[5]);
    if (display->wake_host)
        add_text(yaml, ENTRY, "wake_address", host_and_port_format(&scratch, display->wake_host, display->wake_port));
    sicp_arena_free(&scratch);
}

static void add_display(sicp_text *yaml, const display_config *display, const link_address *address)
{
    yaml_add_pair(yaml, SECTION, display->key, NULL);
    add_text(yaml, ENTRY, "name", display->name);
    add_text(yaml, ENTRY, "area", display->area);
    add_text(yaml, ENTRY, "link", address->name);
    if (address->baud)
        sicp_text_add(yaml, "    baud: %d\n", address->baud);
    sicp_text_add(yaml, "    id: %d\n", display->id);
    add_text(yaml, ENTRY, "dialect", display->dialect ? display->dialect->name : "auto");
    add_duration(yaml, ENTRY, "timeout", display->timeout_ms);
    if (display->start_timeout_ms != CONFIG_START_TIMEOUT_MS)
        add_duration(yaml, ENTRY, "start_timeout", display->start_timeout_ms);
    add_wake(yaml, display);
    if (display->sources.count)
        yaml_add_pair(yaml, ENTRY, "sources", NULL);
    for (size_t i = 0; i < display->sources.count; i++)
        add_text(yaml, ITEM, display->sources.items[i].source, display->sources.items[i].name);
}

static void add_group(sicp_text *yaml, const group_config *group, const display_config *displays)
{
    yaml_add_pair(yaml, SECTION, group->key, NULL);
    add_text(yaml, ENTRY, "name", group->name);
    add_text(yaml, ENTRY, "area", group->area);
    yaml_add_pair(yaml, ENTRY, "members", NULL);
    for (size_t i = 0; i < group->member_count; i++)
        add_item(yaml, ITEM, displays[group->members[i]].key);
    add_bool(yaml, ENTRY, "broadcast", group->broadcast);
    if (group->stagger_ms)
        add_duration(yaml, ENTRY, "stagger", group->stagger_ms);
    if (group->columns)
        sicp_text_add(yaml, "    layout: %dx%d\n", group->columns, group->rows);
}

char *config_print(const config *settings)
{
    sicp_text yaml = {0};
    add_mqtt(&yaml, &settings->mqtt);
    sicp_text_add(&yaml, "homeassistant:\n");
    add_bool(&yaml, SECTION, "enabled", settings->homeassistant);
    add_text(&yaml, SECTION, "discovery_prefix", settings->discovery_prefix);
    if (settings->homeassistant_version)
        sicp_text_add(&yaml, "  version: \"%d.%d\"\n", settings->homeassistant_version / 100,
                      settings->homeassistant_version % 100);
    if (settings->homeassistant_entities != ENTITIES_AUTO)
        add_text(&yaml, SECTION, "entities", config_entities_names[settings->homeassistant_entities]);
    add_duration(&yaml, 0, "poll_interval", settings->poll_interval_ms);
    add_text(&yaml, 0, "log_level", config_log_levels[settings->log_level]);
    add_http(&yaml, &settings->http);
    add_text(&yaml, 0, "data_dir", settings->data_dir);

    if (settings->dialect_file_count)
        sicp_text_add(&yaml, "dialects:\n");
    for (size_t i = 0; i < settings->dialect_file_count; i++)
        add_item(&yaml, SECTION, settings->dialect_files[i]);
    sicp_text_add(&yaml, "displays:\n");
    for (size_t i = 0; i < settings->display_count && !settings->displays[i].added; i++)
        add_display(&yaml, &settings->displays[i], &settings->links[settings->displays[i].link].address);
    add_added(&yaml, settings);
    if (settings->group_count)
        sicp_text_add(&yaml, "groups:\n");
    for (size_t i = 0; i < settings->group_count; i++)
        add_group(&yaml, &settings->groups[i], settings->displays);
    return sicp_text_take(&yaml);
}
