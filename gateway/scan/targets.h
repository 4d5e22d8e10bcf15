/* The links that a scan covers, from the links and subnets that a user names. No I/O. */
#pragma once

#include "gateway/scan/search.h"

/* Starts as {0}, or with a port. */
typedef struct {
    int port; /* of subnets, and of hosts that name none; 0 for the usual one */
    link_search *links;
    size_t count;
    sicp_arena arena;
} scan_targets;

/* Adds a link, or each address of a subnet. A link that is given twice is there once. */
bool scan_targets_add(scan_targets *targets, const char *text, sicp_error *error);
/* Also frees what a search has found. */
void scan_targets_free(scan_targets *targets);
