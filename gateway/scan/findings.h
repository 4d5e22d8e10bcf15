/* The outcome of a scan: a configuration, and words on the links that gave none. */
#pragma once

#include "gateway/scan/search.h"

/* Adds a configuration of the displays that were found, if any, and returns their count. `dialect_file` is the user's
 * file that it must load, or NULL. */
size_t findings_add_configuration(sicp_text *yaml, const search_plan *plan, const char *dialect_file,
                                  const link_search *links, size_t count);

typedef enum {
    FINDING_TRIED,   /* the ids that were tried on a named link with displays */
    FINDING_TOTAL,   /* the count for the subnets */
    FINDING_DOUBT,   /* a link that broke after a display, or a silent one in a subnet */
    FINDING_NOTHING, /* a named link without a display, or subnets without an open port */
} finding_kind;

typedef void finding_listener(void *context, finding_kind kind, const char *words);

/* Tells what was tried on each link that was named or did open, and what to try where nothing answered. Links that were
 * abandoned do not count. */
void findings_tell(const search_plan *plan, const link_search *links, size_t count, finding_listener *tell,
                   void *context);
