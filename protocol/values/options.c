#include "protocol/values/options.h"

#include <string.h>

bool sicp_field_names_sources(const sicp_field *field)
{
    return field->type == SICP_TYPE_SCHEDULE || field->supplied_by || strcmp(field->property, "source") == 0 ||
           (field->form == SICP_FORM_SCHEDULE_PART && field->type == SICP_TYPE_CHOICE);
}

bool sicp_sources_have(const sicp_sources *sources, const char *source)
{
    for (size_t i = 0; sources && i < sources->count; i++) {
        if (sicp_same_name(sources->items[i].source, source))
            return true;
    }
    return false;
}

/* Only `source` is. A schedule, for one, stays readable whatever source it was given at the display. */
static bool is_narrowed(const sicp_field *field, const sicp_sources *sources)
{
    return sources && sources->count && strcmp(field->property, "source") == 0;
}

const char *sicp_option_name(const sicp_field *field, const sicp_sources *sources, int index)
{
    const char *own = field->options[index].name;
    if (!sources || !sources->count || !sicp_field_names_sources(field))
        return own;
    for (size_t i = 0; i < sources->count; i++) {
        const struct sicp_source *item = &sources->items[i];
        if (sicp_same_name(item->source, own))
            return strcmp(item->name, item->source) == 0 ? own : item->name;
    }
    return is_narrowed(field, sources) ? NULL : own;
}

size_t sicp_option_names(const sicp_field *field, const sicp_sources *sources, const char **names)
{
    bool narrowed = is_narrowed(field, sources);
    bool listed[SICP_OPTIONS_MAX] = {0};
    size_t count = 0;
    for (size_t i = 0; i < (narrowed ? sources->count : field->option_count); i++) {
        int index = narrowed ? sicp_field_option(field, sources->items[i].source) : (int)i;
        if (index < 0 || listed[index] || !field->options[index].set.length)
            continue;
        listed[index] = true;
        names[count++] = sicp_option_name(field, sources, index);
    }
    return count;
}

int sicp_option_find(const sicp_field *field, const sicp_sources *sources, const char *typed)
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
    int index = sicp_option_find(field, sources, typed);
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
