/* A display or a group: whatever has a key. Faces only read it, under the fleet's lock. A reload replaces every device,
 * so a pointer to one is good until the listener's `on_reload`. */
#pragma once

#include "gateway/config/config.h"
#include "gateway/control/view.h"

typedef struct device {
    const char *key, *name, *area;
    size_t position; /* in the fleet, which is sorted by key */

    /* Of a display. The pointers are NULL for a group. */
    const display_config *config;
    const link_config *link;
    display_view view;
    bool seen; /* the view is from the worker, and not only remembered */
    bool in_a_group;

    /* Of a group. NULL for a display. */
    const group_config *group;
    struct device **members;

    /* The fleet's own. */
    struct running_link *running;
    size_t index; /* on its link */
} device;
