/* The `homeassistant` section. */
#include "gateway/config/loader.h"

#include <string.h>

enum {
    OLDEST_VERSION = 202411 /* the first that discovers a whole device from one message */
};

const char *const config_entities_names[] = {"auto", "all", "common", NULL};

static bool read_entities(loader *l, const sicp_node *node)
{
    int entities = ENTITIES_AUTO;
    bool read = sicp_node_word(node, config_entities_names, &entities, l->error);
    l->settings->homeassistant_entities = (config_entities)entities;
    return read;
}

static bool read_version(loader *l, const sicp_node *node)
{
    const char *text = "";
    if (!node || !config_text(l, node, CONFIG_TEXT_MAX, &text))
        return !node;
    char *rest = sicp_arena_copy(&l->scratch, text);
    long year = 0;
    long month = 0;
    if (!sicp_parse_int(strsep(&rest, "."), 2000, 9999, &year) || !rest ||
        !sicp_parse_int(strsep(&rest, "."), 1, 12, &month))
        return sicp_node_fail(node, l->error, "version must be YEAR.MONTH, such as 2025.3, not \"%.64s\"", text);
    l->settings->homeassistant_version = (int)(year * 100 + month);
    return l->settings->homeassistant_version >= OLDEST_VERSION ||
           sicp_node_fail(node, l->error, "discovery needs Home Assistant 2024.11 or newer, not %.64s", text);
}

bool config_read_homeassistant(loader *l)
{
    static const char *const keys[] = {"enabled", "discovery_prefix", "version", "entities", NULL};
    config *settings = l->settings;
    const sicp_node *section = config_setting_in(l, LAYER_FILE, NULL, "homeassistant");
    const sicp_node *prefix = config_setting(l, "homeassistant", "discovery_prefix");
    settings->homeassistant = true;
    settings->discovery_prefix = "homeassistant";
    if (section && !(section->kind == SICP_NODE_TEXT ? sicp_node_bool(section, &settings->homeassistant, l->error)
                                                     : sicp_node_expect_keys(section, keys, l->error)))
        return false;
    if (!sicp_node_bool(config_setting(l, "homeassistant", "enabled"), &settings->homeassistant, l->error) ||
        !config_read_topic(l, prefix, &settings->discovery_prefix) ||
        !read_entities(l, config_unless_blank(config_setting(l, "homeassistant", "entities"))) ||
        !read_version(l, config_unless_blank(config_setting(l, "homeassistant", "version"))))
        return false;
    if (!settings->homeassistant || strcmp(settings->discovery_prefix, settings->mqtt.base_topic) != 0)
        return true;
    return sicp_node_fail(prefix ? prefix : config_setting(l, "mqtt", "base_topic"), l->error,
                          "base_topic and discovery_prefix must differ");
}
