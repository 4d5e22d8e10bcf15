#include "protocol/values/value.h"

#include "protocol/values/schedule.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

static bool is_narrowed(const sicp_field *field, const sicp_sources *sources)
{
    return sources && sources->count && (field->type == SICP_TYPE_SCHEDULE || strcmp(field->property, "source") == 0);
}

const char *sicp_option_name(const sicp_field *field, const sicp_sources *sources, int index)
{
    const char *own = field->options[index].name;
    if (!is_narrowed(field, sources))
        return own;
    for (size_t i = 0; i < sources->count; i++) {
        const struct sicp_source *item = &sources->items[i];
        if (sicp_same_name(item->source, own))
            return strcmp(item->name, item->source) == 0 ? own : item->name;
    }
    /* A schedule stays readable whatever source it was given at the display. */
    return field->type == SICP_TYPE_SCHEDULE ? own : NULL;
}

size_t sicp_option_names(const sicp_field *field, const sicp_sources *sources, const char **names)
{
    bool narrowed = is_narrowed(field, sources) && field->type != SICP_TYPE_SCHEDULE;
    bool listed[SICP_OPTIONS_MAX] = {0};
    size_t count = 0;
    for (size_t i = 0; i < (narrowed ? sources->count : field->option_count); i++) {
        int index = narrowed ? sicp_field_option(field, sources->items[i].source) : (int)i;
        if (index < 0 || listed[index])
            continue;
        listed[index] = true;
        names[count++] = sicp_option_name(field, sources, index);
    }
    return count;
}

static int find_offered(const sicp_field *field, const sicp_sources *sources, const char *typed)
{
    for (int i = 0; i < (int)field->option_count; i++) {
        const char *name = sicp_option_name(field, sources, i);
        if (name && sicp_same_name(name, typed))
            return i;
    }
    int own = sicp_field_option(field, typed);
    return own >= 0 && sicp_option_name(field, sources, own) ? own : -1;
}

int sicp_option_parse(const sicp_field *field, const sicp_sources *sources, const char *typed, sicp_error *error)
{
    int index = find_offered(field, sources, typed);
    if (index >= 0)
        return index;

    const char *names[SICP_OPTIONS_MAX];
    size_t count = sicp_option_names(field, sources, names);
    sicp_text all = {0};
    for (size_t i = 0; i < count; i++) {
        bool long_middle = count > 40 && i >= 8 && i < count - 3;
        if (!long_middle || i == 8)
            sicp_text_join(&all, ", ", long_middle ? "…" : names[i]);
    }
    sicp_fail(error, "%s cannot be \"%.64s\"; use one of: %s",
              field->type == SICP_TYPE_SCHEDULE ? "source" : field->property, typed, sicp_text_get(&all));
    sicp_text_free(&all);
    return -1;
}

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
        value->number = find_offered(field, sources, sicp_same_name(text, "true") ? "on" : "off");
    return value->number >= 0;
}

static bool parse(const sicp_field *field, const sicp_sources *sources, const char *text, sicp_value *value,
                  sicp_error *error)
{
    bool pressed = true;
    switch (field->type) {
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
    bool exact = field->type == SICP_TYPE_CHOICE && find_offered(field, sources, text) >= 0;
    value->known = parse(field, sources, exact ? copy : unwrap(copy), value, error);
    free(copy);
    return value->known;
}

bool sicp_value_format(const sicp_field *field, const sicp_sources *sources, const sicp_value *value,
                       char text[SICP_VALUE_TEXT_MAX])
{
    const char *name = NULL;
    if (value->known && field->type == SICP_TYPE_NUMBER) {
        snprintf(text, SICP_VALUE_TEXT_MAX, "%d", value->number);
        return true;
    }
    if (value->known && field->type == SICP_TYPE_SCHEDULE) {
        sicp_schedule_format(field, sources, value, text);
        return true;
    }
    if (value->known && field->type == SICP_TYPE_TEXT)
        name = value->text;
    else if (value->known && field->option_count)
        name = sicp_option_name(field, sources, value->number);
    snprintf(text, SICP_VALUE_TEXT_MAX, "%s", name ? name : "None");
    return name != NULL;
}
