#include "gateway/web/setup/members.h"

#include <string.h>

static bool holds_texts(const cJSON *value)
{
    for (const cJSON *item = value->child; item; item = item->next) {
        if (!cJSON_IsString(item))
            return false;
    }
    return cJSON_IsArray(value) || cJSON_IsObject(value);
}

static bool check_type(const cJSON *value, member_type type, sicp_error *error)
{
    if (type == MEMBER_TEXT)
        return cJSON_IsString(value) || sicp_fail(error, "%s must be a string", value->string);
    if (type == MEMBER_INTEGER)
        return (cJSON_IsNumber(value) && value->valuedouble == value->valueint) ||
               sicp_fail(error, "%s must be a whole number", value->string);
    return holds_texts(value) || sicp_fail(error, "%s must be a list or a map of strings", value->string);
}

static bool check_member(const cJSON *object, const cJSON *member, const member_rule *rules, size_t count,
                         sicp_error *error)
{
    if (cJSON_GetObjectItemCaseSensitive(object, member->string) != member)
        return sicp_fail(error, "\"%.64s\" is given twice", member->string);
    for (const member_rule *rule = rules; rule < rules + count; rule++) {
        if (strcmp(rule->name, member->string) == 0)
            return cJSON_IsNull(member) || check_type(member, rule->type, error);
    }
    sicp_text known = {0};
    for (size_t i = 0; i < count; i++)
        sicp_text_join(&known, ", ", rules[i].name);
    sicp_fail(error, "\"%.64s\" cannot be set here; these can: %s", member->string, sicp_text_get(&known));
    sicp_text_free(&known);
    return false;
}

bool members_check(cJSON *object, const member_rule *rules, size_t count, sicp_error *error)
{
    for (const cJSON *member = object->child; member; member = member->next) {
        if (!check_member(object, member, rules, count, error))
            return false;
    }
    for (const member_rule *rule = rules; rule < rules + count; rule++) {
        if (cJSON_IsNull(cJSON_GetObjectItemCaseSensitive(object, rule->name)))
            cJSON_DeleteItemFromObjectCaseSensitive(object, rule->name);
        if (rule->required && !cJSON_GetObjectItemCaseSensitive(object, rule->name))
            return sicp_fail(error, "%s is missing", rule->name);
    }
    return true;
}
