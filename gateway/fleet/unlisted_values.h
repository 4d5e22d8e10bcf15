/* Logs once, for each display and property, why something that the display tells is not shown. */
#pragma once

#include "gateway/fleet/device.h"

/* What has been logged of one display. Starts as {0}. */
typedef struct {
    const sicp_dialect *dialect;
    bool told[SICP_FIELDS_MAX];          /* by field of that dialect */
    uint32_t checked[SICP_COMMANDS_MAX]; /* a hash of the report that was last looked at */
} unlisted_log;

void unlisted_values_log(unlisted_log *logged, const device *display);
