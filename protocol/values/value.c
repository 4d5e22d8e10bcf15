#include "protocol/values/value.h"

#include "protocol/values/calendar.h"
#include "protocol/values/list.h"
#include "protocol/values/schedule.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

static char *unwrap(char *text)
{
    text = sicp_trim(text);
    size_t length = strlen(text);
    if (length < 2 || (text[0] != '"' && text[0] != '\'') || text[length - 1] != text[0])
        return text;
    text[length - 1] = '\0';
    return sicp_trim(text + 1);
}

bool sicp_value_parse_switch(const char *text, sicp_value *value)
{
    char *copy = sicp_copy(text);
    const char *word = unwrap(copy);
    bool on = false;
    *value = (sicp_value){.toggle = sicp_same_name(word, "toggle")};
    value->known = value->toggle || sicp_parse_bool(word, &on);
    value->number = on;
    free(copy);
    return value->known;
}

static bool parse_number(const sicp_field *field, const char *text, sicp_value *value, sicp_error *error)
{
    double number = 0;
    /* Rounding comes first, so that 100.4 is 100; the margin is half a unit, however large the step. */
    if (!sicp_parse_decimal(text, &number) || number < field->low - 0.5 || number >= field->high + 0.5)
        return sicp_fail(error, "%s must be a number from %d to %d, not \"%.64s\"", field->property, field->low,
                         field->high, text);
    value->number = field->low + (int)((number - field->low) / field->step + 0.5) * field->step;
    return true;
}

static bool parse_choice(const sicp_field *field, const sicp_sources *sources, const char *text, sicp_value *value,
                         sicp_error *error)
{
    value->number = sicp_option_parse(field, sources, text, error);
    /* YAML in Home Assistant turns an unquoted off into false. */
    if (value->number < 0 && (sicp_same_name(text, "true") || sicp_same_name(text, "false")))
        value->number = sicp_option_find(field, sources, sicp_same_name(text, "true") ? "on" : "off");
    if (value->number >= 0 && !field->options[value->number].set.length && field->form == SICP_FORM_PLAIN)
        return sicp_fail(error, "%s is never set to %s from here; use the display's own menu", field->property,
                         field->options[value->number].name);
    return value->number >= 0;
}

static bool parse_named_number(const sicp_field *field, const char *text, sicp_value *value, sicp_error *error)
{
    value->named = parse_choice(field, NULL, text, value, error);
    if (value->named || parse_number(field, text, value, error))
        return true;
    sicp_text names = {0};
    for (size_t i = 0; i < field->option_count; i++)
        sicp_text_join(&names, ", ", field->options[i].name);
    sicp_fail(error, "%s must be %s or a number from %d to %d, not \"%.64s\"", field->property, sicp_text_get(&names),
              field->low, field->high, text);
    sicp_text_free(&names);
    return false;
}

/* Reads #ff8000, 255,128,0 or [255,128,0]. */
static bool read_channels(const char *text, uint8_t channels[3])
{
    size_t count = 0;
    if (*text == '#')
        return strlen(text) == 7 && sicp_parse_hex(text + 1, channels, 3, &count) && count == 3;
    char *copy = sicp_copy(text);
    char *rest = copy;
    if (*rest == '[' && rest[strlen(rest) - 1] == ']') {
        rest[strlen(rest) - 1] = '\0';
        rest++;
    }
    for (long number = 0; count < 3 && rest && sicp_parse_int(sicp_trim(strsep(&rest, ",")), 0, UINT8_MAX, &number);)
        channels[count++] = (uint8_t)number;
    bool whole = count == 3 && !rest;
    free(copy);
    return whole;
}

static bool parse_color(const sicp_field *field, const char *text, sicp_value *value, sicp_error *error)
{
    uint8_t channels[3];
    if (!read_channels(text, channels))
        return sicp_fail(error,
                         "%s must be red, green and blue from 0 to 255, as in 255,128,0 or #ff8000, not \"%.64s\"",
                         field->property, text);
    for (size_t i = 0; i < sizeof channels; i++)
        value->number = value->number << 8 | (channels[i] + field->step / 2) / field->step * field->step;
    return true;
}

static bool parse(const sicp_field *field, const sicp_sources *sources, const char *text, sicp_value *value,
                  sicp_error *error)
{
    bool pressed = true;
    value->cleared = field->clearable && (sicp_same_name(text, "none") || sicp_same_name(text, "null"));
    if (value->cleared)
        return true;
    switch (field->type) {
    case SICP_TYPE_NAMED_NUMBER:
        return parse_named_number(field, text, value, error);
    case SICP_TYPE_TIME:
        return sicp_time_parse(text, true, &value->number) ||
               sicp_fail(error, "%s must be a time from 00:00 to 23:59%s, not \"%.64s\"", field->property,
                         field->clearable ? ", or None" : "", text);
    case SICP_TYPE_DATE:
        return sicp_date_parse(field, text, &value->number) ||
               sicp_fail(error, "%s must be a date such as 2021-04-10, not \"%.64s\"", field->property, text);
    case SICP_TYPE_COLOR:
        return parse_color(field, text, value, error);
    case SICP_TYPE_LIST:
        if (!*text && field->clearable)
            return sicp_fail(error, "%s needs names with commas between them, or None", field->property);
        return sicp_list_parse(field, sources, text, value, error);
    case SICP_TYPE_NUMBER:
        return parse_number(field, text, value, error);
    case SICP_TYPE_SWITCH:
        return sicp_value_parse_switch(text, value) ||
               sicp_fail(error, "%s must be ON, OFF or TOGGLE, not \"%.64s\"", field->property, text);
    case SICP_TYPE_SCHEDULE:
        return sicp_schedule_parse(field, sources, text, value, error);
    case SICP_TYPE_TEXT:
        if (strlen(text) > SICP_DATA_MAX)
            return sicp_fail(error, "%s holds at most %d bytes", field->property, SICP_DATA_MAX);
        memcpy(value->text, text, strlen(text));
        return true;
    case SICP_TYPE_ACTION:
        if (field->option_count)
            break;
        if (!*text || sicp_same_name(text, "press") || (sicp_parse_bool(text, &pressed) && pressed))
            return true;
        return sicp_fail(error, "%s takes PRESS, true or nothing, not \"%.64s\"", field->property, text);
    case SICP_TYPE_CHOICE:
        break;
    }
    return parse_choice(field, sources, text, value, error);
}

bool sicp_value_parse(const sicp_field *field, const sicp_sources *sources, const char *text, sicp_value *value,
                      sicp_error *error)
{
    char *copy = sicp_copy(text);
    *value = (sicp_value){0};
    /* An option's name may itself stand in quotes. */
    bool exact = field->type == SICP_TYPE_CHOICE && sicp_option_find(field, sources, text) >= 0;
    value->known = parse(field, sources, exact ? copy : unwrap(copy), value, error);
    free(copy);
    return value->known;
}

bool sicp_value_equal(const sicp_value *a, const sicp_value *b)
{
    return a->known == b->known && a->cleared == b->cleared && a->named == b->named && a->number == b->number &&
           memcmp(a->items, b->items, sizeof a->items) == 0 && strcmp(a->text, b->text) == 0 &&
           memcmp(a->schedule, b->schedule, sizeof a->schedule) == 0;
}

bool sicp_value_text_is_json(sicp_type type, const char *text)
{
    return type == SICP_TYPE_NUMBER || type == SICP_TYPE_SCHEDULE ||
           (type == SICP_TYPE_NAMED_NUMBER && (*text == '-' || (*text >= '0' && *text <= '9')));
}

static bool format_name(const char *name, char text[SICP_VALUE_TEXT_MAX])
{
    snprintf(text, SICP_VALUE_TEXT_MAX, "%s", name ? name : "None");
    return name != NULL;
}

bool sicp_value_format(const sicp_field *field, const sicp_sources *sources, const sicp_value *value,
                       char text[SICP_VALUE_TEXT_MAX])
{
    int number = value->number;
    if (!value->known || value->cleared)
        return format_name(NULL, text);
    if (field->type == SICP_TYPE_NUMBER || (field->type == SICP_TYPE_NAMED_NUMBER && !value->named))
        snprintf(text, SICP_VALUE_TEXT_MAX, "%d", number);
    else if (field->type == SICP_TYPE_TIME)
        snprintf(text, SICP_VALUE_TEXT_MAX, "%02d:%02d", number / 60, number % 60);
    else if (field->type == SICP_TYPE_DATE)
        snprintf(text, SICP_VALUE_TEXT_MAX, "%04d-%02d-%02d", number / 10000, number / 100 % 100, number % 100);
    else if (field->type == SICP_TYPE_COLOR)
        snprintf(text, SICP_VALUE_TEXT_MAX, "%d,%d,%d", number >> 16, number >> 8 & 0xFF, number & 0xFF);
    else if (field->type == SICP_TYPE_LIST)
        sicp_list_format(field, sources, value, text);
    else if (field->type == SICP_TYPE_SCHEDULE)
        sicp_schedule_format(field, sources, value, text);
    else if (field->type == SICP_TYPE_TEXT)
        return format_name(value->text, text);
    else
        return format_name(field->option_count ? sicp_option_name(field, sources, number) : NULL, text);
    return true;
}
