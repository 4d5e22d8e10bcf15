#include "gateway/control/request.h"

#include <stdlib.h>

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
    request *wish = sicp_alloc(1, sizeof *wish);
    wish->property = sicp_copy(property);
    wish->text = sicp_copy(text);
    return wish;
}

void request_free(request *wish)
{
    free(wish->property);
    free(wish->text);
    free(wish->answer);
    free(wish);
}

void request_conclude(request *wish, result_code result, const char *answer)
{
    free(wish->answer);
    wish->result = result;
    wish->answer = answer ? sicp_copy(answer) : NULL;
}

bool request_check(request *wish, const sicp_state *state, const sicp_sources *sources, sicp_change *change)
{
    sicp_error error;
    result_code result = RESULT_OK;
    change->field = sicp_dialect_require_field(state->dialect, wish->property, &error);
    if (!change->field) {
        result = RESULT_UNKNOWN_PROPERTY;
    } else if (!change->field->writable) {
        result = RESULT_READ_ONLY;
        sicp_fail(&error, "%s can only be read on this display (dialect %s)", change->field->property,
                  state->dialect->name);
    } else if (!sicp_value_parse(change->field, sources, wish->text, &change->value, &error)) {
        result = RESULT_INVALID_VALUE;
    }
    if (change->field) {
        free(wish->property);
        wish->property = sicp_copy(change->field->property);
    }
    if (result != RESULT_OK)
        request_conclude(wish, result, error.message);
    return result == RESULT_OK;
}

bool request_is_power(const request *wish)
{
    return sicp_same_name(wish->property, "power");
}

void request_list_order_power(request_list *list, bool is_on)
{
    request_list parts[3] = {0};
    for (request *wish = NULL; (wish = request_list_take(list, NULL));) {
        sicp_value value;
        bool is_power = request_is_power(wish) && sicp_value_parse_switch(wish->text, &value);
        wish->powers_on = is_power && (value.toggle ? !is_on : value.number);
        request_list_add(&parts[wish->powers_on ? 0 : is_power ? 2 : 1], wish);
    }
    for (size_t i = 0; i < SICP_COUNT(parts); i++)
        request_list_move(list, &parts[i]);
}

void request_list_insert(request_list *list, request *previous, request *wish)
{
    request **slot = previous ? &previous->next : &list->first;
    wish->next = *slot;
    *slot = wish;
    if (!wish->next)
        list->last = wish;
    list->count++;
}

void request_list_add(request_list *list, request *wish)
{
    request_list_insert(list, list->last, wish);
}

request *request_list_take(request_list *list, request *previous)
{
    request **slot = previous ? &previous->next : &list->first;
    request *wish = *slot;
    if (!wish)
        return NULL;
    *slot = wish->next;
    if (list->last == wish)
        list->last = previous;
    list->count--;
    wish->next = NULL;
    return wish;
}

void request_list_move(request_list *to, request_list *from)
{
    while (from->first)
        request_list_add(to, request_list_take(from, NULL));
}

void request_list_conclude(request_list *list, result_code result, const char *answer, request_list *concluded)
{
    for (request *wish = list->first; wish; wish = wish->next)
        request_conclude(wish, result, answer);
    request_list_move(concluded, list);
}
