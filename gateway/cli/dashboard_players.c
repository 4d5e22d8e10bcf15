/* Home Assistant's MQTT integration has no media player, so these are made of a display's entities. */
#include "discovery/ids.h"
#include "gateway/cli/dashboard_subject.h"
#include "gateway/cli/dashboard_yaml.h"

/* A media player's volume runs from 0 to 1, and a universal one can only copy it from an entity. */
static void add_volume_level(const subject *of)
{
    sicp_text_add(of->yaml,
                  "      - name: %s\n"
                  "        state: >-\n"
                  "          {%% set volume = '%s' %%}\n"
                  "          {%% set low, high = state_attr(volume, 'min'), state_attr(volume, 'max') %%}\n"
                  "          {{ (states(volume) | float - low) / (high - low) if has_value(volume) else none }}\n",
                  subject_object_id(of, "volume_level"), subject_entity_id(of, "number", "volume"));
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
    for (const char *c = sicp_arena_format(of->scratch, "%s/%s/set/%s", of->settings->mqtt.base_topic, of->key, step);
         *c; c++) {
        if (*c == '{')
            sicp_text_add(&topic, "{{ '{' }}");
        else
            sicp_text_add(&topic, "%c", *c);
    }
    sicp_text_add(of->yaml,
                  "      %s:\n"
                  "        action: mqtt.publish\n"
                  "        data: {topic: %s, payload: PRESS}\n",
                  step, subject_quoted(of, sicp_text_get(&topic)));
    sicp_text_free(&topic);
}

static void add_media_player(const subject *of)
{
    const char *power = subject_entity_id(of, "switch", "power");
    const char *source = subject_entity_id(of, "select", "source");
    const char *volume = subject_entity_id(of, "number", "volume");
    const char *mute = subject_entity_id(of, "switch", "mute");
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
                  subject_quoted(of, of->name),
                  subject_quoted(of, subject_hold(of, discovery_device_id(of->settings->mqtt.base_topic, of->key))),
                  power, source, source, subject_entity_id(of, "sensor", "volume_level"), mute);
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
    subject_add_each(&yaml, settings, add_media_player);
    sicp_text_add(&yaml, "template:\n"
                         "  - sensor:\n");
    subject_add_each(&yaml, settings, add_volume_level);
    return sicp_text_take(&yaml);
}
