#include "gateway/bridge/payload.h"

#include "gateway/bridge/json.h"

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

static bool take_transaction(cJSON *json, parsed_payload *parsed, sicp_error *error)
{
    cJSON *transaction = cJSON_DetachItemFromObject(json, "transaction");
    char *text = transaction ? json_finish(transaction) : NULL;
    if (!text || strlen(text) <= PAYLOAD_TRANSACTION_MAX) {
        parsed->transaction = text;
        return true;
    }
    free(text);
    return sicp_fail(error, "transaction is longer than %d bytes", PAYLOAD_TRANSACTION_MAX);
}

static bool take_properties(cJSON *json, parsed_payload *parsed, sicp_error *error)
{
    if (!cJSON_IsObject(json))
        return sicp_fail(error, "the payload is no JSON object; %s", example);
    if (!take_transaction(json, parsed, error))
        return false;
    if (!json->child)
        return sicp_fail(error, "the payload names no property; %s", example);
    if (cJSON_GetArraySize(json) > PAYLOAD_PROPERTIES_MAX)
        return sicp_fail(error, "the payload names more than %d properties", PAYLOAD_PROPERTIES_MAX);

    for (const cJSON *item = json->child; item; item = item->next) {
        char *printed = cJSON_IsString(item) ? NULL : sicp_require(cJSON_PrintUnformatted(item));
        request_list_add(&parsed->requests, request_new(item->string, printed ? printed : item->valuestring));
        free(printed);
    }
    return true;
}

static bool parse_object(const char *text, parsed_payload *parsed, sicp_error *error)
{
    cJSON *json = json_parse(text, error);
    bool taken = json ? take_properties(json, parsed, error) : sicp_fail(error, "%s; %s", error->message, example);
    cJSON_Delete(json);
    return taken;
}

bool payload_parse(const char *property, const char *bytes, size_t length, parsed_payload *parsed, sicp_error *error)
{
    *parsed = (parsed_payload){0};
    if (length > PAYLOAD_BYTES_MAX)
        return sicp_fail(error, "the payload has %zu bytes; the limit is %d KiB", length, PAYLOAD_BYTES_MAX / 1024);
    char *text = as_text(bytes, length);
    if (!text)
        return sicp_fail(error, "the payload is not UTF-8 text, or holds control characters");
    if (property)
        request_list_add(&parsed->requests, request_new(property, text));
    bool taken = property || parse_object(text, parsed, error);
    free(text);
    return taken;
}

void payload_free(parsed_payload *parsed)
{
    while (parsed->requests.first)
        request_free(request_list_take(&parsed->requests, NULL));
    free(parsed->transaction);
}
