/* Drives one display from the calling thread, by the workers' own rules: for `get`, `set` and `scan`. */
#pragma once

#include "gateway/config/config.h"
#include "gateway/control/request.h"
#include "gateway/control/view.h"

/* Identifies the link's first display and reads these properties, or all if there are none; of one in standby, the
 * power. Returns false, with what to try in `error`, if it does not answer. */
bool direct_read(const sicp_catalog *catalog, const link_config *link, const char *const *properties, size_t count,
                 display_view *view, sicp_error *error);

/* Runs the requests as one command. When it returns, `requests` holds them all again, each with its result. */
void direct_write(const sicp_catalog *catalog, const link_config *link, request_list *requests);
