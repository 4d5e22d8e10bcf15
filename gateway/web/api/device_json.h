/* A display or a group in the API's form. With the fleet's lock held; the texts are for free(). */
#pragma once

#include "gateway/fleet/device.h"

/* As in lists and events. */
char *device_json_summary(const config *settings, const device *subject);
/* With its properties and, for a display, its saved settings. */
char *device_json_detail(const config *settings, const device *subject);
