/* The outcome of a scan: a configuration, and words on the links that gave none. */
#pragma once

#include "gateway/scan/search.h"

/* Adds a configuration of the displays that were found, if any, and returns their count. `dialect_file` is the user's
 * file that it must load, or NULL. */
size_t findings_add_configuration(sicp_text *yaml, const search_plan *plan, const char *dialect_file,
                                  const link_search *links, size_t count);

/* Logs what was tried on each link that was named or did open, and what to try where nothing answered. */
void findings_log(const search_plan *plan, const link_search *links, size_t count);
