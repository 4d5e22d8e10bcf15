/* Gathers the outcomes of the requests that one property of a command became, and queues its one result. */
#include "gateway/bridge/json.h"
#include "gateway/bridge/site.h"

#include <stdlib.h>
#include <string.h>

struct ticket {
    size_t holders;
    char *key;
    bool for_group;
    char *property;
    char *transaction;

    result_code result; /* the first error; else superseded if any was; else ok */
    sicp_text why;
    cJSON *failed; /* a group's members */
    char *value;
    sicp_type value_type;
    bool values_differ;
};

static bool is_error(result_code result)
{
    return result > RESULT_SUPERSEDED;
}

static void name_property(ticket *claim, const char *property)
{
    free(claim->property);
    claim->property = sicp_format("%.64s", property);
    sicp_make_printable(claim->property);
}

ticket *ticket_open(const char *key, bool for_group, const char *property, const char *transaction)
{
    ticket *claim = sicp_alloc(1, sizeof *claim);
    *claim = (ticket){.holders = 1, .key = sicp_copy(key), .for_group = for_group};
    if (property)
        name_property(claim, property);
    claim->transaction = transaction ? sicp_copy(transaction) : NULL;
    claim->failed = for_group ? cJSON_CreateArray() : NULL;
    return claim;
}

void ticket_attach(ticket *claim, request *pending)
{
    pending->origin = claim;
    claim->holders++;
}

static bool has_failed(const ticket *claim, const char *member)
{
    const cJSON *item = NULL;
    cJSON_ArrayForEach(item, claim->failed)
    {
        if (strcmp(item->valuestring, member) == 0)
            return true;
    }
    return false;
}

void ticket_fail(ticket *claim, const char *member, result_code result, const char *why)
{
    bool named = claim->for_group && member;
    if (!is_error(claim->result)) {
        claim->result = result;
        sicp_text_add(&claim->why, "%s%s%s", named ? member : "", named ? ": " : "", why);
    }
    if (named && !has_failed(claim, member))
        cJSON_AddItemToArray(claim->failed, cJSON_CreateString(member));
}

static char *result_json(ticket *claim)
{
    cJSON *json = cJSON_CreateObject();
    json_add_text(json, "property", claim->property);
    json_add_text(json, "status", is_error(claim->result) ? "error" : result_name(claim->result));
    if (claim->result == RESULT_OK && claim->value && !claim->values_differ)
        cJSON_AddItemToObject(json, "value", json_value(claim->value_type, claim->value));
    if (is_error(claim->result)) {
        int others = cJSON_GetArraySize(claim->failed) - 1;
        if (others > 0)
            sicp_text_add(&claim->why, " (and %d more failed)", others);
        json_add_text(json, "error", result_name(claim->result));
        json_add_text(json, "message", sicp_text_get(&claim->why));
        if (claim->failed)
            cJSON_AddItemReferenceToObject(json, "failed", claim->failed);
    }
    if (claim->transaction)
        cJSON_AddRawToObject(json, "transaction", claim->transaction);
    return json_finish(json);
}

static void queue_result(site *s, ticket *claim)
{
    message *result = message_new(site_topic(s, claim->key, "result"), result_json(claim), false);
    result->key = claim->key;
    log_line(is_error(claim->result) ? LOG_LEVEL_INFO : LOG_LEVEL_DEBUG, "%s: %s", claim->key, result->payload);
    message_list_add(&s->results, result);
    if (s->results.count <= RESULTS_WAITING_MAX)
        return;
    message_free(message_list_take(&s->results));
    if (s->results_dropped++ == 0)
        log_warning("more than %d results are waiting for the broker; the oldest are only counted, in bridge/health",
                    RESULTS_WAITING_MAX);
}

void ticket_close(site *s, ticket *claim)
{
    if (--claim->holders)
        return;
    queue_result(s, claim);
    cJSON_Delete(claim->failed);
    sicp_text_free(&claim->why);
    free(claim->property);
    free(claim->transaction);
    free(claim->value);
    free(claim);
}

static void note_value(ticket *claim, const request *pending)
{
    if (!pending->answer || !sicp_same_name(claim->property, pending->property))
        return;
    if (claim->value) {
        claim->values_differ |= strcmp(claim->value, pending->answer) != 0;
        return;
    }
    claim->value = sicp_copy(pending->answer);
    claim->value_type = pending->answer_type;
}

void results_take(site *s, const station *from, request_list *concluded)
{
    for (request *pending = NULL; (pending = request_list_take(concluded, NULL)); request_free(pending)) {
        ticket *claim = pending->origin;
        if (sicp_same_name(claim->property, pending->property))
            name_property(claim, pending->property);
        /* A property of other displays is no slip of the pen. */
        if (pending->result == RESULT_UNKNOWN_PROPERTY &&
            sicp_catalog_knows(from->origin->settings->catalog, pending->property))
            pending->result = RESULT_UNSUPPORTED;

        if (is_error(pending->result))
            ticket_fail(claim, from->link->displays[pending->display]->key, pending->result, pending->answer);
        else if (pending->result == RESULT_OK)
            note_value(claim, pending);
        else if (claim->result == RESULT_OK)
            claim->result = RESULT_SUPERSEDED;
        ticket_close(s, claim);
    }
}
