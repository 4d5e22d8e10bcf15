/* The dashboard's views, of built-in cards only. */
#include "discovery/discovery.h"
#include "discovery/levels.h"
#include "discovery/presentation.h"
#include "gateway/cli/dashboard_subject.h"
#include "gateway/cli/dashboard_yaml.h"

enum {
    SCHEDULE_PAGES = 7
};

static void add_row(const subject *of, const char *platform, const char *property)
{
    sicp_text_add(of->yaml, "              - {entity: %s, name: %s}\n", subject_entity_id(of, platform, property),
                  subject_quoted(of, discovery_presentation_find(property)->name));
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
                  subject_quoted(of, of->name), of->is_group ? "view-grid" : "television",
                  subject_entity_id(of, "switch", "power"));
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

static const char *schedule_entity(const subject *of, int page, const char *platform, const char *part)
{
    return subject_entity_id(of, platform, sicp_arena_format(of->scratch, "schedule_%d_%s", page, part));
}

static void add_schedule_page(const subject *of, int page)
{
    const char *time = discovery_time_platform(of->settings->homeassistant_version);
    sicp_text_add(
        of->yaml,
        "          - type: entity-filter\n"
        "            show_empty: false\n"
        "            card: {type: entities, state_color: true, show_header_toggle: false}\n"
        "            conditions: [{condition: state, state_not: unavailable}]\n"
        "            entities:\n"
        "              - {entity: %s, name: Schedule %d, icon: \"mdi:calendar-clock\"}\n"
        "              - {entity: %s, name: Turn on, icon: \"mdi:weather-sunset-up\"}\n"
        "              - {entity: %s, name: Turn off, icon: \"mdi:weather-sunset-down\"}\n"
        "              - {entity: %s, name: Source, icon: \"mdi:import\"}\n"
        "              - {entity: %s, name: \"Days, such as mon-fri or sat,sun\", icon: \"mdi:calendar-week\"}\n",
        schedule_entity(of, page, "switch", "enabled"), page, schedule_entity(of, page, time, "on"),
        schedule_entity(of, page, time, "off"), schedule_entity(of, page, "select", "source"),
        schedule_entity(of, page, "text", "days"));
}

static void add_clock(const subject *of)
{
    sicp_text_add(of->yaml, "          - type: entity-filter\n"
                            "            show_empty: false\n"
                            "            card: {type: entities}\n"
                            "            conditions: [{condition: state, state_not: unavailable}]\n"
                            "            entities:\n");
    add_row(of, discovery_time_platform(of->settings->homeassistant_version), "clock");
    add_row(of, "button", "set_clock");
}

/* The section shows while any of its pages does, which leaves out the displays that have no timer. */
static void add_schedules(const subject *of)
{
    sicp_text_add(of->yaml, "      - type: grid\n"
                            "        visibility:\n"
                            "          - condition: or\n"
                            "            conditions:\n");
    for (int page = 1; page <= SCHEDULE_PAGES; page++)
        sicp_text_add(of->yaml, "              - {condition: state, entity: %s, state: [\"on\", \"off\"]}\n",
                      schedule_entity(of, page, "switch", "enabled"));
    sicp_text_add(of->yaml,
                  "        cards:\n"
                  "          - {type: heading, heading: %s, icon: \"mdi:%s\"}\n",
                  subject_quoted(of, of->name), of->is_group ? "view-grid" : "television");
    for (int page = 1; page <= SCHEDULE_PAGES; page++)
        add_schedule_page(of, page);
    add_clock(of);
}

static void add_gateway_row(const subject *gateway, const char *platform, const char *id, const char *name)
{
    sicp_text_add(gateway->yaml, "              - {entity: %s, name: %s}\n", subject_entity_id(gateway, platform, id),
                  name);
}

static void add_gateway(sicp_text *yaml, const config *settings)
{
    sicp_arena scratch = {0};
    const subject gateway = {.yaml = yaml, .scratch = &scratch, .settings = settings, .key = GATEWAY_KEY};
    sicp_text_add(yaml, "      - type: grid\n"
                        "        cards:\n"
                        "          - {type: heading, heading: Gateway, icon: \"mdi:lan\"}\n"
                        "          - type: entities\n"
                        "            state_color: true\n"
                        "            entities:\n");
    add_gateway_row(&gateway, "binary_sensor", "state", "Connection");
    add_gateway_row(&gateway, "binary_sensor", "problem", "Status");
    add_gateway_row(&gateway, "sensor", "displays_online", "Displays online");
    add_gateway_row(&gateway, "sensor", "displays_offline", "Displays offline");
    add_gateway_row(&gateway, "sensor", "displays_on", "Displays turned on");
    add_gateway_row(&gateway, "sensor", "started", "Started");
    add_gateway_row(&gateway, "button", "refresh", "Read everything again");
    sicp_arena_free(&scratch);
}

static void add_offline_item(const subject *of)
{
    if (!of->is_group)
        sicp_text_add(of->yaml, "                  ('%s', none),\n", subject_entity_id(of, "sensor", "offline_reason"));
}

/* An event entity's state is the time of its last event. */
static void add_failure_item(const subject *of)
{
    sicp_text_add(of->yaml, "                  ('%s', '%s'),\n", subject_entity_id(of, "sensor", "last_failure"),
                  subject_entity_id(of, "event", "failure"));
}

/* A row of entities would cut these sentences short. Markdown is not read inside the HTML, and the texts are escaped,
 * so that a display's name and words stay text. */
static void add_trouble_list(sicp_text *yaml, const config *settings, const char *heading,
                             void (*add_item)(const subject *), const char *if_empty)
{
    sicp_text_add(yaml,
                  "      - type: grid\n"
                  "        cards:\n"
                  "          - {type: heading, %s}\n"
                  "          - type: markdown\n"
                  "            content: >-\n"
                  "              {%% for id, event in [\n",
                  heading);
    subject_add_each(yaml, settings, add_item);
    sicp_text_add(yaml,
                  "                ] if has_value(id) and states(id) != '" OFFLINE_REASON_NONE "' -%%}\n"
                  "                <p><b>{{ (device_attr(id, 'name_by_user') or device_attr(id, 'name')) | e }}</b>\n"
                  "                {{- states(event) | as_timestamp(0) | timestamp_custom(', %%Y-%%m-%%d %%H:%%M')\n"
                  "                    if event and has_value(event) }}<br>\n"
                  "                {{- states(id) | e }}</p>\n"
                  "              {%%- else %%}%s{%% endfor %%}\n",
                  if_empty);
}

static void add_view(sicp_text *yaml, const char *title, const char *path)
{
    sicp_text_add(yaml,
                  "  - title: %s\n"
                  "    path: %s\n"
                  "    type: sections\n"
                  "    max_columns: 4\n"
                  "    sections:\n",
                  title, path);
}

char *dashboard_cards(const config *settings)
{
    sicp_text yaml = {0};
    sicp_text_add(&yaml, "# Paste this into the raw configuration editor of a new dashboard.\n"
                         "views:\n");
    add_view(&yaml, "Displays", "displays");
    subject_add_each(&yaml, settings, add_section);

    add_view(&yaml, "Schedules", "schedules");
    subject_add_each(&yaml, settings, add_schedules);
    sicp_text_add(&yaml,
                  "      - type: grid\n"
                  "        cards:\n"
                  "          - {type: heading, heading: About schedules, icon: \"mdi:help-circle-outline\"}\n"
                  "          - type: markdown\n"
                  "            content: >-\n"
                  "              A display runs its schedules by its own clock, even without Home Assistant.\n"
                  "              It must be on while you change them. For more than one, enable the entities of\n"
                  "              Schedule 2 to 7 on the display's device page.\n");

    add_view(&yaml, "Health", "health");
    add_gateway(&yaml, settings);
    add_trouble_list(&yaml, settings, "heading: Offline displays, icon: \"mdi:lan-disconnect\"", add_offline_item,
                     "None is known to be offline.");
    add_trouble_list(&yaml, settings, "heading: Last failure of each display, icon: \"mdi:alert\"", add_failure_item,
                     "No failure is known.");
    return sicp_text_take(&yaml);
}
