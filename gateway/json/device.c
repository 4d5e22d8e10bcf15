#include "gateway/json/device.h"

#include "gateway/json/describe.h"
#include "gateway/json/value.h"

#include <stdlib.h>
#include <string.h>

cJSON *json_state(const snapshot *now)
{
    cJSON *json = cJSON_CreateObject();
    for (size_t i = 0; i < now->exposure.count; i++) {
        const sicp_field *field = now->exposure.items[i].field;
        if (field->type != SICP_TYPE_ACTION && sicp_field_is_listed(field))
            cJSON_AddItemToObjectCS(json, field->property, json_value(field->type, now->values[i]));
    }
    return json;
}

static void describe_members(cJSON *json, const device *group)
{
    cJSON *members = cJSON_AddArrayToObject(json, "members");
    for (size_t i = 0; i < group->group->member_count; i++)
        cJSON_AddItemToArray(members, cJSON_CreateString(group->members[i]->key));
}

static void describe_display(cJSON *json, const device *display, const snapshot *now)
{
    static const char *const identity[] = {"model", "firmware", "serial_number"};
    json_add_text(json, "link", display->link->address.name);
    cJSON_AddNumberToObject(json, "id", display->config->id);
    json_add_text(json, "dialect", display->view.identified ? display->view.state.dialect->name : NULL);
    json_add_text(json, "maker", device_maker(display));
    for (size_t i = 0; i < SICP_COUNT(identity); i++)
        json_add_text(json, identity[i], snapshot_value(now, identity[i]));
}

void json_add_identity(cJSON *json, const device *subject, const snapshot *now)
{
    json_add_text(json, "name", subject->name);
    json_add_text(json, "area", subject->area);
    if (subject->group)
        describe_members(json, subject);
    else
        describe_display(json, subject, now);
}

cJSON *json_description(const device *subject, const snapshot *now)
{
    cJSON *json = cJSON_CreateObject();
    json_add_identity(json, subject, now);
    cJSON_AddItemToObject(json, "properties", describe_exposure(&now->exposure));
    return json;
}

/* Each is printed by itself: the tree of a whole fleet would be ten times the size of its text. */
char *json_print_descriptions(const fleet *model, bool groups)
{
    sicp_text list = {0};
    sicp_text_add(&list, "{");
    for (size_t i = 0; i < fleet_count(model); i++) {
        const device *subject = fleet_at(model, i);
        if ((subject->group != NULL) != groups)
            continue;
        snapshot now = snapshot_new(subject);
        cJSON *wrapper = cJSON_CreateObject();
        cJSON_AddItemToObject(wrapper, subject->key, json_description(subject, &now));
        char *text = json_finish(wrapper);
        sicp_text_add(&list, "%s%.*s", list.length > 1 ? "," : "", (int)strlen(text) - 2, text + 1);
        free(text);
        snapshot_free(&now);
    }
    sicp_text_add(&list, "}");
    return sicp_text_take(&list);
}
