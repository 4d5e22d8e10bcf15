/* Where a link goes, as users write it. No I/O. */
#pragma once

#include "support/text.h"

enum {
    LINK_DEFAULT_PORT = 5000,
    LINK_DEFAULT_BAUD = 9600,
    MAC_SIZE = 6,
};

typedef enum {
    LINK_SERIAL,
    LINK_TCP,
} link_kind;

typedef struct {
    link_kind kind;
    const char *name; /* the device's path, host:port or [v6]:port: the same however the link was written */
    const char *host; /* NULL for a serial link */
    int port;
    int baud; /* 0 for a TCP link */
} link_address;

/* Reads a device path, host, host:port, [v6]:port or tcp://host:port. The texts live in `arena`. */
bool link_address_parse(sicp_arena *arena, const char *text, link_address *address, sicp_error *error);
/* Reads host, host:port, a bare IPv6 address or [v6]:port; `port` keeps its value if the text has none, and may
 * become 0, which only a listener can use. */
bool host_and_port_parse(sicp_arena *arena, const char *text, const char **host, int *port, sicp_error *error);
/* Writes host:port or [v6]:port. */
const char *host_and_port_format(sicp_arena *arena, const char *host, int port);
/* Reads one of link_bauds. */
bool link_baud_parse(const char *text, int *baud, sicp_error *error);
/* Reads a MAC address in any usual spelling. */
bool mac_parse(const char *text, uint8_t mac[MAC_SIZE]);
/* The rates at which a serial link can run, rising; ends with 0. */
extern const int link_bauds[];
