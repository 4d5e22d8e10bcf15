#include "gateway/control/request.h"

#include <stdlib.h>

const char result_in_standby[] = "the display is in standby; turn it on first, or send power ON in the same command";

const char *result_name(result_code code)
{
    static const char *const names[] = {
        [RESULT_OK] = "ok",
        [RESULT_SUPERSEDED] = "superseded",
        [RESULT_INVALID_VALUE] = "invalid_value",
        [RESULT_UNKNOWN_PROPERTY] = "unknown_property",
        [RESULT_READ_ONLY] = "read_only",
        [RESULT_UNSUPPORTED] = "unsupported",
        [RESULT_STANDBY] = "standby",
        [RESULT_REFUSED] = "refused",
        [RESULT_NOT_APPLIED] = "not_applied",
        [RESULT_TIMEOUT] = "timeout",
        [RESULT_UNREACHABLE] = "unreachable",
        [RESULT_QUEUE_FULL] = "queue_full",
    };
    return names[code];
}

request *request_new(const char *property, const char *text)
{
    request *pending = sicp_alloc(1, sizeof *pending);
    pending->property = sicp_copy(property);
    pending->text = sicp_copy(text);
    return pending;
}

void request_free(request *pending)
{
    free(pending->property);
    free(pending->text);
    free(pending->retry);
    free(pending->answer);
    free(pending);
}

void request_conclude(request *pending, result_code result, const char *answer)
{
    free(pending->answer);
    pending->result = result;
    pending->answer = answer ? sicp_copy(answer) : NULL;
}

bool request_check(request *pending, const sicp_state *state, const sicp_sources *sources, sicp_change *change)
{
    sicp_error error;
    result_code result = RESULT_OK;
    change->field = sicp_dialect_require_field(state->dialect, pending->property, &error);
    if (!change->field) {
        result = RESULT_UNKNOWN_PROPERTY;
    } else if (!change->field->writable) {
        result = RESULT_READ_ONLY;
        sicp_fail(&error, "%s can only be read on this display (dialect %s)", change->field->property,
                  state->dialect->name);
    } else if (!sicp_state_parse(state, change->field, sources, pending->text, change, &error)) {
        result = RESULT_INVALID_VALUE;
    }
    if (change->field) {
        free(pending->property);
        pending->property = sicp_copy(change->field->property);
    }
    if (result != RESULT_OK)
        request_conclude(pending, result, error.message);
    return result == RESULT_OK;
}

bool request_is_power(const request *pending)
{
    return sicp_same_name(pending->property, "power");
}

void request_list_order_power(request_list *list, bool is_on)
{
    request_list parts[3] = {0};
    for (request *pending = NULL; (pending = request_list_take(list, NULL));) {
        sicp_value value;
        bool is_power = request_is_power(pending) && sicp_value_parse_switch(pending->text, &value);
        pending->powers_on = is_power && (value.toggle ? !is_on : value.number);
        request_list_add(&parts[pending->powers_on ? 0 : is_power ? 2 : 1], pending);
    }
    for (size_t i = 0; i < SICP_COUNT(parts); i++)
        request_list_move(list, &parts[i]);
}

void request_list_insert(request_list *list, request *previous, request *pending)
{
    request **slot = previous ? &previous->next : &list->first;
    pending->next = *slot;
    *slot = pending;
    if (!pending->next)
        list->last = pending;
    list->count++;
}

void request_list_add(request_list *list, request *pending)
{
    request_list_insert(list, list->last, pending);
}

request *request_list_take(request_list *list, request *previous)
{
    request **slot = previous ? &previous->next : &list->first;
    request *pending = *slot;
    if (!pending)
        return NULL;
    *slot = pending->next;
    if (list->last == pending)
        list->last = previous;
    list->count--;
    pending->next = NULL;
    return pending;
}

void request_list_move(request_list *to, request_list *from)
{
    while (from->first)
        request_list_add(to, request_list_take(from, NULL));
}

void request_list_conclude(request_list *list, result_code result, const char *answer, request_list *concluded)
{
    for (request *pending = list->first; pending; pending = pending->next)
        request_conclude(pending, result, answer);
    request_list_move(concluded, list);
}
