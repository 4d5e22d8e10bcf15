#include "gateway/json/value.h"

#include <string.h>

cJSON *json_value(sicp_type type, const char *text)
{
    if (!text)
        return cJSON_CreateNull();
    return sicp_value_text_is_json(type, text) ? cJSON_CreateRaw(text) : cJSON_CreateString(text);
}

void json_add_text(cJSON *object, const char *key, const char *text)
{
    cJSON_AddItemToObject(object, key, json_value(SICP_TYPE_TEXT, text));
}

const char *json_get_text(const cJSON *object, const char *key)
{
    return cJSON_GetStringValue(cJSON_GetObjectItemCaseSensitive(object, key));
}

char *json_finish(cJSON *root)
{
    char *text = sicp_require(cJSON_PrintUnformatted(root));
    cJSON_Delete(root);
    return text;
}

/* cJSON would nest a thousand deep, and end a string at an escaped NUL without a word. */
static bool is_within_limits(const char *text, sicp_error *error)
{
    int depth = 0;
    bool in_string = false;
    for (const char *c = text; *c; c++) {
        if (strncmp(c, "\\u0000", 6) == 0)
            return sicp_fail(error, "the JSON holds a NUL character");
        if (*c == '\\' && c[1])
            c++;
        else if (*c == '"')
            in_string = !in_string;
        else if (!in_string)
            depth += (*c == '{' || *c == '[') - (*c == '}' || *c == ']');
        if (depth > JSON_DEPTH_MAX)
            return sicp_fail(error, "the JSON is nested more than %d levels deep", JSON_DEPTH_MAX);
    }
    return true;
}

cJSON *json_parse(const char *text, sicp_error *error)
{
    if (!is_within_limits(text, error))
        return NULL;
    const char *end = text;
    cJSON *json = cJSON_ParseWithOpts(text, &end, true);
    if (!json)
        sicp_fail(error, "the JSON is broken at byte %td", end - text + 1);
    return json;
}
