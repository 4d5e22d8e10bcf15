#include "protocol/dialect/dialect.h"

#include <string.h>

/* Nearly every name comes spelt exactly, and that is much quicker to find. */
static const sicp_field *find_field(const sicp_field *fields, int count, const char *property)
{
    for (int i = 0; i < count; i++) {
        if (fields[i].property[0] == property[0] && strcmp(fields[i].property, property) == 0)
            return &fields[i];
    }
    for (int i = 0; i < count; i++) {
        if (sicp_same_name(fields[i].property, property))
            return &fields[i];
    }
    return NULL;
}

const sicp_field *sicp_dialect_field(const sicp_dialect *dialect, const char *property)
{
    return find_field(dialect->fields, dialect->field_count, property);
}

const sicp_field *sicp_layout_field(const sicp_dialect *dialect, int layout, const char *property)
{
    const sicp_command *command = &dialect->commands[layout];
    return find_field(&dialect->fields[command->first_field], command->field_count, property);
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
        if (sicp_field_is_listed(&dialect->fields[i]) && !dialect->fields[i].rare)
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
        const sicp_option *option = &field->options[i];
        if (sicp_same_name(option->name, name) || (option->alias && sicp_same_name(option->alias, name)))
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

static void add_property(sicp_command_set *set, const sicp_dialect *dialect, const char *property)
{
    const sicp_field *field = property ? sicp_dialect_field(dialect, property) : NULL;
    if (field)
        sicp_commands_add(set, field->command);
}

static void add_conditions(sicp_command_set *set, const sicp_dialect *dialect, const sicp_when *when)
{
    for (size_t i = 0; i < when->count; i++)
        add_property(set, dialect, when->conditions[i].property);
}

static void add_deciding(sicp_command_set *set, const sicp_dialect *dialect, int index)
{
    const sicp_command *command = &dialect->commands[index];
    add_conditions(set, dialect, &command->when);
    for (int i = 0; i < command->edition_count; i++)
        add_conditions(set, dialect, &dialect->commands[command->first_edition + i].when);
}

sicp_command_set sicp_dialect_commands_for(const sicp_dialect *dialect, const char *property)
{
    const sicp_field *field = sicp_dialect_field(dialect, property);
    sicp_command_set set = {0};
    if (!field)
        return set;
    sicp_commands_add(&set, field->command);
    if (dialect->mute_by_volume && sicp_same_name(property, dialect->mute_by_volume->property))
        sicp_commands_add(&set, dialect->mute_by_volume->command);
    for (sicp_command_set before = {0}; !sicp_commands_equal(before, set);) {
        before = set;
        for (int i = 0; i < dialect->command_count; i++) {
            if (sicp_commands_have(before, i))
                add_deciding(&set, dialect, i);
        }
    }
    return set;
}

int sicp_dialect_replaceable_mute(const sicp_dialect *dialect)
{
    return dialect->mute_by_volume ? sicp_dialect_field(dialect, dialect->mute_by_volume->property)->command : -1;
}

sicp_command_set sicp_dialect_find_deciding(const sicp_dialect *dialect)
{
    sicp_command_set set = {0};
    for (int i = 0; i < dialect->command_count; i++)
        add_deciding(&set, dialect, i);
    for (int i = 0; i < dialect->field_count; i++)
        add_property(&set, dialect, dialect->fields[i].supplied_by);
    return set;
}

bool sicp_field_is_label(const sicp_field *field)
{
    return field->type == SICP_TYPE_TEXT || field->counted;
}

bool sicp_field_is_derived(const sicp_field *field)
{
    return field->form >= SICP_FORM_MUTE;
}

bool sicp_field_has_bytes(const sicp_field *field)
{
    return !sicp_field_is_derived(field) || field->form == SICP_FORM_SCHEDULE_PART;
}

bool sicp_field_is_listed(const sicp_field *field)
{
    return field->form != SICP_FORM_SCHEDULE_PART;
}

const char *sicp_type_name(sicp_type type)
{
    static const char *const names[] = {"number", "switch", "choice", "text", "schedule",    "action",
                                        "time",   "date",   "color",  "list", "named_number"};
    return names[type];
}
