#include "protocol/values/schedule.h"

#include "protocol/values/calendar.h"
#include "protocol/values/field_bytes.h"

#include <ctype.h>
#include <stdio.h>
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
    ENABLED_BITS = 0x0F, /* A set has the page in the other half of the byte, and so have some displays' reports. */
    WEEKLY = 0x01,
};

static const sicp_option days[] = {
    {"mon", "monday", {1, {0x02}}, {1, {0x02}}, false},    {"tue", "tuesday", {1, {0x04}}, {1, {0x04}}, false},
    {"wed", "wednesday", {1, {0x08}}, {1, {0x08}}, false}, {"thu", "thursday", {1, {0x10}}, {1, {0x10}}, false},
    {"fri", "friday", {1, {0x20}}, {1, {0x20}}, false},    {"sat", "saturday", {1, {0x40}}, {1, {0x40}}, false},
    {"sun", "sunday", {1, {0x80}}, {1, {0x80}}, false},
};
static const sicp_option off_and_on[] = {{"OFF", NULL, {1, {0}}, {1, {0}}, false},
                                         {"ON", NULL, {1, {1}}, {1, {1}}, false}};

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
    if (!node)
        return true;
    sicp_value time = {.cleared = node->kind == SICP_NODE_EMPTY};
    if (!time.cleared && !sicp_time_parse(node->text, false, &time.number))
        return sicp_node_fail(node, error, "%s must be a time from 00:00 to 23:59, or null, not \"%s\"", node->key,
                              node->text);
    sicp_time_put(&time, &value->schedule[at]);
    value->given[at] = value->given[at + 1] = 0xFF;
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
        while (day < SICP_COUNT(days) && (length < 3 || strncasecmp(items[i].text, days[day].alias, length) != 0))
            day++;
        if (day == SICP_COUNT(days))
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
    if (node->kind != SICP_NODE_EMPTY && !sicp_node_int(node, 0, field->high, &tag, error))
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
           parse_flag(sicp_node_get(root, "enabled"), AT_ENABLED, ENABLED_BITS, value, error) &&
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
    if (sicp_time_get(time).known)
        sicp_text_add(json, ",\"%s\":\"%02d:%02d\"", key, time[0], time[1]);
    else
        sicp_text_add(json, ",\"%s\":null", key);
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
    for (size_t day = 0, listed = 0; day < SICP_COUNT(days); day++) {
        if (schedule[AT_DAYS] & 2 << day)
            sicp_text_add(&json, "%s\"%s\"", listed++ ? "," : "", days[day].name);
    }
    sicp_text_add(&json, "],\"weekly\":%s", schedule[AT_DAYS] & WEEKLY ? "true" : "false");
    if (schedule[AT_TAG])
        sicp_text_add(&json, ",\"tag\":%d}", schedule[AT_TAG]);
    else
        sicp_text_add(&json, ",\"tag\":null}");
    snprintf(text, SICP_VALUE_TEXT_MAX, "%s", sicp_text_get(&json));
    sicp_text_free(&json);
}

static size_t size_in(const sicp_data *block, const sicp_field *field)
{
    size_t reported = (size_t)(block->length - field->report_at);
    return reported < field->report_size ? reported : field->report_size;
}

static bool is_time(const uint8_t *bytes)
{
    sicp_value time = sicp_time_get(bytes);
    return time.known || time.cleared;
}

sicp_value sicp_schedule_get(const sicp_data *block, const sicp_field *field)
{
    sicp_value value = {0};
    uint8_t *schedule = value.schedule;
    memcpy(schedule, block->bytes + field->report_at, size_in(block, field));
    memset(value.given, 0xFF, size_in(block, field));
    value.given[AT_ENABLED] = ENABLED_BITS;
    schedule[AT_ENABLED] &= ENABLED_BITS;
    value.known = schedule[AT_ENABLED] <= 1 && is_time(&schedule[AT_ON]) && is_time(&schedule[AT_OFF]) &&
                  schedule[AT_TAG] <= field->high && (schedule[AT_SOURCE] == 0 || source_index(field, schedule) >= 0);
    return value;
}

void sicp_schedule_put(sicp_data *block, const sicp_field *field, const sicp_value *value)
{
    for (size_t i = 0; i < size_in(block, field); i++)
        sicp_bytes_copy(&block->bytes[field->report_at + i], &value->schedule[i], 1, value->given[i]);
}

bool sicp_schedule_shows(const sicp_field *field, const sicp_value *wanted, const sicp_value *read)
{
    int source = source_index(field, wanted->schedule);
    bool tag_is_unused =
        wanted->given[AT_SOURCE] && (source < 0 || !field->options[source].needs_tag) && !wanted->schedule[AT_TAG];
    for (size_t i = 0; i < (tag_is_unused ? AT_TAG : SICP_SCHEDULE_SIZE); i++) {
        if ((read->schedule[i] ^ wanted->schedule[i]) & wanted->given[i])
            return false;
    }
    return true;
}

bool sicp_schedule_is_whole(const sicp_field *field, const sicp_value *value)
{
    for (size_t i = 0; i < field->report_size; i++) {
        if (value->given[i] != (i == AT_ENABLED ? ENABLED_BITS : 0xFF))
            return false;
    }
    return true;
}

bool sicp_schedule_fits(const sicp_data *block, const sicp_field *field, const sicp_value *value, sicp_error *error)
{
    return !value->schedule[AT_TAG] || size_in(block, field) > AT_TAG ||
           sicp_fail(error, "%s: this display's schedules have no tag", field->property);
}

bool sicp_schedule_check(const sicp_field *field, const uint8_t schedule[SICP_SCHEDULE_SIZE], sicp_error *error)
{
    int source = source_index(field, schedule);
    if (source < 0 || !field->options[source].needs_tag || schedule[AT_TAG])
        return true;
    return sicp_fail(error, "%s: the source %s needs a \"tag\" from 1 to %d, its playlist or URL number",
                     field->property, field->options[source].name, field->high);
}

static sicp_field part_of(const sicp_field *schedule, const char *key, sicp_type type, int at)
{
    uint8_t size = type == SICP_TYPE_TIME ? 2 : 1;
    return (sicp_field){.property = key,
                        .type = type,
                        .form = SICP_FORM_SCHEDULE_PART,
                        .command = schedule->command,
                        .layout = schedule->layout,
                        .readable = true,
                        .writable = schedule->writable,
                        .rare = schedule->rare,
                        .clearable = type != SICP_TYPE_SWITCH && type != SICP_TYPE_NUMBER,
                        .report_at = (uint8_t)(schedule->report_at + at),
                        .report_size = size,
                        .set_at = (uint8_t)(schedule->set_at + at),
                        .set_size = size,
                        .mask = at == AT_ENABLED ? ENABLED_BITS : 0xFF,
                        .step = 1,
                        .page = schedule->page};
}

static sicp_field with_options(sicp_field part, const sicp_option *options, size_t count)
{
    part.options = options;
    part.option_count = count;
    return part;
}

size_t sicp_schedule_parts(const sicp_field *schedule, sicp_field parts[SICP_SCHEDULE_PARTS_MAX])
{
    sicp_field source = with_options(part_of(schedule, "source", SICP_TYPE_CHOICE, AT_SOURCE), schedule->options,
                                     schedule->option_count);
    sicp_field tag = part_of(schedule, "tag", SICP_TYPE_NUMBER, AT_TAG);
    source.supplied_by = schedule->supplied_by;
    tag.high = schedule->high;
    tag.optional = schedule->spare > 0;
    tag.rare = true;

    size_t count = 0;
    parts[count++] =
        with_options(part_of(schedule, "enabled", SICP_TYPE_SWITCH, AT_ENABLED), off_and_on, SICP_COUNT(off_and_on));
    parts[count++] = part_of(schedule, "on", SICP_TYPE_TIME, AT_ON);
    parts[count++] = part_of(schedule, "off", SICP_TYPE_TIME, AT_OFF);
    parts[count++] = source;
    parts[count++] = with_options(part_of(schedule, "days", SICP_TYPE_LIST, AT_DAYS), days, SICP_COUNT(days));
    if (schedule->report_size > AT_TAG)
        parts[count++] = tag;
    return count;
}

void sicp_schedule_complete(sicp_data *block, const sicp_field *part, const sicp_value *value)
{
    uint8_t *bytes = block->bytes + part->report_at;
    if (part->type == SICP_TYPE_LIST)
        *bytes = value->cleared ? 0 : *bytes | WEEKLY;
    if (part->type != SICP_TYPE_CHOICE || value->cleared || !part->options[value->number].needs_tag)
        return;
    if (part->report_at + AT_TAG - AT_SOURCE < block->length && !bytes[AT_TAG - AT_SOURCE])
        bytes[AT_TAG - AT_SOURCE] = 1;
}
