#include "gateway/web/access/origin.h"

#include "gateway/base/ip_address.h"

#include <stdio.h>
#include <string.h>
#include <strings.h>

typedef struct {
    char name[CONFIG_TEXT_MAX + 1]; /* "" if the text is no host; an IPv6 address without its brackets */
    long port;                      /* 0 if none is given */
} authority;

static authority parse_authority(const char *text)
{
    authority parsed = {"", 0};
    if (!text)
        return parsed;
    bool bracketed = *text == '[';
    const char *name = text + bracketed;
    size_t length = strcspn(name, bracketed ? "]" : ":");
    const char *rest = name + length + (bracketed && name[length]);
    if (length < sizeof parsed.name && length <= strcspn(name, "/@ ") &&
        (!*rest || (*rest == ':' && sicp_parse_int(rest + 1, 1, UINT16_MAX, &parsed.port))))
        snprintf(parsed.name, sizeof parsed.name, "%.*s", (int)length, name);
    return parsed;
}

static bool is_listed(const http_config *http, const char *name)
{
    for (size_t i = 0; i < http->host_count; i++) {
        if (strcasecmp(http->hosts[i], name) == 0)
            return true;
    }
    return false;
}

/* An address, or a name that no public name server answers for. */
static bool is_local(const char *name)
{
    static const char *const domains[] = {".local", ".home.arpa", ".internal"};
    ip_address address;
    size_t length = strlen(name);
    for (size_t i = 0; i < SICP_COUNT(domains); i++) {
        if (length > strlen(domains[i]) && strcasecmp(name + length - strlen(domains[i]), domains[i]) == 0)
            return true;
    }
    return length && (!strchr(name, '.') || ip_address_parse(name, &address));
}

bool origin_check_host(const http_config *http, const char *host, sicp_error *error)
{
    authority asked = parse_authority(host);
    /* Only a browser can be misled, and each sends the header. A trusted proxy has names that we cannot know. */
    if (!host || http->trusted_proxy || host_is_loopback(asked.name) || strcasecmp(asked.name, http->host) == 0 ||
        is_listed(http, asked.name) || (http->token && is_local(asked.name)))
        return true;
    return sicp_fail(error, "the console is not known as \"%.100s\"; if that name is yours, add it to http.hosts",
                     host);
}

static bool is_own_origin(const http_config *http, const char *origin, const char *host)
{
    bool secure = strncmp(origin, "https://", strlen("https://")) == 0;
    if (!secure && strncmp(origin, "http://", strlen("http://")) != 0)
        return false;
    long usual_port = secure ? 443 : 80;
    authority sender = parse_authority(strchr(origin, '/') + 2);
    authority asked = parse_authority(host);
    bool same_name = *sender.name && strcasecmp(sender.name, asked.name) == 0;
    if (same_name && (sender.port ? sender.port : usual_port) == (asked.port ? asked.port : usual_port))
        return true;
    /* A reverse proxy may have put its own name in Host, or dropped the port. */
    return is_listed(http, sender.name) && (!same_name || !asked.port);
}

bool origin_check_sender(const http_config *http, const origin_headers *headers, sicp_error *error)
{
    const char *site = headers->fetch_site;
    bool same_origin = site && strcmp(site, "same-origin") == 0;
    if (site && !same_origin && strcmp(site, "none") != 0)
        return sicp_fail(error, "a page of another site may not use the console");
    if (!headers->origin || is_own_origin(http, headers->origin, headers->host) ||
        (http->trusted_proxy && (same_origin || is_own_origin(http, headers->origin, headers->forwarded_host))))
        return true;
    return sicp_fail(error,
                     "a page of %.100s may not use the console; if that is your proxy, add its name to http.hosts",
                     headers->origin);
}
