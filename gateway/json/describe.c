#include "gateway/json/describe.h"

static cJSON *describe_property(const sicp_exposed *exposed)
{
    cJSON *json = cJSON_CreateObject();
    cJSON_AddStringToObject(json, "type", sicp_type_name(exposed->field->type));
    cJSON_AddStringToObject(json, "access", !exposed->writable ? "read" : exposed->readable ? "read_write" : "write");
    if (exposed->field->type == SICP_TYPE_NUMBER || exposed->field->type == SICP_TYPE_NAMED_NUMBER) {
        cJSON_AddNumberToObject(json, "min", exposed->low);
        cJSON_AddNumberToObject(json, "max", exposed->high);
        if (exposed->step != 1)
            cJSON_AddNumberToObject(json, "step", exposed->step);
    }
    if (exposed->field->unit)
        cJSON_AddStringToObject(json, "unit", exposed->field->unit);
    if (exposed->option_count)
        cJSON_AddItemToObject(json, "options", cJSON_CreateStringArray(exposed->options, (int)exposed->option_count));
    return json;
}

cJSON *describe_exposure(const sicp_exposure *exposure)
{
    cJSON *json = cJSON_CreateObject();
    for (const sicp_exposed *at = exposure->items; at < exposure->items + exposure->count; at++) {
        if (sicp_field_is_listed(at->field))
            cJSON_AddItemToObject(json, at->field->property, describe_property(at));
    }
    return json;
}
