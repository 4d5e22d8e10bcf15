#include "gateway/base/ip_address.h"

#include <arpa/inet.h>
#include <netinet/in.h>
#include <string.h>
#include <strings.h>

enum {
    V4_AT = 12
};

static const ip_address any_v4 = {{[10] = 0xFF, [11] = 0xFF}};

bool ip_address_parse(const char *text, ip_address *address)
{
    *address = any_v4;
    return inet_pton(AF_INET, text, address->bytes + V4_AT) == 1 || inet_pton(AF_INET6, text, address->bytes) == 1;
}

ip_address ip_address_of(const struct sockaddr *socket)
{
    ip_address address = any_v4;
    if (socket->sa_family == AF_INET)
        memcpy(address.bytes + V4_AT, &((const struct sockaddr_in *)socket)->sin_addr, sizeof(struct in_addr));
    else if (socket->sa_family == AF_INET6)
        memcpy(address.bytes, &((const struct sockaddr_in6 *)socket)->sin6_addr, sizeof address.bytes);
    return address;
}

bool ip_address_equal(ip_address a, ip_address b)
{
    return memcmp(a.bytes, b.bytes, sizeof a.bytes) == 0;
}

static bool is_v4(ip_address address)
{
    return memcmp(address.bytes, any_v4.bytes, V4_AT) == 0;
}

const char *ip_address_format(ip_address address, char text[IP_ADDRESS_TEXT_MAX])
{
    return is_v4(address) ? inet_ntop(AF_INET, address.bytes + V4_AT, text, IP_ADDRESS_TEXT_MAX)
                          : inet_ntop(AF_INET6, address.bytes, text, IP_ADDRESS_TEXT_MAX);
}

bool ip_address_is_loopback(ip_address address)
{
    return is_v4(address) ? address.bytes[V4_AT] == 127 : ip_address_equal(address, (ip_address){{[15] = 1}});
}

bool ip_address_is_private(ip_address address)
{
    const uint8_t *v4 = address.bytes + V4_AT;
    if (!is_v4(address))
        return (address.bytes[0] & 0xFE) == 0xFC;
    return v4[0] == 10 || (v4[0] == 172 && (v4[1] & 0xF0) == 16) || (v4[0] == 192 && v4[1] == 168);
}

bool host_is_loopback(const char *host)
{
    ip_address address;
    return ip_address_parse(host, &address) ? ip_address_is_loopback(address) : strcasecmp(host, "localhost") == 0;
}
