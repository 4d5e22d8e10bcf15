#include "gateway/fleet/snapshot.h"

#include <stdlib.h>
#include <string.h>

const sicp_field tile_action = {.property = "tile", .type = SICP_TYPE_ACTION, .writable = true};
const sicp_field untile_action = {.property = "untile", .type = SICP_TYPE_ACTION, .writable = true};

/* Until a display is identified only its power is offered, so that no entity has to be taken back. */
static sicp_exposure exposure_of(const device *display)
{
    if (display->view.identified)
        return sicp_exposure_new(&display->view.state, &display->config->sources);
    sicp_state state = display->view.state;
    state.refused = sicp_commands_without(sicp_commands_all(), sicp_commands_of(state.dialect->power->command));
    return sicp_exposure_new(&state, &display->config->sources);
}

static bool format(const device *display, const sicp_field *field, char text[SICP_VALUE_TEXT_MAX])
{
    sicp_value value = sicp_state_get(&display->view.state, field);
    return sicp_value_format(field, &display->config->sources, &value, text);
}

static snapshot display_snapshot(const device *display)
{
    snapshot self = {
        .exposure = exposure_of(display), .settled = display->view.settled, .online = display->view.online};
    self.values = sicp_alloc(self.exposure.count, sizeof *self.values);
    for (size_t i = 0; i < self.exposure.count; i++) {
        char text[SICP_VALUE_TEXT_MAX];
        if (format(display, self.exposure.items[i].field, text))
            self.values[i] = sicp_copy(text);
    }
    return self;
}

/* Large groups are mostly of one kind, and then bytes can be compared in place of texts. */
static bool are_alike(const device *a, const device *b)
{
    const sicp_state *x = &a->view.state;
    const sicp_state *y = &b->view.state;
    if (!sicp_state_is_same_kind(x, y) || !sicp_commands_equal(x->worked, y->worked) ||
        !sicp_commands_equal(x->refused, y->refused) || a->config->sources.count || b->config->sources.count)
        return false;
    for (const sicp_field *field = x->dialect->fields; field < x->dialect->fields + x->dialect->field_count; field++) {
        if ((field->optional || field->absent.length) && sicp_state_offers(x, field) != sicp_state_offers(y, field))
            return false;
    }
    return true;
}

static bool says_the_same(const device *a, const device *b, const sicp_field *field)
{
    const sicp_data *x = sicp_state_block(&a->view.state, field->command);
    const sicp_data *y = sicp_state_block(&b->view.state, field->command);
    bool renamed = field->option_count && (a->config->sources.count || b->config->sources.count);
    bool in_block = field->form != SICP_FORM_RESPONDING && field->form != SICP_FORM_STAGE;
    const sicp_dialect *dialect = a->view.state.dialect;
    return dialect == b->view.state.dialect && !renamed && in_block && x && y && sicp_data_equal(x, y) &&
           (!dialect->commands[field->command].edition_count ||
            sicp_state_is_same_kind(&a->view.state, &b->view.state));
}

static char *common_value(const device *group, const sicp_exposed *exposed)
{
    const char *property = exposed->field->property;
    bool is_power = strcmp(property, "power") == 0;
    const device *first = NULL;
    const sicp_field *first_field = NULL;
    char common[SICP_VALUE_TEXT_MAX];
    bool shared = true;
    for (size_t i = 0; i < group->group->member_count && (shared || is_power); i++) {
        const device *member = group->members[i];
        shared &= member->view.online || member->view.settled; /* else it has yet to be heard */
        if (!member->view.online || (first && says_the_same(first, member, first_field)))
            continue;
        char text[SICP_VALUE_TEXT_MAX];
        const sicp_field *field = sicp_dialect_field(member->view.state.dialect, property);
        if (!field || !format(member, field, text)) {
            shared = false;
        } else if (is_power && strcmp(text, "ON") == 0) {
            return sicp_copy(text);
        } else if (first) {
            shared &= strcmp(text, common) == 0;
        } else {
            first = member;
            first_field = field;
            memcpy(common, text, strlen(text) + 1);
        }
    }
    return first && shared && sicp_exposed_allows(exposed, common) ? sicp_copy(common) : NULL;
}

static bool reaches(const sicp_exposure *exposure, const char *property, int number)
{
    const sicp_exposed *exposed = sicp_exposure_find(exposure, property);
    return exposed && exposed->writable && exposed->high >= number;
}

/* Labels belong to one panel. The actions come in if every member can take its place in the layout. */
static void fit_to_group(sicp_exposure *exposure, const group_config *group)
{
    sicp_exposure fitted = {sicp_alloc(exposure->count + 2, sizeof(sicp_exposed)), 0};
    for (size_t i = 0; i < exposure->count; i++) {
        if (!sicp_field_is_label(exposure->items[i].field))
            fitted.items[fitted.count++] = exposure->items[i];
        else
            free(exposure->items[i].options);
    }
    if (group->columns && reaches(exposure, "tiling_columns", group->columns) &&
        reaches(exposure, "tiling_rows", group->rows)) {
        fitted.items[fitted.count++] = (sicp_exposed){.field = &tile_action, .writable = true};
        fitted.items[fitted.count++] = (sicp_exposed){.field = &untile_action, .writable = true};
    }
    free(exposure->items);
    *exposure = fitted;
}

static sicp_exposure common_exposure(const device *group)
{
    size_t count = group->group->member_count;
    size_t first = 0;
    while (first + 1 < count && !group->members[first]->view.identified)
        first++;
    sicp_exposure common = exposure_of(group->members[first]);
    for (size_t i = first + 1; i < count; i++) {
        if (!group->members[i]->view.identified || are_alike(group->members[first], group->members[i]))
            continue;
        sicp_exposure other = exposure_of(group->members[i]);
        sicp_exposure_intersect(&common, &other);
        sicp_exposure_free(&other);
    }
    fit_to_group(&common, group->group);
    return common;
}

static snapshot group_snapshot(const device *group)
{
    snapshot self = {.exposure = common_exposure(group), .settled = true};
    for (size_t i = 0; i < group->group->member_count; i++) {
        self.settled &= group->members[i]->view.settled;
        self.online |= group->members[i]->view.online;
    }
    self.values = sicp_alloc(self.exposure.count, sizeof *self.values);
    for (size_t i = 0; i < self.exposure.count; i++)
        self.values[i] = common_value(group, &self.exposure.items[i]);
    return self;
}

snapshot snapshot_new(const device *subject)
{
    return subject->group ? group_snapshot(subject) : display_snapshot(subject);
}

void snapshot_free(snapshot *self)
{
    for (size_t i = 0; i < self->exposure.count; i++)
        free(self->values[i]);
    free(self->values);
    sicp_exposure_free(&self->exposure);
}

const char *snapshot_value(const snapshot *self, const char *property)
{
    const sicp_exposed *exposed = sicp_exposure_find(&self->exposure, property);
    return exposed ? self->values[exposed - self->exposure.items] : NULL;
}

const char *device_maker(const device *subject)
{
    return subject->group || !*subject->view.state.dialect->maker ? NULL : subject->view.state.dialect->maker;
}

bool device_is_on(const device *display)
{
    sicp_value power = sicp_state_get(&display->view.state, display->view.state.dialect->power);
    return display->view.online && power.known && power.number;
}

bool device_get_number(const device *display, const char *property, int *number)
{
    const sicp_field *field = sicp_dialect_field(display->view.state.dialect, property);
    if (!display->view.online || !field || (field->type != SICP_TYPE_NUMBER && field->type != SICP_TYPE_SWITCH))
        return false;
    sicp_value value = sicp_state_get(&display->view.state, field);
    *number = value.number;
    return value.known;
}
