#include "gateway/web/api/device_json.h"

#include "discovery/presentation.h"
#include "gateway/base/hash.h"
#include "gateway/json/describe.h"
#include "gateway/json/device.h"
#include "gateway/json/value.h"

#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

static const char *category_of(const sicp_exposed *exposed)
{
    const discovery_presentation *known = discovery_presentation_find(exposed->field->property);
    if (known && (known->place == DISCOVERY_MAIN || known->place == DISCOVERY_MAIN_RARE))
        return "control";
    return exposed->writable ? "config" : "diagnostic";
}

/* What the page needs to choose a control and its place. A flag that is false is left out. */
static void add_hints(cJSON *json, const sicp_field *field)
{
    const discovery_presentation *known = discovery_presentation_of(field);
    if (!field->unit && field->type == SICP_TYPE_NUMBER && known && known->kind && known->kind->unit)
        json_add_text(json, "unit", known->kind->unit);
    discovery_place place = discovery_place_of(field);
    if (place == DISCOVERY_MAIN_RARE || place == DISCOVERY_DETAIL_RARE || place == DISCOVERY_EXTRA)
        cJSON_AddTrueToObject(json, "rare");
    if (field->ordered)
        cJSON_AddTrueToObject(json, "ordered");
    if (field->clearable)
        cJSON_AddTrueToObject(json, "clearable");
}

static cJSON *properties_of(const sicp_exposure *exposure)
{
    cJSON *properties = describe_exposure(exposure);
    for (cJSON *json = properties->child; json; json = json->next) {
        const sicp_exposed *exposed = sicp_exposure_find(exposure, json->string);
        char *label = discovery_name(exposed->field);
        json_add_text(json, "label", label);
        json_add_text(json, "category", category_of(exposed));
        add_hints(json, exposed->field);
        free(label);
    }
    return properties;
}

/* Covers all that properties_of is made from, at a small part of its cost. */
static void add_revision(cJSON *json, const sicp_exposure *exposure)
{
    uint64_t hash = 0;
    char text[96];
    for (const sicp_exposed *at = exposure->items; at < exposure->items + exposure->count; at++) {
        snprintf(text, sizeof text, "%d %d %d%d%d %d %d %d %d %d", (int)at->field->type, (int)at->field->form,
                 at->field->rare, at->field->ordered, at->field->clearable, at->readable, at->writable, at->low,
                 at->high, at->step);
        hash = hash_text(hash_text(hash, at->field->property), text);
        hash = hash_text(hash, at->field->label ? at->field->label : "");
        hash = hash_text(hash, at->field->unit ? at->field->unit : "");
        for (size_t i = 0; i < at->option_count; i++)
            hash = hash_text(hash, at->options[i]);
    }
    snprintf(text, sizeof text, "%016" PRIx64, hash);
    json_add_text(json, "revision", text);
}

static void add_problem(cJSON *json, const config *settings, const device *display)
{
    const display_view *view = &display->view;
    bool unknown = view->identified && !display->config->dialect &&
                   strcmp(view->state.dialect->name, sicp_catalog_generic(settings->catalog)->name) == 0;
    if (!*view->fault && !unknown) {
        cJSON_AddNullToObject(json, "problem");
        return;
    }
    cJSON *problem = cJSON_AddObjectToObject(json, "problem");
    json_add_text(problem, "kind", *view->fault ? "silent" : "unknown_dialect");
    json_add_text(problem, "message",
                  *view->fault ? view->fault
                               : "no dialect fits this display, so only what all dialects share is offered; choose a "
                                 "dialect, or send us its report");
}

static void add_layout(cJSON *json, const group_config *group)
{
    if (!group->columns) {
        cJSON_AddNullToObject(json, "layout");
        return;
    }
    cJSON *layout = cJSON_AddObjectToObject(json, "layout");
    cJSON_AddNumberToObject(layout, "columns", group->columns);
    cJSON_AddNumberToObject(layout, "rows", group->rows);
}

static void add_saved_settings(cJSON *json, const config *settings, const device *display)
{
    for (size_t i = 0; display->config->added && i < settings->added_count; i++) {
        if (strcmp(settings->added[i].key, display->key) == 0) {
            cJSON_AddRawToObject(json, "settings", settings->added[i].json);
            return;
        }
    }
    cJSON_AddNullToObject(json, "settings");
}

static char *print(const config *settings, const device *subject, bool detailed)
{
    snapshot now = snapshot_new(subject);
    cJSON *json = cJSON_CreateObject();
    json_add_text(json, "key", subject->key);
    json_add_identity(json, subject, &now);
    if (subject->group) {
        add_layout(json, subject->group);
    } else {
        cJSON_AddBoolToObject(json, "editable", subject->config->added);
        add_problem(json, settings, subject);
    }
    cJSON_AddBoolToObject(json, "online", now.online);
    add_revision(json, &now.exposure);
    cJSON_AddItemToObject(json, "state", json_state(&now));
    if (detailed)
        cJSON_AddItemToObject(json, "properties", properties_of(&now.exposure));
    if (detailed && !subject->group)
        add_saved_settings(json, settings, subject);
    char *text = json_finish(json);
    snapshot_free(&now);
    return text;
}

char *device_json_summary(const config *settings, const device *subject)
{
    return print(settings, subject, false);
}

char *device_json_detail(const config *settings, const device *subject)
{
    return print(settings, subject, true);
}
