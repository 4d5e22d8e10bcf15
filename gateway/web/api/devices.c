#include "gateway/web/api/devices.h"

#include "gateway/web/api/device_json.h"

static void list(web_face *web, http_call *call, bool groups)
{
    device_cache_update(web->devices);
    sicp_text items = {0};
    sicp_text_add(&items, "[");
    for (size_t i = 0; i < device_cache_count(web->devices); i++) {
        const cached_device *item = device_cache_at(web->devices, i);
        if (item->json && item->is_group == groups)
            sicp_text_add(&items, "%s%s", items.length > 1 ? "," : "", item->json);
    }
    sicp_text_add(&items, "]");
    http_answer_json_text(call, HTTP_OK, sicp_text_take(&items));
}

void devices_list_displays(web_face *web, http_call *call)
{
    list(web, call, false);
}

void devices_list_groups(web_face *web, http_call *call)
{
    list(web, call, true);
}

static void get(web_face *web, http_call *call, bool group)
{
    fleet_lock(web->model);
    const device *found = group ? web_find_group(web, call) : web_find_display(web, call);
    if (found)
        http_answer_json_text(call, HTTP_OK, device_json_detail(fleet_settings(web->model), found));
    fleet_unlock(web->model);
}

void devices_get_display(web_face *web, http_call *call)
{
    get(web, call, false);
}

void devices_get_group(web_face *web, http_call *call)
{
    get(web, call, true);
}

void devices_get_history(web_face *web, http_call *call)
{
    fleet_lock(web->model);
    const device *display = web_find_display(web, call);
    cJSON *json = display ? history_json(web->history, display) : NULL;
    fleet_unlock(web->model);
    if (json)
        http_answer_json(call, HTTP_OK, json);
}
