/* A way to displays: a serial port or a TCP connection, each behind one table of functions. One thread uses a link. */
#pragma once

#include "gateway/link/address.h"
#include "gateway/link/greeting.h"

#include <sys/types.h>

/* POSIX has taken the name `link`. */
typedef struct display_link display_link;

typedef struct {
    /* Sets `fd`, non-blocking, and may set `handle`. Gives up at `deadline_ms`, or once `cancel_fd` (-1 for none) is
     * readable. A name lookup and a Telnet negotiation have limits of their own. An error says what to try, and reads
     * the same each time that the same fault is met. */
    bool (*open)(display_link *link, int64_t deadline_ms, int cancel_fd, sicp_error *error);
    /* Like read(2) and write(2) without blocking and without SIGPIPE: read gives 0 only once the other side is gone,
     * and -1 with EAGAIN if there is nothing yet. */
    ssize_t (*read)(display_link *link, uint8_t *bytes, size_t capacity);
    ssize_t (*write)(display_link *link, const uint8_t *bytes, size_t length);
    void (*close)(display_link *link);
} link_functions;

struct display_link {
    const link_functions *functions;
    const link_address *address;
    int fd; /* to poll; -1 while the link is closed */
    void *handle;
    greeting greeting; /* of the last TCP connection */
    bool was_plain;    /* the last connection that showed what it speaks did not speak Telnet */
};

extern const link_functions serial_link_functions;
extern const link_functions tcp_link_functions;     /* the connection alone */
extern const link_functions network_link_functions; /* with a greeting and Telnet on it */

/* A closed link to `address`, which must outlive it. */
display_link link_make(const link_address *address);
/* Does nothing to a closed link. */
void link_close(display_link *link);
