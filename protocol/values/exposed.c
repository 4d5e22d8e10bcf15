#include "protocol/values/exposed.h"

#include "protocol/values/list.h"

#include <stdlib.h>
#include <string.h>

static bool is_present_value(const sicp_field *field, const sicp_value *value, const char *name)
{
    return field->type == SICP_TYPE_CHOICE && value->known && strcmp(field->options[value->number].name, name) == 0;
}

/* Which sources a display offers, wherever one is chosen: those of its `sources:`, or else those that it says it has.
 */
typedef struct {
    const sicp_state *state;
    const sicp_sources *sources;
    const sicp_field *source; /* the property of that name, or NULL */
} offer;

static bool is_configured(const offer *all, const char *name)
{
    return sicp_sources_have(all->sources, name) || !all->source || sicp_field_option(all->source, name) < 0;
}

/* The present value is always among the options, since Home Assistant rejects a state that is not. */
static size_t list_options(const offer *all, const sicp_field *field, const sicp_field *laid_out, const char **names)
{
    bool configured = all->sources && all->sources->count && sicp_field_names_sources(field);
    if (configured && (field == all->source || field->type == SICP_TYPE_SCHEDULE))
        return sicp_option_names(laid_out, all->sources, names);
    const sicp_field *list = field->supplied_by ? sicp_dialect_field(all->state->dialect, field->supplied_by) : NULL;
    sicp_value has = list && list->type == SICP_TYPE_LIST ? sicp_state_get(all->state, list) : (sicp_value){0};
    sicp_value value = field->type == SICP_TYPE_CHOICE ? sicp_state_get(all->state, field) : (sicp_value){0};
    size_t count = 0;
    for (int i = 0; i < (int)laid_out->option_count; i++) {
        const sicp_option *option = &laid_out->options[i];
        bool offered = !field->writable || option->set.length;
        if (configured)
            offered &= is_configured(all, option->name);
        else if (list && has.known)
            offered &= sicp_list_admits(list, &has, option->name, i);
        if (offered || is_present_value(field, &value, option->name))
            names[count++] = sicp_option_name(laid_out, all->sources, i);
    }
    return count;
}

/* Most displays lack most rare settings, and those are read last. Shown before, they would have to be taken back. */
static bool awaits_first_answer(const sicp_state *state, const sicp_field *field)
{
    if (!field->rare)
        return false;
    const char *changes = state->dialect->commands[field->command].changes;
    const sicp_field *read = changes ? sicp_dialect_field(state->dialect, changes) : field;
    return read && read->readable && !sicp_commands_have(state->worked, read->command);
}

sicp_exposure sicp_exposure_new(const sicp_state *state, const sicp_sources *sources)
{
    const sicp_dialect *dialect = state->dialect;
    const sicp_told told = sicp_state_told(state, false);
    const offer all = {state, sources, sicp_dialect_field(dialect, "source")};
    sicp_exposure exposure = {sicp_alloc((size_t)dialect->field_count, sizeof(sicp_exposed)), 0};
    for (const sicp_field *field = dialect->fields; field < dialect->fields + dialect->field_count; field++) {
        if (awaits_first_answer(state, field) || !sicp_state_offers(state, field))
            continue;
        const sicp_field *laid_out = sicp_told_field(&told, sicp_state_field(state, field));
        sicp_exposed item = {
            field, field->readable, field->writable, laid_out->low, laid_out->high, laid_out->step, NULL, 0};
        if (field->option_count && field->type != SICP_TYPE_SWITCH) {
            item.options = sicp_alloc(laid_out->option_count, sizeof *item.options);
            item.option_count = list_options(&all, field, laid_out, item.options);
        }
        if (item.options && !item.option_count)
            free(item.options);
        else
            exposure.items[exposure.count++] = item;
    }
    return exposure;
}

void sicp_exposure_free(sicp_exposure *exposure)
{
    for (size_t i = 0; i < exposure->count; i++)
        free(exposure->items[i].options);
    free(exposure->items);
    *exposure = (sicp_exposure){0};
}

const sicp_exposed *sicp_exposure_find(const sicp_exposure *exposure, const char *property)
{
    for (size_t i = 0; i < exposure->count; i++) {
        if (strcmp(exposure->items[i].field->property, property) == 0)
            return &exposure->items[i];
    }
    return NULL;
}

static bool has_option(const sicp_exposed *exposed, const char *name)
{
    for (size_t i = 0; i < exposed->option_count; i++) {
        if (strcmp(exposed->options[i], name) == 0)
            return true;
    }
    return false;
}

/* Returns false if nothing is left. */
static bool narrow(sicp_exposed *item, const sicp_exposed *other)
{
    if (!other || other->field->type != item->field->type || other->step != item->step)
        return false;
    item->readable &= other->readable;
    item->writable &= other->writable;
    item->low = other->low > item->low ? other->low : item->low;
    item->high = other->high < item->high ? other->high : item->high;

    size_t kept = 0;
    for (size_t i = 0; i < item->option_count; i++) {
        if (has_option(other, item->options[i]))
            item->options[kept++] = item->options[i];
    }
    item->option_count = kept;
    return (item->readable || item->writable) && (item->options ? kept > 0 : !other->options) &&
           (item->field->type != SICP_TYPE_NUMBER || item->low < item->high);
}

void sicp_exposure_intersect(sicp_exposure *exposure, const sicp_exposure *other)
{
    size_t kept = 0;
    for (size_t i = 0; i < exposure->count; i++) {
        sicp_exposed item = exposure->items[i];
        if (narrow(&item, sicp_exposure_find(other, item.field->property)))
            exposure->items[kept++] = item;
        else
            free(item.options);
    }
    exposure->count = kept;
}

bool sicp_exposed_allows(const sicp_exposed *exposed, const char *text)
{
    long number = 0;
    if (exposed->field->type == SICP_TYPE_NUMBER)
        return sicp_parse_int(text, exposed->low, exposed->high, &number);
    if (exposed->field->type == SICP_TYPE_NAMED_NUMBER)
        return has_option(exposed, text) || sicp_parse_int(text, exposed->low, exposed->high, &number);
    return exposed->field->type != SICP_TYPE_CHOICE || has_option(exposed, text);
}
