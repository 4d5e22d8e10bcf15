#include "gateway/web/api/session.h"

#include "gateway/json/value.h"

static void answer(void *context, http_call *call)
{
    const web_face *web = context;
    cJSON *json = cJSON_CreateObject();
    cJSON_AddBoolToObject(json, "login_required", guard_requires_login(web->guard));
    cJSON_AddBoolToObject(json, "logged_in", call->logged_in);
    http_answer_json(call, HTTP_OK, json);
}

void session_get(web_face *web, http_call *call)
{
    answer(web, call);
}

void session_log_in(web_face *web, http_call *call)
{
    cJSON *json = web_read_object(call);
    if (!json)
        return;
    const char *token = json_get_text(json, "token");
    if (token)
        guard_log_in(web->guard, call, token, answer);
    else
        http_refuse(call, HTTP_INVALID, "send the token as {\"token\":\"…\"}");
    cJSON_Delete(json);
}

void session_log_out(web_face *web, http_call *call)
{
    guard_log_out(web->guard, call);
    events_wake_all(web->events);
    answer(web, call);
}
