/* The one display that `get`, `set` and `raw` talk to. */
#pragma once

#include "gateway/config/config.h"

/* A configuration of `*link` and the flags alone. Prints the error and returns NULL if they are wrong. */
config *target_load(config_flags *flags, char **link);

/* Checks a property's name before anything is sent: against the dialect if one is named, else against them all.
 * `field` becomes the named dialect's, or NULL. */
bool target_check_property(const config *settings, const char *property, const sicp_field **field, sicp_error *error);
