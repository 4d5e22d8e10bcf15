/* Looks for displays on links: on many links at once, and on each through its ids, baud rates and framings. */
#pragma once

#include "gateway/scan/probe.h"
#include "gateway/scan/ranges.h"

#include <pthread.h>
#include <stdatomic.h>

enum {
    SEARCH_QUICK_IDS = 9,
    SEARCH_LAN_TIMEOUT_MS = 2000,
    SEARCH_TIMEOUT_MS = 500, /* on a serial link, and for the further ids of a host */
};

/* In the order in which they are tried; ends with 0. */
extern const int search_usual_bauds[];

/* One link, from scan_targets. */
typedef struct {
    link_address address; /* its baud becomes the one that was answered */
    bool named;           /* by the user, and not just part of a subnet */

    sighting *found;
    size_t found_count;
    id_set tried;
    bool opened;
    bool broke;                        /* the link did not open, or was lost, */
    sicp_error error;                  /* for this reason */
    char advice[PROBE_ADVICE_MAX];     /* for a link that opened and stayed silent */
    atomic_int trying_id, trying_baud; /* for showing progress; the id is 0 before and after the search */
    atomic_bool finished;              /* from then on, any thread may read the other members */
    atomic_bool abandoned;             /* it was left out, or its search was cut short */

    pthread_mutex_t lock; /* guards these two, and each change of the two above */
    bool under_way;       /* the link may be open */
    int cancel_fd;        /* while it is under way */
} link_search;

typedef struct {
    const sicp_catalog *catalog;
    const sicp_dialect *dialect; /* NULL to detect it */
    const id_set *ids;           /* NULL for the first few, and on from there for as long as displays answer */
    int baud;                    /* 0 for the usual rates */
    int timeout_ms;              /* 0 for the default */
    /* Is called for each display, on one of the search's threads. May be NULL. */
    void (*on_found)(void *context, const link_search *link, const sighting *seen);
    /* Is called about ten times a second, on the caller's thread. May be NULL. */
    void (*progress)(void *context, const link_search *links, size_t count, size_t done);
    void *context;
} search_plan;

/* Returns when all links are done. Any thread may call it. */
void search_links(const search_plan *plan, link_search *links, size_t count);

/* From any thread, before or during search_links: leaves the link out, or ends its search with what was found so far.
 * Does nothing to a finished one. Returns false if the link may still be open; ask again to learn when it is closed. */
bool search_abandon(link_search *link);
