/* A display's or a group's properties with their plain values, ready to publish. */
#pragma once

#include "gateway/bridge/site.h"
#include "protocol/values/exposed.h"

typedef struct {
    sicp_exposure exposure;
    char **values; /* one for each exposed property; NULL if it is unknown, or an action */
    bool settled;
    bool online;
} sheet;

/* A group offers what all its identified members do. Its value is the one that its online members share, and its power
 * is on if any of them is. */
sheet sheet_new(const device *subject);
void sheet_free(sheet *self);

/* NULL if the property is unknown or not on offer. */
const char *sheet_value(const sheet *self, const char *property);

/* oddities.c */
void oddities_of_dialect(device *display);
void oddities_of_values(device *display, const sheet *now);

/* The two actions of a group with a layout. */
extern const sicp_field tile_action, untile_action;
