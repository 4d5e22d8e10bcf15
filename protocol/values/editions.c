#include "protocol/values/editions.h"

#include <string.h>

typedef enum {
    NO,
    OPEN,
    YES,
} answer;

static const char *assumed(const sicp_dialect *dialect, const char *property)
{
    for (size_t i = 0; i < dialect->assumed_count; i++) {
        if (sicp_same_name(dialect->assumed[i].key, property))
            return dialect->assumed[i].text;
    }
    return NULL;
}

/* A label without a number is no version. */
static bool read_text(const sicp_told *told, const sicp_field *field, const sicp_when_condition *condition,
                      char text[SICP_VALUE_TEXT_MAX])
{
    if (!field || !sicp_commands_have(told->known, field->command))
        return false;
    sicp_value value = sicp_block_get(&told->blocks[field->command], field);
    bool as_version = sicp_condition_has(condition, SICP_WHEN_FROM) || sicp_condition_has(condition, SICP_WHEN_BEFORE);
    return sicp_value_format(field, NULL, &value, text) && (!as_version || strpbrk(text, "0123456789"));
}

/* `assume` decides only which commands there are. To guess an edition could send wrong bytes. */
static answer judge_condition(const sicp_told *told, int command, const sicp_when_condition *condition, bool may_assume)
{
    char text[SICP_VALUE_TEXT_MAX];
    if (!condition->property)
        return sicp_commands_have(told->known, command) &&
                       sicp_condition_passes_report(condition, &told->blocks[command])
                   ? YES
                   : NO;
    const sicp_field *field = sicp_dialect_field(told->dialect, condition->property);
    if (read_text(told, field, condition, text))
        return sicp_condition_passes_text(condition, text) ? YES : NO;
    if (field && sicp_commands_have(told->unasked, field->command))
        return OPEN;
    if (sicp_condition_has(condition, SICP_WHEN_UNKNOWN))
        return YES;
    const char *stand_in = may_assume ? assumed(told->dialect, condition->property) : NULL;
    return !stand_in ? OPEN : sicp_condition_passes_text(condition, stand_in) ? YES : NO;
}

typedef struct {
    answer holds;
    const sicp_field *missing; /* if that is open: a property that would help, by preference an unasked one */
} judgement;

static const sicp_field *better_to_ask(const sicp_told *told, const sicp_field *first, const sicp_field *second)
{
    bool second_is_better = !first || (second && !sicp_commands_have(told->unasked, first->command) &&
                                       sicp_commands_have(told->unasked, second->command));
    return second_is_better ? second : first;
}

static judgement judge(const sicp_told *told, int command, const sicp_when *when, bool may_assume)
{
    judgement any = {when->count ? NO : YES, NULL};
    for (size_t i = 0; i < when->count && any.holds != YES;) {
        judgement all = {YES, NULL};
        do {
            const sicp_when_condition *condition = &when->conditions[i];
            answer one = all.holds == NO ? NO : judge_condition(told, command, condition, may_assume);
            all.holds = one < all.holds ? one : all.holds;
            if (one == OPEN)
                all.missing = better_to_ask(told, all.missing, sicp_dialect_field(told->dialect, condition->property));
        } while (++i < when->count && !when->conditions[i].starts_rule);
        any.holds = all.holds > any.holds ? all.holds : any.holds;
        if (all.holds == OPEN)
            any.missing = better_to_ask(told, any.missing, all.missing);
    }
    return any;
}

bool sicp_told_has_command(const sicp_told *told, int command)
{
    return judge(told, command, &told->dialect->commands[command].when, true).holds == YES;
}

int sicp_told_prerequisite(const sicp_told *told, int command)
{
    judgement found = judge(told, command, &told->dialect->commands[command].when, true);
    bool helps = found.holds == OPEN && found.missing && sicp_commands_have(told->unasked, found.missing->command);
    return helps ? found.missing->command : -1;
}

sicp_layouts sicp_told_layouts(const sicp_told *told, int command)
{
    const sicp_command *own = &told->dialect->commands[command];
    sicp_layouts layouts = {{command}, 1};
    for (int i = own->first_edition; i < own->first_edition + own->edition_count; i++) {
        answer holds = judge(told, command, &told->dialect->commands[i].when, false).holds;
        if (holds == OPEN)
            layouts.items[layouts.count++] = i;
        if (holds == YES) {
            layouts.items[0] = i;
            break;
        }
    }
    return layouts;
}

const sicp_field *sicp_told_missing(const sicp_told *told, int command, bool unasked)
{
    sicp_layouts layouts = sicp_told_layouts(told, command);
    const sicp_field *missing = NULL;
    for (int i = 1; i < layouts.count; i++)
        missing = better_to_ask(told, missing,
                                judge(told, command, &told->dialect->commands[layouts.items[i]].when, false).missing);
    return missing && (!unasked || sicp_commands_have(told->unasked, missing->command)) ? missing : NULL;
}

const sicp_field *sicp_field_in(const sicp_dialect *dialect, int layout, const sicp_field *field)
{
    return layout == field->layout || sicp_field_is_derived(field)
               ? field
               : sicp_layout_field(dialect, layout, field->property);
}

const sicp_field *sicp_told_field(const sicp_told *told, const sicp_field *field)
{
    return sicp_field_in(told->dialect, sicp_told_layouts(told, field->command).items[0], field);
}

sicp_value sicp_value_from_edition(const sicp_dialect *dialect, const sicp_field *field, sicp_value value)
{
    if (field->layout == field->command || !field->option_count || !value.known || value.cleared || value.toggle)
        return value;
    const sicp_field *own = sicp_field_in(dialect, field->command, field);
    for (int i = 0; field->type == SICP_TYPE_LIST && i < value.number; i++)
        value.items[i] = (uint8_t)sicp_field_option(own, field->options[value.items[i]].name);
    if (field->type != SICP_TYPE_LIST && (field->type != SICP_TYPE_NAMED_NUMBER || value.named))
        value.number = sicp_field_option(own, field->options[value.number].name);
    return value;
}

bool sicp_change_to_layout(const sicp_dialect *dialect, int layout, sicp_change *change, sicp_error *error)
{
    char text[SICP_VALUE_TEXT_MAX];
    const sicp_field *field = sicp_field_in(dialect, layout, change->field);
    if (!field)
        return sicp_fail(error, "this display has no %s", change->field->property);
    bool as_it_is =
        !dialect->commands[field->command].edition_count || (field->type == SICP_TYPE_ACTION && !field->option_count);
    if (!as_it_is)
        sicp_value_format(change->field, NULL, &change->value, text);
    change->field = field;
    return as_it_is || sicp_value_parse(field, NULL, text, &change->value, error);
}

static sicp_value get_by(const sicp_dialect *dialect, int layout, const sicp_field *field, const sicp_data *block)
{
    const sicp_field *laid_out = sicp_field_in(dialect, layout, field);
    return laid_out ? sicp_value_from_edition(dialect, laid_out, sicp_block_get(block, laid_out))
                    : (sicp_value){.cleared = true};
}

sicp_value sicp_told_get(const sicp_told *told, const sicp_field *field, const sicp_data *block)
{
    sicp_layouts layouts = sicp_told_layouts(told, field->command);
    sicp_value value = get_by(told->dialect, layouts.items[0], field, block);
    for (int i = 1; value.known && i < layouts.count; i++) {
        sicp_value other = get_by(told->dialect, layouts.items[i], field, block);
        if (other.known && !sicp_value_equal(&value, &other))
            return (sicp_value){.cleared = true};
    }
    return value;
}
