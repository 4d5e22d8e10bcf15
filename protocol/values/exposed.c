#include "protocol/values/exposed.h"

#include <stdlib.h>
#include <string.h>

sicp_exposure sicp_exposure_new(const sicp_state *state, const sicp_sources *sources)
{
    const sicp_dialect *dialect = state->dialect;
    sicp_exposure exposure = {sicp_alloc((size_t)dialect->field_count, sizeof(sicp_exposed)), 0};
    for (const sicp_field *field = dialect->fields; field < dialect->fields + dialect->field_count; field++) {
        if (!sicp_state_offers(state, field))
            continue;
        sicp_exposed item = {field, field->readable, field->writable, field->low, field->high, field->step, NULL, 0};
        if (field->option_count && field->type != SICP_TYPE_SWITCH) {
            item.options = sicp_alloc(field->option_count, sizeof *item.options);
            item.option_count = sicp_option_names(field, sources, item.options);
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
    return exposed->field->type != SICP_TYPE_CHOICE || has_option(exposed, text);
}
