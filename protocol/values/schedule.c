#include "protocol/values/schedule.h"

#include <ctype.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

enum {
    AT_ENABLED,
    AT_ON,
    AT_OFF = 3,
    AT_SOURCE = 5,
    AT_DAYS, /* bit 0 weekly, bit 1 Monday … bit 7 Sunday */
    AT_TAG,
};

enum {
    NO_HOUR = 24,
    NO_MINUTE = 60,
    WEEKLY = 0x01,
    TAG_MAX = 7,
};

static const char *const day_names[] = {"monday", "tuesday", "wednesday", "thursday", "friday", "saturday", "sunday"};

static void give(sicp_value *value, size_t at, uint8_t bits, int byte)
{
    value->schedule[at] = (uint8_t)((value->schedule[at] & ~bits) | (byte & bits));
    value->given[at] |= bits;
}

static bool parse_flag(const sicp_node *node, size_t at, uint8_t bits, sicp_value *value, sicp_error *error)
{
    bool flag = false;
    if (!sicp_node_bool(node, &flag, error))
        return false;
    if (node)
        give(value, at, bits, flag);
    return true;
}

static bool parse_time(const sicp_node *node, size_t at, sicp_value *value, sicp_error *error)
{
    long hour = NO_HOUR;
    long minute = NO_MINUTE;
    if (!node)
        return true;
    if (node->kind != SICP_NODE_EMPTY) {
        size_t digits = strspn(node->text, "0123456789");
        const char *rest = node->text + digits;
        bool shaped = digits >= 1 && digits <= 2 && rest[0] == ':' && strspn(rest + 1, "0123456789") == 2 &&
                      (!rest[3] || strcmp(rest + 3, ":00") == 0);
        if (shaped) {
            hour = strtol(node->text, NULL, 10);
            minute = strtol(rest + 1, NULL, 10);
        }
        if (hour >= NO_HOUR || minute >= NO_MINUTE)
            return sicp_node_fail(node, error, "%s must be a time from 00:00 to 23:59, or null, not \"%s\"", node->key,
                                  node->text);
    }
    give(value, at, 0xFF, (int)hour);
    give(value, at + 1, 0xFF, (int)minute);
    return true;
}

static bool parse_source(const sicp_field *field, const sicp_sources *sources, const sicp_node *node, sicp_value *value,
                         sicp_error *error)
{
    if (!node)
        return true;
    int code = 0;
    if (node->kind != SICP_NODE_EMPTY) {
        int index = sicp_option_parse(field, sources, node->text, error);
        if (index < 0)
            return sicp_node_fail(node, error, "%s", error->message);
        code = field->options[index].report.bytes[0];
    }
    give(value, AT_SOURCE, 0xFF, code);
    return true;
}

/* Days repeat every week unless `weekly` says otherwise. */
static bool parse_days(const sicp_node *node, sicp_value *value, sicp_error *error)
{
    size_t count = 0;
    const sicp_node *items = sicp_node_items(node, &count);
    int bits = count ? WEEKLY : 0;
    for (size_t i = 0; i < count; i++) {
        size_t length = strlen(items[i].text);
        size_t day = 0;
        while (day < SICP_COUNT(day_names) && (length < 3 || strncasecmp(items[i].text, day_names[day], length) != 0))
            day++;
        if (day == SICP_COUNT(day_names))
            return sicp_node_fail(node, error, "days must be a list of mon, tue, wed, thu, fri, sat, sun, not \"%s\"",
                                  items[i].text);
        bits |= 2 << day;
    }
    if (node)
        give(value, AT_DAYS, 0xFF, bits);
    return true;
}

static bool parse_tag(const sicp_field *field, const sicp_node *node, sicp_value *value, sicp_error *error)
{
    int tag = 0;
    if (!node)
        return true;
    if (node->kind != SICP_NODE_EMPTY && !sicp_node_int(node, 0, TAG_MAX, &tag, error))
        return false;
    if (field->report_size > AT_TAG)
        give(value, AT_TAG, 0xFF, tag);
    else if (tag)
        return sicp_node_fail(node, error, "this display's schedules have no tag");
    return true;
}

static bool parse_keys(const sicp_field *field, const sicp_sources *sources, const sicp_node *root, sicp_value *value,
                       sicp_error *error)
{
    static const char *const keys[] = {"enabled", "on", "off", "source", "days", "weekly", "tag", NULL};
    return sicp_node_expect_keys(root, keys, error) &&
           parse_flag(sicp_node_get(root, "enabled"), AT_ENABLED, 0xFF, value, error) &&
           parse_time(sicp_node_get(root, "on"), AT_ON, value, error) &&
           parse_time(sicp_node_get(root, "off"), AT_OFF, value, error) &&
           parse_source(field, sources, sicp_node_get(root, "source"), value, error) &&
           parse_days(sicp_node_get(root, "days"), value, error) &&
           parse_flag(sicp_node_get(root, "weekly"), AT_DAYS, WEEKLY, value, error) &&
           parse_tag(field, sicp_node_get(root, "tag"), value, error);
}

/* JSON is YAML, but for the tabs that may indent it. */
bool sicp_schedule_parse(const sicp_field *field, const sicp_sources *sources, const char *text, sicp_value *value,
                         sicp_error *error)
{
    sicp_arena arena = {0};
    char *yaml = sicp_arena_copy(&arena, text);
    for (char *c = yaml; *c; c++)
        *c = isspace((unsigned char)*c) ? ' ' : *c;
    const sicp_node *root = sicp_document_parse(&arena, field->property, yaml, strlen(yaml), error);
    bool parsed = false;
    if (!root || root->kind != SICP_NODE_MAP || root->count == 0) {
        sicp_fail(error,
                  "%s must be JSON such as "
                  "{\"enabled\":true,\"on\":\"06:30\",\"off\":\"22:00\",\"source\":\"%s\",\"days\":[\"mon\",\"fri\"]}",
                  field->property, sicp_option_name(field, sources, 0));
    } else if (!(parsed = parse_keys(field, sources, root, value, error))) {
        /* The text is one line, so its number says nothing. */
        sicp_fail(error, "%s%s", field->property, error->message + strcspn(error->message, " ") - 1);
    }
    sicp_arena_free(&arena);
    return parsed;
}

static int source_index(const sicp_field *field, const uint8_t schedule[SICP_SCHEDULE_SIZE])
{
    for (int i = 0; i < (int)field->option_count; i++) {
        if (field->options[i].report.bytes[0] == schedule[AT_SOURCE])
            return i;
    }
    return -1;
}

static void add_time(sicp_text *json, const char *key, const uint8_t *time)
{
    if (time[0] == NO_HOUR || time[1] == NO_MINUTE)
        sicp_text_add(json, ",\"%s\":null", key);
    else
        sicp_text_add(json, ",\"%s\":\"%02d:%02d\"", key, time[0], time[1]);
}

/* Names are printable, so two characters are all that need escaping. */
static void add_source(sicp_text *json, const char *name)
{
    sicp_text_add(json, ",\"source\":%s", name ? "\"" : "null");
    for (const char *c = name; c && *c; c++)
        sicp_text_add(json, "%s%c", *c == '"' || *c == '\\' ? "\\" : "", *c);
    sicp_text_add(json, "%s", name ? "\"" : "");
}

void sicp_schedule_format(const sicp_field *field, const sicp_sources *sources, const sicp_value *value,
                          char text[SICP_VALUE_TEXT_MAX])
{
    const uint8_t *schedule = value->schedule;
    int source = source_index(field, schedule);
    sicp_text json = {0};
    sicp_text_add(&json, "{\"enabled\":%s", schedule[AT_ENABLED] ? "true" : "false");
    add_time(&json, "on", &schedule[AT_ON]);
    add_time(&json, "off", &schedule[AT_OFF]);
    add_source(&json, source < 0 ? NULL : sicp_option_name(field, sources, source));
    sicp_text_add(&json, ",\"days\":[");
    for (size_t day = 0, listed = 0; day < SICP_COUNT(day_names); day++) {
        if (schedule[AT_DAYS] & 2 << day)
            sicp_text_add(&json, "%s\"%.3s\"", listed++ ? "," : "", day_names[day]);
    }
    sicp_text_add(&json, "],\"weekly\":%s", schedule[AT_DAYS] & WEEKLY ? "true" : "false");
    if (schedule[AT_TAG])
        sicp_text_add(&json, ",\"tag\":%d}", schedule[AT_TAG]);
    else
        sicp_text_add(&json, ",\"tag\":null}");
    snprintf(text, SICP_VALUE_TEXT_MAX, "%s", sicp_text_get(&json));
    sicp_text_free(&json);
}

bool sicp_schedule_is_valid(const sicp_field *field, const uint8_t schedule[SICP_SCHEDULE_SIZE])
{
    return schedule[AT_ENABLED] <= 1 && schedule[AT_ON] <= NO_HOUR && schedule[AT_ON + 1] <= NO_MINUTE &&
           schedule[AT_OFF] <= NO_HOUR && schedule[AT_OFF + 1] <= NO_MINUTE && schedule[AT_TAG] <= TAG_MAX &&
           (schedule[AT_SOURCE] == 0 || source_index(field, schedule) >= 0);
}

bool sicp_schedule_check(const sicp_field *field, const uint8_t schedule[SICP_SCHEDULE_SIZE], sicp_error *error)
{
    int source = source_index(field, schedule);
    if (source < 0 || !field->options[source].needs_tag || schedule[AT_TAG])
        return true;
    return sicp_fail(error, "%s: the source %s needs a \"tag\" from 1 to %d, its playlist or URL number",
                     field->property, field->options[source].name, TAG_MAX);
}

void sicp_schedule_ignore_unused(const sicp_field *field, sicp_value *value)
{
    int source = source_index(field, value->schedule);
    if (value->given[AT_SOURCE] && (source < 0 || !field->options[source].needs_tag) && !value->schedule[AT_TAG])
        value->given[AT_TAG] = 0;
}
