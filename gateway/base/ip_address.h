/* IP addresses of both versions, and which of them are near. No I/O. */
#pragma once

#include <stdbool.h>
#include <stdint.h>
#include <sys/socket.h>

enum {
    IP_ADDRESS_TEXT_MAX = 46
};

/* An IPv4 address is held in its IPv6 form, ::ffff:a.b.c.d. */
typedef struct {
    uint8_t bytes[16];
} ip_address;

/* False for a name, and for spellings such as 0x7f.1. */
bool ip_address_parse(const char *text, ip_address *address);
ip_address ip_address_of(const struct sockaddr *socket);
/* Returns `text`. */
const char *ip_address_format(ip_address address, char text[IP_ADDRESS_TEXT_MAX]);
bool ip_address_equal(ip_address a, ip_address b);

bool ip_address_is_loopback(ip_address address);
/* 10/8, 172.16/12, 192.168/16 and fc00::/7. */
bool ip_address_is_private(ip_address address);
/* True for a loopback address and for "localhost". */
bool host_is_loopback(const char *host);
