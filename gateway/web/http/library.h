/* libmicrohttpd, loaded only when the console is on. It brings GnuTLS along, which costs a process that is linked
 * with it more than 2 MB. */
#pragma once

#include "support/text.h"

#include <microhttpd.h>

#define HTTP_LIBRARY_FUNCTIONS(each)                                                                                   \
    each(start_daemon) each(stop_daemon) each(run) each(get_timeout) each(get_daemon_info) each(get_connection_info)   \
        each(lookup_connection_value) each(suspend_connection) each(resume_connection)                                 \
            each(create_response_from_buffer) each(create_response_from_callback) each(add_response_header)            \
                each(queue_response) each(destroy_response)

#define HTTP_LIBRARY_MEMBER(name) __typeof__(MHD_##name) *(name);

/* Each function under its name without MHD_. */
typedef struct {
    HTTP_LIBRARY_FUNCTIONS(HTTP_LIBRARY_MEMBER)
} http_library;

/* The library stays loaded until the process ends. */
bool http_library_load(http_library *library, sicp_error *error);
