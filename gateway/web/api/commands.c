#include "gateway/web/api/commands.h"

#include "gateway/json/command.h"
#include "gateway/json/value.h"

#include <stdlib.h>

typedef struct {
    web_face *web;
    http_call *call;
    unsigned status;
    cJSON *properties; /* as they were asked for */
    cJSON *results;    /* as they came */
} waiting_command;

static cJSON *in_order(const cJSON *properties, cJSON *results)
{
    cJSON *ordered = cJSON_CreateArray();
    for (const cJSON *asked = properties->child; asked; asked = asked->next) {
        cJSON *result = results->child;
        while (result && !sicp_same_name(json_get_text(result, "property"), asked->valuestring))
            result = result->next;
        if (result)
            cJSON_AddItemToArray(ordered, cJSON_DetachItemViaPointer(results, result));
    }
    while (results->child)
        cJSON_AddItemToArray(ordered, cJSON_DetachItemViaPointer(results, results->child));
    return ordered;
}

static void on_result(void *context, const command_result *result, bool last)
{
    waiting_command *self = context;
    cJSON_AddItemToArray(self->results, json_result(result));
    if (!last)
        return;
    self->web->waiting_commands--;
    http_answer_json(self->call, self->status, in_order(self->properties, self->results));
    cJSON_Delete(self->properties);
    cJSON_Delete(self->results);
    free(self);
}

static void submit(web_face *web, http_call *call, const device *target)
{
    if (web->waiting_commands == COMMANDS_WAITING_MAX) {
        http_refuse(call, HTTP_TOO_MANY, "%d commands are waiting for their displays already", COMMANDS_WAITING_MAX);
        return;
    }
    command asked;
    sicp_error error;
    bool readable = json_read_command(NULL, call->body, call->body_length, &asked, &error);
    waiting_command *waiting = sicp_alloc(1, sizeof *waiting);
    *waiting =
        (waiting_command){web, call, readable ? HTTP_OK : HTTP_INVALID, cJSON_CreateArray(), cJSON_CreateArray()};
    for (const request *each = asked.requests.first; each; each = each->next)
        cJSON_AddItemToArray(waiting->properties, cJSON_CreateString(each->property));
    web->waiting_commands++;
    command_sender sender = {on_result, waiting};
    if (readable)
        fleet_submit(web->model, target, &asked, &sender);
    else
        fleet_refuse(web->model, target->key, &asked, RESULT_INVALID_VALUE, error.message, &sender);
    command_free(&asked);
}

static void set(web_face *web, http_call *call, bool group)
{
    fleet_lock(web->model);
    const device *target = group ? web_find_group(web, call) : web_find_display(web, call);
    if (target)
        submit(web, call, target);
    fleet_unlock(web->model);
}

void commands_set_display(web_face *web, http_call *call)
{
    set(web, call, false);
}

void commands_set_group(web_face *web, http_call *call)
{
    set(web, call, true);
}

void commands_refresh_display(web_face *web, http_call *call)
{
    fleet_lock(web->model);
    const device *target = web_find_display(web, call);
    if (target) {
        fleet_refresh(web->model, target);
        http_answer_nothing(call);
    }
    fleet_unlock(web->model);
}
