#include "gateway/web/face.h"

#include "gateway/json/value.h"

#include <string.h>

cJSON *web_read_object(http_call *call)
{
    sicp_error error = {"it is no object"};
    cJSON *json = strlen(call->body) == call->body_length ? json_parse(call->body, &error) : NULL;
    if (cJSON_IsObject(json))
        return json;
    cJSON_Delete(json);
    http_refuse(call, HTTP_INVALID, "the body must be a JSON object: %s", error.message);
    return NULL;
}

static const device *find(const web_face *web, http_call *call, bool group)
{
    static const char *const kinds[] = {"display", "group"};
    const device *found = fleet_find(web->model, call->key);
    if (found && (found->group != NULL) == group)
        return found;
    if (found)
        http_refuse(call, HTTP_NOT_FOUND, "\"%s\" is no %s; look under /api/%ss", call->key, kinds[group],
                    kinds[!group]);
    else
        http_refuse(call, HTTP_NOT_FOUND, "there is no %s \"%.100s\"", kinds[group], call->key);
    return NULL;
}

const device *web_find_display(const web_face *web, http_call *call)
{
    return find(web, call, false);
}

const device *web_find_group(const web_face *web, http_call *call)
{
    return find(web, call, true);
}

bool web_reload(web_face *web, config *settings)
{
    web->fleet_is_broken |= !fleet_reload(web->model, settings);
    return !web->fleet_is_broken;
}
