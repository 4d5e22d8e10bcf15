#include "gateway/fleet/pending_command.h"

#include <stdlib.h>
#include <string.h>

struct pending_command {
    fleet *owner;
    char *key;
    bool for_group;
    char *transaction;
    command_sender sender;
    size_t results_owed;
};

struct pending_property {
    pending_command *whole;
    size_t holders;
    char *name;

    result_code code;
    sicp_text why;
    char **failed; /* a group's members */
    size_t failed_count;
    char *value;
    sicp_type value_type;
    bool values_differ;
    bool misses_a_change;
};

pending_command *pending_command_new(fleet *owner, const char *key, bool for_group, const char *transaction,
                                     size_t property_count, const command_sender *sender)
{
    pending_command *self = sicp_alloc(1, sizeof *self);
    *self = (pending_command){.owner = owner,
                              .key = sicp_copy(key),
                              .for_group = for_group,
                              .transaction = transaction ? sicp_copy(transaction) : NULL,
                              .sender = sender ? *sender : (command_sender){0},
                              .results_owed = property_count};
    return self;
}

static void set_name(pending_property *self, const char *name)
{
    free(self->name);
    self->name = sicp_format("%.64s", name);
    sicp_make_printable(self->name);
}

pending_property *pending_property_open(pending_command *whole, const char *name)
{
    pending_property *self = sicp_alloc(1, sizeof *self);
    *self = (pending_property){.whole = whole, .holders = 1};
    if (name)
        set_name(self, name);
    return self;
}

void pending_property_attach(pending_property *self, request *pending)
{
    pending->origin = self;
    self->holders++;
}

static void note_failed_member(pending_property *self, const char *member)
{
    for (size_t i = 0; i < self->failed_count; i++) {
        if (strcmp(self->failed[i], member) == 0)
            return;
    }
    self->failed = sicp_require(reallocarray(self->failed, self->failed_count + 1, sizeof *self->failed));
    self->failed[self->failed_count++] = sicp_copy(member);
}

static void note_failure(pending_property *self, const char *member, result_code code, const char *why)
{
    bool named = self->whole->for_group && member;
    if (!result_is_error(self->code)) {
        self->code = code;
        sicp_text_add(&self->why, "%s%s%s", named ? member : "", named ? ": " : "", why);
    }
    if (named)
        note_failed_member(self, member);
}

void pending_property_fail(pending_property *self, result_code code, const char *why)
{
    note_failure(self, NULL, code, why);
    self->misses_a_change = true;
}

static command_result make_result(pending_property *self)
{
    static const char *const nobody[1] = {NULL};
    const pending_command *whole = self->whole;
    command_result result = {.key = whole->key,
                             .property = self->name,
                             .transaction = whole->transaction,
                             .code = self->code,
                             .value = self->code == RESULT_OK && !self->values_differ ? self->value : NULL,
                             .value_type = self->value_type};
    if (!result_is_error(self->code))
        return result;
    if (self->failed_count > 1)
        sicp_text_add(&self->why, " (and %zu more failed)", self->failed_count - 1);
    result.message = sicp_text_get(&self->why);
    if (whole->for_group)
        result.failed = self->failed ? (const char *const *)self->failed : nobody;
    result.changes_nothing = !self->misses_a_change;
    result.failed_count = self->failed_count;
    return result;
}

static void deliver(pending_command *whole, const command_result *result)
{
    for (const listener_entry *at = whole->owner->listeners; at; at = at->next) {
        if (at->calls.on_result)
            at->calls.on_result(at->calls.context, result);
    }
    bool last = --whole->results_owed == 0;
    if (whole->sender.on_result)
        whole->sender.on_result(whole->sender.context, result, last);
    if (!last)
        return;
    free(whole->key);
    free(whole->transaction);
    free(whole);
}

void pending_property_close(pending_property *self)
{
    if (--self->holders)
        return;
    command_result result = make_result(self);
    deliver(self->whole, &result);
    for (size_t i = 0; i < self->failed_count; i++)
        free(self->failed[i]);
    free(self->failed);
    sicp_text_free(&self->why);
    free(self->name);
    free(self->value);
    free(self);
}

static void note_value(pending_property *self, const request *pending)
{
    if (!pending->answer || !sicp_same_name(self->name, pending->property))
        return;
    if (self->value) {
        self->values_differ |= strcmp(self->value, pending->answer) != 0;
        return;
    }
    self->value = sicp_copy(pending->answer);
    self->value_type = pending->answer_type;
}

void pending_take_concluded(const running_link *from, request_list *concluded)
{
    for (request *pending = NULL; (pending = request_list_take(concluded, NULL)); request_free(pending)) {
        pending_property *self = pending->origin;
        if (sicp_same_name(self->name, pending->property))
            set_name(self, pending->property);
        /* A property of other displays is no slip of the pen. */
        if (pending->result == RESULT_UNKNOWN_PROPERTY &&
            sicp_catalog_knows(from->origin->settings->catalog, pending->property))
            pending->result = RESULT_UNSUPPORTED;

        self->misses_a_change |= result_is_error(pending->result) && !pending->changes_nothing;
        if (result_is_error(pending->result))
            note_failure(self, from->link->displays[pending->display]->key, pending->result, pending->answer);
        else if (pending->result == RESULT_OK)
            note_value(self, pending);
        else if (self->code == RESULT_OK)
            self->code = RESULT_SUPERSEDED;
        pending_property_close(self);
    }
}
