#include "discovery/property.h"

#include "discovery/ids.h"
#include "discovery/presentation.h"

#include <stdlib.h>
#include <string.h>

enum {
    LISTED_MEMBERS_MAX = 100 /* a longer list helps nobody, and would be most of the message */
};

static const char color_ending[] = "_color";

static bool is_writable(const sicp_exposed *exposed, sicp_type type)
{
    return exposed && exposed->writable && exposed->field->type == type;
}

/* A switch P and a colour P_color are one light. Given either, these return the other, or NULL. */
static const sicp_exposed *color_of_light(const discovery_device *device, const sicp_exposed *lamp)
{
    if (!is_writable(lamp, SICP_TYPE_SWITCH))
        return NULL;
    char *name = sicp_format("%s%s", lamp->field->property, color_ending);
    const sicp_exposed *color = sicp_exposure_find(device->exposure, name);
    free(name);
    return is_writable(color, SICP_TYPE_COLOR) ? color : NULL;
}

static const sicp_exposed *switch_of_light(const discovery_device *device, const sicp_exposed *color)
{
    for (size_t i = 0; i < device->exposure->count; i++) {
        if (color_of_light(device, &device->exposure->items[i]) == color)
            return &device->exposure->items[i];
    }
    return NULL;
}

discovery_part discovery_part_of(const char *platform)
{
    return strcmp(platform, "time") == 0 || strcmp(platform, "date") == 0 ? DISCOVERY_PART_TIME : DISCOVERY_PART_MAIN;
}

const char *discovery_time_platform(int release)
{
    return release_reaches(release, RELEASE_WITH_TIME) ? "time" : "text";
}

static const char *control_platform(const discovery_device *device, const sicp_exposed *exposed)
{
    switch (exposed->field->type) {
    case SICP_TYPE_NUMBER:
        return "number";
    case SICP_TYPE_SWITCH:
        return color_of_light(device, exposed) ? "light" : "switch";
    case SICP_TYPE_CHOICE:
        return "select";
    case SICP_TYPE_ACTION:
        return exposed->option_count ? "select" : "button";
    case SICP_TYPE_TIME:
        return discovery_time_platform(device->release);
    case SICP_TYPE_DATE:
        return release_reaches(device->release, RELEASE_WITH_TIME) ? "date" : "text";
    case SICP_TYPE_COLOR:
        return switch_of_light(device, exposed) ? NULL : "text";
    case SICP_TYPE_TEXT:
    case SICP_TYPE_SCHEDULE:
    case SICP_TYPE_LIST:
    case SICP_TYPE_NAMED_NUMBER:
        return "text";
    }
    return NULL;
}

static const char *sensor_platform(const sicp_field *field)
{
    return field->type == SICP_TYPE_SWITCH ? "binary_sensor" : "sensor";
}

bool discovery_is_extra(const sicp_field *field)
{
    return discovery_place_of(field) == DISCOVERY_EXTRA;
}

const char *discovery_platform(const discovery_device *device, const sicp_exposed *exposed)
{
    const sicp_field *field = exposed->field;
    discovery_place place = discovery_place_of(field);
    if (place == DISCOVERY_IDENTITY || (place == DISCOVERY_EXTRA && !device->with_extras))
        return NULL;
    return exposed->writable || field->type == SICP_TYPE_ACTION ? control_platform(device, exposed)
                                                                : sensor_platform(field);
}

/* An action's select is given a state topic, on which nothing is ever said. It then never shows an option as chosen,
 * so the same key can be pressed twice. */
static void put_topics(cJSON *entity, const discovery_device *device, const sicp_exposed *exposed,
                       const char *state_key, const char *command_key)
{
    const sicp_field *field = exposed->field;
    if (field->type != SICP_TYPE_ACTION || exposed->option_count)
        put_topic(entity, state_key, device, field->property);
    if (exposed->writable)
        put_and_free(entity, command_key,
                     sicp_format("%s/%s/set/%s", device->base_topic, device->key, field->property));
}

/* A group's readings and settings are unknown unless its members agree, so it shows only its controls at first. */
static bool is_enabled(const discovery_device *device, discovery_place place, bool writable)
{
    return device->members ? place == DISCOVERY_MAIN && writable : place == DISCOVERY_MAIN || place == DISCOVERY_DETAIL;
}

static void put_place(cJSON *entity, const discovery_device *device, discovery_place place, bool writable)
{
    if (place != DISCOVERY_MAIN && place != DISCOVERY_MAIN_RARE)
        put_text(entity, "ent_cat", writable ? "config" : "diagnostic");
    if (!is_enabled(device, place, writable))
        put_disabled(entity);
}

/* The table's kind holds unless the dialect has given the property another type or unit. */
static discovery_kind kind_of(const sicp_field *field, const discovery_presentation *known, const char *platform)
{
    bool is_number = field->type == SICP_TYPE_NUMBER;
    discovery_kind kind = {.platform = platform};
    if (known && known->kind && strcmp(known->kind->platform, platform) == 0 && (is_number || !known->kind->unit))
        kind = *known->kind;
    if (is_number && field->unit) {
        if (kind.unit && strcmp(kind.unit, field->unit) != 0)
            kind.device_class = NULL;
        kind.unit = field->unit;
    }
    if (strcmp(platform, "sensor") == 0 && is_number && !kind.state_class)
        kind.state_class = "measurement";
    if (strcmp(platform, "sensor") == 0 && field->type == SICP_TYPE_CHOICE)
        kind.device_class = "enum";
    return kind;
}

static void put_kind(cJSON *entity, discovery_kind kind)
{
    put_text(entity, "dev_cla", kind.device_class);
    put_text(entity, "stat_cla", kind.state_class);
    put_text(entity, "unit_of_meas", kind.unit);
    put_text(entity, "mode", kind.mode);
}

static void put_values(cJSON *entity, const sicp_exposed *exposed, const char *platform)
{
    sicp_type type = exposed->field->type;
    if (type == SICP_TYPE_NUMBER && exposed->writable) {
        put_number(entity, "min", exposed->low);
        put_number(entity, "max", exposed->high);
        if (exposed->step > 1)
            put_number(entity, "step", exposed->step);
    } else if (type == SICP_TYPE_NUMBER) {
        put_number(entity, "sug_dsp_prc", 0);
    } else if (strcmp(platform, "text") == 0) {
        /* Alone among the platforms, text has no payload for unknown and would show the word. */
        put_text(entity, "val_tpl", "{{value if value!='None'}}");
    } else if (type == SICP_TYPE_LIST) {
        /* Home Assistant takes no longer state. */
        put_text(entity, "val_tpl", "{{value[:255]}}");
    } else if (exposed->option_count && (type == SICP_TYPE_CHOICE || type == SICP_TYPE_ACTION)) {
        put_list(entity, "ops", exposed->options, exposed->option_count);
        /* An enum sensor warns of the empty payload that clears its topic, which may outrun its own removal. */
        if (!exposed->writable)
            put_text(entity, "val_tpl", "{{value or None}}");
    }
}

static void put_color(cJSON *light, const discovery_device *device, const sicp_exposed *color)
{
    put_topics(light, device, color, "rgb_stat_t", "rgb_cmd_t");
    /* Home Assistant would try to read the word for unknown as three numbers. */
    put_text(light, "rgb_val_tpl", "{{value if value!='None'}}");
}

/* Home Assistant then shows the members under the group's control, and still sends a command to the group alone. */
static void put_members(cJSON *entity, const discovery_device *group, const char *property)
{
    if (group->member_count > LISTED_MEMBERS_MAX || !release_reaches(group->release, RELEASE_WITH_GROUP))
        return;
    cJSON *list = sicp_require(cJSON_AddArrayToObject(entity, "grp"));
    for (size_t i = 0; i < group->member_count; i++) {
        char *id = discovery_unique_id(group->base_topic, group->members[i], property);
        cJSON_AddItemToArray(list, sicp_require(cJSON_CreateString(id)));
        free(id);
    }
}

static void put_status(cJSON *entities, const discovery_device *device, sicp_exposed setting)
{
    const discovery_presentation *status = discovery_status_of(setting.field->property);
    if (!status || !setting.writable || !setting.readable || sicp_exposure_find(device->exposure, status->property))
        return;
    const char *platform = sensor_platform(setting.field);
    if (strcmp(platform, status->kind->platform) != 0)
        return;
    setting.writable = false;
    cJSON *entity = put_entity(entities, device, (discovery_entity){platform, status->property});
    put_text(entity, "name", status->name);
    put_text(entity, "ic", status->icon);
    put_place(entity, device, status->place, false);
    put_topics(entity, device, &setting, "stat_t", "cmd_t");
    put_kind(entity, kind_of(setting.field, status, platform));
    put_values(entity, &setting, platform);
}

void put_property(cJSON *entities, const discovery_device *device, const sicp_exposed *exposed, discovery_part part)
{
    const sicp_field *field = exposed->field;
    const char *platform = discovery_platform(device, exposed);
    if (!platform || discovery_part_of(platform) != part)
        return;
    const discovery_presentation *known = discovery_presentation_of(field);
    const sicp_exposed *color = color_of_light(device, exposed);
    discovery_place place = discovery_place_of(field);
    cJSON *entity = put_entity(entities, device, (discovery_entity){platform, field->property});
    put_and_free(entity, "name", discovery_name(field));
    put_text(entity, "ic", known ? known->icon : NULL);
    put_place(entity, device, place, exposed->writable);
    put_topics(entity, device, exposed, "stat_t", "cmd_t");
    put_kind(entity, kind_of(field, known, platform));
    put_values(entity, exposed, platform);
    if (color)
        put_color(entity, device, color);
    if (device->members && is_enabled(device, place, exposed->writable) && field->type != SICP_TYPE_ACTION)
        put_members(entity, device, field->property);
    put_status(entities, device, *exposed);
}

static void replace_by_removal(cJSON *entities, const char *name, const char *platform)
{
    cJSON_DeleteItemFromObjectCaseSensitive(entities, name);
    put_text(put_object(entities, name), "p", platform);
}

void put_removal(cJSON *entities, discovery_entity removed)
{
    const discovery_presentation *status = discovery_status_of(removed.property);
    replace_by_removal(entities, removed.property, removed.platform);
    if (status)
        replace_by_removal(entities, status->property, status->kind->platform);
}
