#include "gateway/link/address.h"

#include <arpa/inet.h>
#include <ctype.h>
#include <fnmatch.h>
#include <limits.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

#define DIGITS "0123456789"
#define NAME_CHARACTERS DIGITS "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ.-_"

enum {
    HOST_MAX = 253,
    TELNET_PORT = 23,
    BITS_PER_BYTE = 10, /* 8N1 */
};

const int link_bauds[] = {1200, 2400, 4800, 9600, 19200, 38400, 57600, 115200, 0};

/* Displays' menus show 192.168.001.010, which the resolver would read as octal. */
static const char *ipv4_host(sicp_arena *arena, const char *text)
{
    long parts[4];
    for (size_t i = 0; i < SICP_COUNT(parts); i++) {
        size_t digits = strspn(text, DIGITS);
        parts[i] = strtol(text, NULL, 10);
        if (digits < 1 || digits > 3 || parts[i] > UINT8_MAX || text[digits] != (i < 3 ? '.' : '\0'))
            return NULL;
        text += digits + 1;
    }
    return sicp_arena_format(arena, "%ld.%ld.%ld.%ld", parts[0], parts[1], parts[2], parts[3]);
}

static const char *ipv6_host(sicp_arena *arena, char *text)
{
    const char *bare = strsep(&text, "%");
    const char *zone = text;
    struct in6_addr bytes;
    char shortest[INET6_ADDRSTRLEN];
    if (inet_pton(AF_INET6, bare, &bytes) != 1 || (zone && (!*zone || zone[strspn(zone, NAME_CHARACTERS)])))
        return NULL;
    inet_ntop(AF_INET6, &bytes, shortest, sizeof shortest);
    return sicp_arena_format(arena, "%s%s%s", shortest, zone ? "%" : "", zone ? zone : "");
}

/* One spelling for each host, or NULL if `text` is none. May change `text`. */
static const char *plain_host(sicp_arena *arena, char *text)
{
    if (strchr(text, ':'))
        return ipv6_host(arena, text);
    if (!text[strspn(text, DIGITS ".")])
        return ipv4_host(arena, text);
    if (text[strspn(text, NAME_CHARACTERS)] || strlen(text) > HOST_MAX || strchr(".-", *text) || strstr(text, ".."))
        return NULL;
    for (char *c = text; *c; c++)
        *c = (char)tolower((unsigned char)*c);
    return text;
}

/* Ends the host that `*host` starts, and returns the port's text, or NULL. */
static const char *cut_port(char **host)
{
    char *close = strchr(*host, ']');
    if (**host == '[' && close && (close[1] == ':' || !close[1])) {
        *close = '\0';
        ++*host;
        return close[1] ? close + 2 : NULL;
    }
    char *colon = strchr(*host, ':');
    if (!colon || colon != strrchr(*host, ':'))
        return NULL;
    *colon = '\0';
    return colon + 1;
}

bool host_and_port_parse(sicp_arena *arena, const char *text, const char **host, int *port, sicp_error *error)
{
    if (strchr(text, '@'))
        return sicp_fail(error, "this address takes no user or password; write HOST or HOST:PORT");

    char *host_text = sicp_trim(sicp_arena_copy(arena, text));
    const char *port_text = cut_port(&host_text);
    const char *plain = plain_host(arena, host_text);
    long number = *port;
    if (!plain)
        return sicp_fail(error, "\"%.80s\" is no host name or IP address; write HOST, HOST:PORT or [IPV6]:PORT", text);
    if (port_text && (port_text[strspn(port_text, DIGITS)] || !sicp_parse_int(port_text, 0, UINT16_MAX, &number)))
        return sicp_fail(error, "the port in \"%.80s\" must be a number up to %d", text, UINT16_MAX);
    *host = plain;
    *port = (int)number;
    return true;
}

const char *host_and_port_format(sicp_arena *arena, const char *host, int port)
{
    return sicp_arena_format(arena, strchr(host, ':') ? "[%s]:%d" : "%s:%d", host, port);
}

typedef struct {
    const char *prefix;
    link_protocol protocol;
    int usual_port; /* 0 where each server has its own */
} scheme;

/* pyserial, and so Home Assistant, calls a plain connection socket://. */
static const scheme schemes[] = {
    {"tcp://", LINK_PLAIN, LINK_DEFAULT_PORT},
    {"socket://", LINK_PLAIN, LINK_DEFAULT_PORT},
    {"telnet://", LINK_TELNET, TELNET_PORT},
    {"rfc2217://", LINK_RFC2217, 0},
};

static bool parse_tcp(sicp_arena *arena, const scheme *way, const char *text, int port, link_address *address,
                      sicp_error *error)
{
    *address = (link_address){.kind = LINK_TCP,
                              .protocol = way->protocol,
                              .port = port ? port : way->usual_port,
                              .baud = way->protocol == LINK_RFC2217 ? LINK_DEFAULT_BAUD : 0};
    if (!host_and_port_parse(arena, text, &address->host, &address->port, error))
        return false;
    if (address->port == 0 && !way->usual_port)
        return sicp_fail(error, "%s needs the serial server's port, as in %s%s", way->prefix, way->prefix,
                         host_and_port_format(arena, address->host, 4001));
    if (address->port == 0)
        return sicp_fail(error, "a display cannot be on port 0; leave the port out for %d", way->usual_port);
    address->name = sicp_arena_format(arena, "%s%s", way->protocol == LINK_PLAIN ? "" : way->prefix,
                                      host_and_port_format(arena, address->host, address->port));
    return true;
}

static bool parse_url(sicp_arena *arena, char *url, int port, link_address *address, sicp_error *error)
{
    for (const scheme *way = schemes; way < schemes + SICP_COUNT(schemes); way++) {
        if (strncasecmp(url, way->prefix, strlen(way->prefix)) != 0)
            continue;
        char *rest = url + strlen(way->prefix);
        if (*rest && rest[strlen(rest) - 1] == '/')
            rest[strlen(rest) - 1] = '\0';
        return parse_tcp(arena, way, rest, port, address, error);
    }
    return sicp_fail(error,
                     "a link cannot start with %.*s://; write a device path or HOST:PORT, which may follow tcp://, "
                     "socket://, telnet:// or rfc2217://",
                     (int)strcspn(url, ":"), url);
}

/* True for a port's name without its folder, which would otherwise pass for a host's. */
static bool is_bare_port(const char *text)
{
    return fnmatch("@(ttyUSB|ttyACM|ttyAMA|ttyS|COM)+([0-9])", text, FNM_EXTMATCH | FNM_CASEFOLD) == 0;
}

bool link_address_parse_on_port(sicp_arena *arena, const char *text, int port, link_address *address, sicp_error *error)
{
    char *link = sicp_trim(sicp_arena_copy(arena, text));
    size_t length = strlen(link);
    if (!length || length >= PATH_MAX || !sicp_is_printable(link))
        return sicp_fail(error, "a link is a device path such as /dev/ttyUSB0, or a host such as 192.0.2.10");
    if (strstr(link, "://"))
        return parse_url(arena, link, port, address, error);
    if (is_bare_port(link))
        return sicp_fail(error, "\"%s\" looks like a serial port; give its path, such as /dev/ttyUSB0", link);

    bool is_subnet = isdigit((unsigned char)*link) && !link[strspn(link, DIGITS ".:/")];
    if (!strchr(link, '/') || is_subnet)
        return parse_tcp(arena, schemes, link, port, address, error);
    *address = (link_address){.kind = LINK_SERIAL, .name = link, .baud = LINK_DEFAULT_BAUD};
    return true;
}

bool link_address_parse(sicp_arena *arena, const char *text, link_address *address, sicp_error *error)
{
    return link_address_parse_on_port(arena, text, 0, address, error);
}

bool link_is_rs232(const link_address *address)
{
    return address->kind == LINK_SERIAL || address->protocol != LINK_PLAIN;
}

/* Any TCP link may end in a serial wire, behind a serial server or behind the first display of a chain. */
int link_wire_time_ms(const link_address *address, size_t length)
{
    size_t baud = (size_t)(address->baud ? address->baud : LINK_DEFAULT_BAUD);
    return (int)(length * BITS_PER_BYTE * 1000 / baud) + 1;
}

bool link_baud_parse(const char *text, int *baud, sicp_error *error)
{
    long number = 0;
    bool whole = sicp_parse_int(text, 1, INT_MAX / 2, &number);
    for (const int *rate = link_bauds; whole && *rate; rate++) {
        if (*rate == number) {
            *baud = *rate;
            return true;
        }
    }
    sicp_text all = {0};
    for (const int *rate = link_bauds; *rate; rate++)
        sicp_text_add(&all, "%s%d", all.length ? ", " : "", *rate);
    sicp_fail(error, "baud cannot be \"%.32s\"; use one of: %s", text, sicp_text_get(&all));
    sicp_text_free(&all);
    return false;
}

bool mac_parse(const char *text, uint8_t mac[MAC_SIZE])
{
    char spaced[48];
    uint8_t bytes[MAC_SIZE];
    size_t length = 0;
    if (snprintf(spaced, sizeof spaced, "%s", text) >= (int)sizeof spaced)
        return false;
    /* Switches print 0200.00aa.bb01. */
    for (char *dot = strchr(spaced, '.'); dot; dot = strchr(dot, '.'))
        *dot = ' ';
    if (!sicp_parse_hex(spaced, bytes, sizeof bytes, &length) || length != MAC_SIZE)
        return false;
    memcpy(mac, bytes, sizeof bytes);
    return true;
}
