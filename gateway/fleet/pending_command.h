/* A command between its arrival and its last result. Each of its properties gathers the outcomes of the requests that
 * it became, and gives one result when the last is in. */
#pragma once

#include "gateway/fleet/internal.h"

typedef struct pending_command pending_command;
typedef struct pending_property pending_property;

/* Exactly `property_count` properties must be opened. The command frees itself with the result of the last. */
pending_command *pending_command_new(fleet *owner, const char *key, bool for_group, const char *transaction,
                                     size_t property_count, const command_sender *sender);

/* `name` is NULL if the command named none. The result is held back until the property is closed. */
pending_property *pending_property_open(pending_command *whole, const char *name);
void pending_property_attach(pending_property *self, request *pending);
void pending_property_fail(pending_property *self, result_code code, const char *why);
void pending_property_close(pending_property *self);

/* Takes concluded requests of a link's displays. */
void pending_take_concluded(const running_link *from, request_list *concluded);
