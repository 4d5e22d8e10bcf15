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

/* What a TCP link speaks. */
typedef enum {
    LINK_PLAIN, /* the bytes as they are; Telnet if the peer starts it */
    LINK_TELNET,
    LINK_RFC2217, /* Telnet, with the serial server's port set to `baud` and 8N1 */
} link_protocol;

typedef struct {
    link_kind kind;
    /* The device's path, or host:port or [v6]:port after a scheme other than tcp://. It is the same however the link
     * was written, and reads as the same link again. */
    const char *name;
    const char *host; /* NULL for a serial link */
    int port;
    int baud; /* 0 where the rate is not ours to set: on all TCP links but RFC 2217 */
    link_protocol protocol;
} link_address;

/* Reads a device path, or host, host:port or [v6]:port, which may follow tcp://, socket://, telnet:// or rfc2217://.
 * The texts live in `arena`. */
bool link_address_parse(sicp_arena *arena, const char *text, link_address *address, sicp_error *error);
/* Likewise, with `port` for a host that names none; 0 leaves that to the scheme. */
bool link_address_parse_on_port(sicp_arena *arena, const char *text, int port, link_address *address,
                                sicp_error *error);
/* True if the displays are known to be on RS-232: on a port of ours, or of a serial server. A plain TCP link may lead
 * to either that or a display's own LAN port. */
bool link_is_rs232(const link_address *address);
/* How long so many bytes take on the link's serial wire. */
int link_wire_time_ms(const link_address *address, size_t length);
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
