/* Looks up a host without hanging on a name server that is down. */
#pragma once

#include <netdb.h>
#include <stdint.h>

/* Returns the addresses for freeaddrinfo(), or NULL. `type` is SOCK_STREAM or SOCK_DGRAM. Gives up at `deadline_ms`, or
 * once `cancel_fd` (-1 for none) is readable. */
struct addrinfo *resolve_host(const char *host, int port, int type, int64_t deadline_ms, int cancel_fd);
