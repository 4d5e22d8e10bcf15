#include "gateway/json/command.h"

#include "gateway/json/value.h"

#include <ctype.h>
#include <stdlib.h>
#include <string.h>

static const char *const example =
    "send an object such as {\"power\":\"ON\",\"volume\":20}, or a plain value to set/PROPERTY";

/* Returns NULL if the bytes are no text. A byte-order mark is dropped, and line breaks become spaces. */
static char *as_text(const char *bytes, size_t length)
{
    size_t mark = length >= 3 && memcmp(bytes, "\xEF\xBB\xBF", 3) == 0 ? 3 : 0;
    char *text = sicp_alloc(length + 1, 1);
    for (size_t i = mark; i < length; i++)
        text[i - mark] = (char)(isspace((unsigned char)bytes[i]) ? ' ' : bytes[i]);
    if (strlen(text) == length - mark && sicp_is_printable(text))
        return text;
    free(text);
    return NULL;
}

static bool take_transaction(cJSON *json, command *parsed, sicp_error *error)
{
    cJSON *transaction = cJSON_DetachItemFromObject(json, "transaction");
    char *text = transaction ? json_finish(transaction) : NULL;
    if (!text || strlen(text) <= COMMAND_TRANSACTION_MAX) {
        parsed->transaction = text;
        return true;
    }
    free(text);
    return sicp_fail(error, "transaction is longer than %d bytes", COMMAND_TRANSACTION_MAX);
}

static bool take_properties(cJSON *json, command *parsed, sicp_error *error)
{
    if (!cJSON_IsObject(json))
        return sicp_fail(error, "the payload is no JSON object; %s", example);
    if (!take_transaction(json, parsed, error))
        return false;
    if (!json->child)
        return sicp_fail(error, "the payload names no property; %s", example);
    if (cJSON_GetArraySize(json) > COMMAND_PROPERTIES_MAX)
        return sicp_fail(error, "the payload names more than %d properties", COMMAND_PROPERTIES_MAX);

    for (const cJSON *item = json->child; item; item = item->next) {
        char *printed = cJSON_IsString(item) ? NULL : sicp_require(cJSON_PrintUnformatted(item));
        request_list_add(&parsed->requests, request_new(item->string, printed ? printed : item->valuestring));
        free(printed);
    }
    return true;
}

static bool parse_object(const char *text, command *parsed, sicp_error *error)
{
    cJSON *json = json_parse(text, error);
    bool taken = json ? take_properties(json, parsed, error) : sicp_fail(error, "%s; %s", error->message, example);
    cJSON_Delete(json);
    return taken;
}

bool json_read_command(const char *property, const char *bytes, size_t length, command *parsed, sicp_error *error)
{
    *parsed = (command){.property = property};
    if (length > COMMAND_BYTES_MAX)
        return sicp_fail(error, "the payload has %zu bytes; the limit is %d KiB", length, COMMAND_BYTES_MAX / 1024);
    char *text = as_text(bytes, length);
    if (!text)
        return sicp_fail(error, "the payload is not UTF-8 text, or holds control characters");
    if (property)
        request_list_add(&parsed->requests, request_new(property, text));
    bool taken = property || parse_object(text, parsed, error);
    free(text);
    return taken;
}

cJSON *json_result(const command_result *result)
{
    cJSON *json = cJSON_CreateObject();
    json_add_text(json, "property", result->property);
    json_add_text(json, "status", result_is_error(result->code) ? "error" : result_name(result->code));
    if (result->value)
        cJSON_AddItemToObject(json, "value", json_value(result->value_type, result->value));
    if (result_is_error(result->code)) {
        json_add_text(json, "error", result_name(result->code));
        json_add_text(json, "message", result->message);
    }
    if (result->failed)
        cJSON_AddItemToObject(json, "failed", cJSON_CreateStringArray(result->failed, (int)result->failed_count));
    if (result->transaction)
        cJSON_AddRawToObject(json, "transaction", result->transaction);
    return json;
}
