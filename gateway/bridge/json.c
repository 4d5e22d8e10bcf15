#include "gateway/bridge/json.h"

cJSON *json_value(sicp_type type, const char *text)
{
    if (!text)
        return cJSON_CreateNull();
    return type == SICP_TYPE_NUMBER || type == SICP_TYPE_SCHEDULE ? cJSON_CreateRaw(text) : cJSON_CreateString(text);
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
