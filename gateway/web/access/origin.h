/* Keeps the pages of other sites out, by the headers that a browser adds and a page cannot change. No I/O. */
#pragma once

#include "gateway/config/config.h"

/* NULL for a header that is absent. */
typedef struct {
    const char *host;
    const char *forwarded_host; /* X-Forwarded-Host */
    const char *origin;
    const char *fetch_site; /* Sec-Fetch-Site */
} origin_headers;

/* False for a name that another site could point at this machine, to become the console's own origin. */
bool origin_check_host(const http_config *http, const char *host, sicp_error *error);
/* False if a page of another origin has sent the request. */
bool origin_check_sender(const http_config *http, const origin_headers *headers, sicp_error *error);
