#include "gateway/cli/dashboard_yaml.h"

#include "discovery/ids.h"
#include "discovery/presentation.h"
#include "gateway/config/quote.h"

#include <stdlib.h>

/* A group or a display, and the text that it is being added to. */
typedef struct {
    sicp_text *yaml;
    sicp_arena *scratch;
    const char *base_topic;
    const char *key;
    const char *name;
    bool is_group;
} subject;

static void add_each(sicp_text *yaml, const config *settings, void (*add)(const subject *))
{
    sicp_arena scratch = {0};
    const char *base_topic = settings->mqtt.base_topic;
    for (size_t i = 0; i < settings->group_count; i++)
        add(&(subject){yaml, &scratch, base_topic, settings->groups[i].key, settings->groups[i].name, true});
    for (size_t i = 0; i < settings->display_count; i++)
        add(&(subject){yaml, &scratch, base_topic, settings->displays[i].key, settings->displays[i].name, false});
    sicp_arena_free(&scratch);
}

static const char *hold(const subject *of, char *text)
{
    const char *held = sicp_arena_copy(of->scratch, text);
    free(text);
    return held;
}

static const char *object_id(const subject *of, const char *property)
{
    return hold(of, discovery_object_id(of->base_topic, of->key, property));
}

static const char *entity_id(const subject *of, const char *platform, const char *property)
{
    return sicp_arena_format(of->scratch, "%s.%s", platform, object_id(of, property));
}

static const char *quoted(const subject *of, const char *text)
{
    sicp_text scalar = {0};
    yaml_add_scalar(&scalar, text);
    return hold(of, sicp_text_take(&scalar));
}

static void add_row(const subject *of, const char *platform, const char *property)
{
    sicp_text_add(of->yaml, "              - {entity: %s, name: %s}\n", entity_id(of, platform, property),
                  quoted(of, discovery_presentation_find(property)->name));
}

/* An entity filter passes over an entity that does not exist, where other cards show a warning. The condition on power
 * always holds, so that a display that is out of reach keeps one row which says so. */
static void add_section(const subject *of)
{
    sicp_text_add(of->yaml,
                  "      - type: grid\n"
                  "        cards:\n"
                  "          - {type: heading, heading: %s, icon: \"mdi:%s\"}\n"
                  "          - type: entity-filter\n"
                  "            card: {type: entities, state_color: true}\n"
                  "            conditions: [{condition: state, state_not: unavailable}]\n"
                  "            entities:\n"
                  "              - entity: %s\n"
                  "                name: Power\n"
                  "                conditions: [{condition: state, state: [\"on\", \"off\", unknown, unavailable]}]\n",
                  quoted(of, of->name), of->is_group ? "view-grid" : "television", entity_id(of, "switch", "power"));
    add_row(of, "select", "source");
    add_row(of, "number", "volume");
    add_row(of, "switch", "mute");
    add_row(of, "number", "brightness");
    if (of->is_group) {
        add_row(of, "button", "tile");
        add_row(of, "button", "untile");
    } else {
        add_row(of, "sensor", "temperature");
    }
}

char *dashboard_cards(const config *settings)
{
    sicp_text yaml = {0};
    sicp_text_add(&yaml, "# Paste this into the raw configuration editor of a new dashboard.\n"
                         "views:\n"
                         "  - title: Displays\n"
                         "    path: displays\n"
                         "    type: sections\n"
                         "    max_columns: 4\n"
                         "    sections:\n");
    add_each(&yaml, settings, add_section);
    return sicp_text_take(&yaml);
}

/* A media player's volume runs from 0 to 1, and a universal one can only copy it from an entity. */
static void add_volume_level(const subject *of)
{
    sicp_text_add(of->yaml,
                  "      - name: %s\n"
                  "        state: >-\n"
                  "          {%% set volume = '%s' %%}\n"
                  "          {%% set low, high = state_attr(volume, 'min'), state_attr(volume, 'max') %%}\n"
                  "          {{ (states(volume) | float - low) / (high - low) if has_value(volume) else none }}\n",
                  object_id(of, "volume_level"), entity_id(of, "number", "volume"));
}

/* Leaves the command open for its `data`. */
static void add_command(const subject *of, const char *command, const char *action, const char *target)
{
    sicp_text_add(of->yaml,
                  "      %s:\n"
                  "        action: %s\n"
                  "        target: {entity_id: %s}\n",
                  command, action, target);
}

/* The step's own button is disabled by default. A brace in the topic would start a template. */
static void add_volume_step(const subject *of, const char *step)
{
    sicp_text topic = {0};
    for (const char *c = sicp_arena_format(of->scratch, "%s/%s/set/%s", of->base_topic, of->key, step); *c; c++) {
        if (*c == '{')
            sicp_text_add(&topic, "{{ '{' }}");
        else
            sicp_text_add(&topic, "%c", *c);
    }
    sicp_text_add(of->yaml,
                  "      %s:\n"
                  "        action: mqtt.publish\n"
                  "        data: {topic: %s, payload: PRESS}\n",
                  step, quoted(of, sicp_text_get(&topic)));
    sicp_text_free(&topic);
}

static void add_media_player(const subject *of)
{
    const char *power = entity_id(of, "switch", "power");
    const char *source = entity_id(of, "select", "source");
    const char *volume = entity_id(of, "number", "volume");
    const char *mute = entity_id(of, "switch", "mute");
    sicp_text_add(of->yaml,
                  "  - platform: universal\n"
                  "    name: %s\n"
                  "    unique_id: %s\n"
                  "    device_class: tv\n"
                  "    attributes:\n"
                  "      state: %s\n"
                  "      source: %s\n"
                  "      source_list: %s|options\n"
                  "      volume_level: %s\n"
                  "      is_volume_muted: %s\n"
                  "    commands:\n",
                  quoted(of, of->name), quoted(of, hold(of, discovery_device_id(of->base_topic, of->key))), power,
                  source, source, entity_id(of, "sensor", "volume_level"), mute);
    add_command(of, "turn_on", "switch.turn_on", power);
    add_command(of, "turn_off", "switch.turn_off", power);
    add_command(of, "volume_mute", "\"switch.turn_{{ 'on' if is_volume_muted else 'off' }}\"", mute);
    /* A template for the option alone would turn a source named 1.50 into the number 1.5. */
    add_command(of, "select_source", "select.select_option", source);
    sicp_text_add(of->yaml, "        data: \"{{ dict(option=source) }}\"\n");
    add_command(of, "volume_set", "number.set_value", volume);
    sicp_text_add(of->yaml,
                  "        data:\n"
                  "          value: >-\n"
                  "            {%% set volume = '%s' %%}\n"
                  "            {%% set low, high = state_attr(volume, 'min'), state_attr(volume, 'max') %%}\n"
                  "            {%% set step = state_attr(volume, 'step') %%}\n"
                  "            {{ low + (volume_level * (high - low) / step) | round * step }}\n",
                  volume);
    add_volume_step(of, "volume_up");
    add_volume_step(of, "volume_down");
}

char *dashboard_media_players(const config *settings)
{
    sicp_text yaml = {0};
    sicp_text_add(&yaml,
                  "# Save this as sicp2mqtt.yaml beside configuration.yaml, add these lines there, and restart:\n"
                  "#   homeassistant:\n"
                  "#     packages:\n"
                  "#       sicp2mqtt: !include sicp2mqtt.yaml\n"
                  "media_player:\n");
    add_each(&yaml, settings, add_media_player);
    sicp_text_add(&yaml, "template:\n"
                         "  - sensor:\n");
    add_each(&yaml, settings, add_volume_level);
    return sicp_text_take(&yaml);
}
