/* One display as its chain tracks it. Each part has a file that alone writes it. Other folders use chain.h. */
#pragma once

#include "gateway/base/clock.h"
#include "gateway/control/chain.h"
#include "gateway/control/contact.h"
#include "gateway/control/identify.h"
#include "gateway/control/job.h"
#include "gateway/control/life_states.h"
#include "gateway/control/polls.h"

enum {
    ASK_AGAIN_MS = 500 /* the pause before asking a display that was not ready */
};

struct display {
    const display_config *config;
    const link_config *link;
    const sicp_catalog *catalog;
    request_list *results;
    int poll_interval_ms;
    int power_on_wait_ms; /* how long a command in standby waits for a power-on */

    display_view view;
    bool changed; /* the view, since it was last taken */

    display_life life;
    display_contact contact;
    display_polls polls;
    display_detection detection;
    request_list queue;
    uint64_t submitted;
    display_job job;
};

static inline const life_rules *rules_of(const display *d)
{
    return life_rules_of(&d->life);
}

static inline int power_command(const display *d)
{
    return d->view.state.dialect->power->command;
}

/* The command that reads a property, or -1. */
static inline int command_reading(const display *d, const char *property)
{
    const sicp_field *field = sicp_dialect_field(d->view.state.dialect, property);
    return field && field->readable ? field->command : -1;
}
