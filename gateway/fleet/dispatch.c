/* Turns a command into checked requests in the workers' inboxes. A display is treated as a group of one. */
#include "gateway/fleet/pending_command.h"
#include "gateway/fleet/snapshot.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

typedef struct {
    fleet *owner;
    pending_command *whole;
    const device *target;
    const device *const *members;
    size_t count;
    request_list *lists; /* for each member, what it will be handed */
    uint64_t message;
    int64_t now_ms;
} dispatch;

static bool any_is_on(const dispatch *d)
{
    for (size_t i = 0; i < d->count; i++) {
        if (device_is_on(d->members[i]))
            return true;
    }
    return false;
}

/* While the dialect is open, only the worker can judge, once the display is awake. */
static bool check(const device *display, request *pending)
{
    const sicp_catalog *catalog = display->running->origin->settings->catalog;
    const display_config *own = display->config;
    bool open = !own->dialect && display->view.state.dialect == sicp_catalog_generic(catalog);
    if (open && !request_is_power(pending) && sicp_catalog_knows(catalog, pending->property))
        return true;
    sicp_change change;
    if (!request_check(pending, &display->view.state, &own->sources, &change))
        return false;
    /* A schedule may name only some of its keys, so a later one does not make an earlier one pointless. */
    pending->absolute =
        change.field->type != SICP_TYPE_ACTION && change.field->type != SICP_TYPE_SCHEDULE && !change.value.toggle;
    return true;
}

static void add_request(const dispatch *d, size_t member, pending_property *outcome, const char *property,
                        const char *text, request_list *list)
{
    request *pending = request_new(property, text);
    pending->display = d->members[member]->index;
    pending->message = d->message;
    pending->not_before_ms = d->now_ms;
    pending_property_attach(outcome, pending);
    request_list_add(list, pending);
}

static void add_tiling(const dispatch *d, size_t member, pending_property *outcome, bool tile, request_list *list)
{
    static const char *const properties[] = {"tiling_position", "tiling_columns", "tiling_rows"};
    int numbers[] = {(int)member + 1, d->target->group->columns, d->target->group->rows};
    add_request(d, member, outcome, "tiling", tile ? "ON" : "OFF", list);
    for (size_t i = 0; tile && i < SICP_COUNT(properties); i++) {
        char text[16];
        snprintf(text, sizeof text, "%d", numbers[i]);
        add_request(d, member, outcome, properties[i], text, list);
    }
}

/* Toggling each member would leave a mixed group mixed. */
static const char *text_for_members(const dispatch *d, const request *asked)
{
    sicp_value value;
    if (!d->target->group || !sicp_value_parse_switch(asked->text, &value) || !value.toggle)
        return asked->text;
    snapshot now = snapshot_new(d->target);
    const sicp_field *field = sicp_dialect_field(d->members[0]->view.state.dialect, asked->property);
    const char *state = field ? snapshot_value(&now, field->property) : NULL;
    bool on = state && strcmp(state, "ON") == 0;
    snapshot_free(&now);
    return !field || field->type != SICP_TYPE_SWITCH ? asked->text : on ? "OFF" : "ON";
}

static const sicp_field *tiling_action(const dispatch *d, const char *property)
{
    if (!d->target->group)
        return NULL;
    return sicp_same_name(property, tile_action.property)     ? &tile_action
           : sicp_same_name(property, untile_action.property) ? &untile_action
                                                              : NULL;
}

static bool may_tile(const dispatch *d, const sicp_field *action, const request *asked, pending_property *outcome)
{
    sicp_value value;
    sicp_error error;
    if (!d->target->group->columns)
        pending_property_fail(outcome, RESULT_UNSUPPORTED,
                              "the group has no layout; give it one, such as \"layout: 3x2\"");
    else if (!sicp_value_parse(action, NULL, asked->text, &value, &error))
        pending_property_fail(outcome, RESULT_INVALID_VALUE, error.message);
    else
        return true;
    return false;
}

static void pace(const dispatch *d, const request *asked, request_list *drafts)
{
    const group_config *group = d->target->group;
    bool together = group && group->broadcast && (request_is_power(asked) || sicp_same_name(asked->property, "source"));
    uint64_t broadcast = together ? ++d->owner->last_number : 0;
    int64_t start_ms = d->now_ms;
    for (size_t i = 0; i < d->count; i++) {
        request *pending = drafts[i].first;
        pending->powers_on = asked->powers_on;
        pending->broadcast = broadcast;
        if (group && asked->powers_on && !device_is_on(d->members[i])) {
            pending->not_before_ms = start_ms;
            start_ms += group->stagger_ms;
        }
    }
}

/* A value that is wrong for one member is sent to none. */
static void check_drafts(const dispatch *d, request_list *drafts)
{
    request_list *wrong = sicp_alloc(d->count, sizeof *wrong);
    bool all_right = true;
    for (size_t i = 0; i < d->count; i++) {
        request_list right = {0};
        for (request *pending = NULL; (pending = request_list_take(&drafts[i], NULL));)
            request_list_add(check(d->members[i], pending) ? &right : &wrong[i], pending);
        drafts[i] = right;
        all_right &= wrong[i].count == 0;
    }
    for (size_t i = 0; i < d->count; i++) {
        if (all_right)
            request_list_move(&d->lists[i], &drafts[i]);
        request_list_conclude(&drafts[i], RESULT_SUPERSEDED, NULL, &wrong[i]);
        pending_take_concluded(d->members[i]->running, &wrong[i]);
    }
    free(wrong);
}

static void dispatch_property(const dispatch *d, const request *asked)
{
    const sicp_field *tiling = tiling_action(d, asked->property);
    pending_property *outcome = pending_property_open(d->whole, tiling ? tiling->property : asked->property);
    if (!tiling || may_tile(d, tiling, asked, outcome)) {
        const char *text = text_for_members(d, asked);
        request_list *drafts = sicp_alloc(d->count, sizeof *drafts);
        for (size_t i = 0; i < d->count; i++) {
            if (tiling)
                add_tiling(d, i, outcome, tiling == &tile_action, &drafts[i]);
            else
                add_request(d, i, outcome, asked->property, text, &drafts[i]);
        }
        pace(d, asked, drafts);
        check_drafts(d, drafts);
        free(drafts);
    }
    pending_property_close(outcome);
}

/* A worker gets all of its members' requests at once, or it could not serve them with one frame. */
static void submit(const dispatch *d)
{
    for (size_t i = 0; i < d->count; i++) {
        const running_link *at = d->members[i]->running;
        for (size_t other = i + 1; other < d->count && at->link->display_count > 1; other++) {
            if (d->members[other]->running == at)
                request_list_move(&d->lists[i], &d->lists[other]);
        }
        request_list concluded = {0};
        if (d->lists[i].first)
            worker_submit(at->worker, &d->lists[i], &concluded);
        pending_take_concluded(at, &concluded);
    }
}

void fleet_submit(fleet *self, const device *target, command *asked, const command_sender *sender)
{
    dispatch d = {.owner = self,
                  .whole = pending_command_new(self, target->key, target->group != NULL, asked->transaction,
                                               asked->requests.count, sender),
                  .target = target,
                  .members = target->group ? (const device *const *)target->members : &target,
                  .count = target->group ? target->group->member_count : 1,
                  .message = ++self->last_number,
                  .now_ms = clock_ms()};
    d.lists = sicp_alloc(d.count, sizeof *d.lists);
    request_list_order_power(&asked->requests, any_is_on(&d));
    for (const request *each = asked->requests.first; each; each = each->next)
        dispatch_property(&d, each);
    submit(&d);
    free(d.lists);
}

void fleet_refuse(fleet *self, const char *key, const command *asked, result_code code, const char *why,
                  const command_sender *sender)
{
    const request *each = asked->requests.first;
    pending_command *whole =
        pending_command_new(self, key, false, asked->transaction, each ? asked->requests.count : 1, sender);
    do {
        pending_property *outcome = pending_property_open(whole, each ? each->property : asked->property);
        pending_property_fail(outcome, code, why);
        pending_property_close(outcome);
    } while (each && (each = each->next));
}

void fleet_refresh(fleet *self, const device *target)
{
    (void)self;
    for (size_t i = 0; target->group && i < target->group->member_count; i++)
        worker_refresh(target->members[i]->running->worker, target->members[i]->index);
    if (!target->group)
        worker_refresh(target->running->worker, target->index);
}

bool fleet_add_task(const device *display, const link_task *task)
{
    return worker_add_task(display->running->worker, task);
}
