#include "protocol/dialect/dialect.h"

const sicp_field *sicp_dialect_field(const sicp_dialect *dialect, const char *property)
{
    for (int i = 0; i < dialect->field_count; i++) {
        if (sicp_same_name(dialect->fields[i].property, property))
            return &dialect->fields[i];
    }
    return NULL;
}

const sicp_field *sicp_dialect_require_field(const sicp_dialect *dialect, const char *property, sicp_error *error)
{
    const sicp_field *field = sicp_dialect_field(dialect, property);
    if (field)
        return field;

    const char *names[SICP_FIELDS_MAX] = {0};
    sicp_text all = {0};
    for (int i = 0; i < dialect->field_count; i++) {
        names[i] = dialect->fields[i].property;
        sicp_text_join(&all, ", ", names[i]);
    }
    const char *closest = sicp_closest_name(property, names, (size_t)dialect->field_count);
    if (closest)
        sicp_fail(error, "%s has no property \"%.64s\"; did you mean \"%s\"?", dialect->name, property, closest);
    else
        sicp_fail(error, "%s has no property \"%.64s\"; it has %s", dialect->name, property, sicp_text_get(&all));
    sicp_text_free(&all);
    return NULL;
}

int sicp_field_option(const sicp_field *field, const char *name)
{
    for (size_t i = 0; i < field->option_count; i++) {
        if (sicp_same_name(field->options[i].name, name))
            return (int)i;
    }
    return -1;
}

bool sicp_dialect_speaks(const sicp_dialect *dialect, const sicp_framing *framing)
{
    for (size_t i = 0; i < dialect->framing_count; i++) {
        if (dialect->framings[i] == framing)
            return true;
    }
    return false;
}

sicp_command_set sicp_dialect_polled(const sicp_dialect *dialect, sicp_poll poll)
{
    sicp_command_set set = {0};
    for (int i = 0; i < dialect->command_count; i++) {
        if (dialect->commands[i].has_get && dialect->commands[i].poll == poll)
            sicp_commands_add(&set, i);
    }
    return set;
}

bool sicp_field_is_derived(const sicp_field *field)
{
    return field->form >= SICP_FORM_MUTE;
}

const char *sicp_type_name(sicp_type type)
{
    static const char *const names[] = {"number", "switch", "choice", "text", "schedule", "action"};
    return names[type];
}
