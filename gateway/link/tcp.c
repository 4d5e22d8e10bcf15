/* A display's LAN port, or a serial server. */
#include "gateway/base/clock.h"
#include "gateway/link/link.h"
#include "gateway/link/resolve.h"

#include <errno.h>
#include <netinet/in.h>
#include <netinet/tcp.h>
#include <poll.h>
#include <string.h>
#include <sys/socket.h>
#include <unistd.h>

enum {
    LOOKUP_MS = 6000, /* a resolver waits 5 s before it asks its second name server */
    KEEPALIVE_IDLE_S = 30,
    KEEPALIVE_INTERVAL_S = 5,
    KEEPALIVE_PROBES = 3,
};

static void set_option(int fd, int level, int name, int value)
{
    (void)setsockopt(fd, level, name, &value, sizeof value);
}

static void tune(int fd)
{
    set_option(fd, IPPROTO_TCP, TCP_NODELAY, 1);
    set_option(fd, SOL_SOCKET, SO_KEEPALIVE, 1);
    set_option(fd, IPPROTO_TCP, TCP_KEEPIDLE, KEEPALIVE_IDLE_S);
    set_option(fd, IPPROTO_TCP, TCP_KEEPINTVL, KEEPALIVE_INTERVAL_S);
    set_option(fd, IPPROTO_TCP, TCP_KEEPCNT, KEEPALIVE_PROBES);
}

/* Returns 0 or an errno. */
static int await_connection(int fd, int64_t deadline_ms, int cancel_fd)
{
    struct pollfd fds[] = {{fd, POLLOUT, 0}, {cancel_fd, POLLIN, 0}};
    while (poll(fds, SICP_COUNT(fds), clock_timeout(deadline_ms)) < 0) {
        if (errno != EINTR)
            return errno;
    }
    if (fds[1].revents)
        return ECANCELED;
    if (!fds[0].revents)
        return ETIMEDOUT;
    int cause = 0;
    socklen_t size = sizeof cause;
    return getsockopt(fd, SOL_SOCKET, SO_ERROR, &cause, &size) == 0 ? cause : errno;
}

/* Returns 0 or an errno. */
static int connect_to(display_link *link, const struct addrinfo *address, int64_t deadline_ms, int cancel_fd)
{
    int fd = socket(address->ai_family, SOCK_STREAM | SOCK_NONBLOCK | SOCK_CLOEXEC, 0);
    if (fd < 0)
        return errno;
    tune(fd);
    int cause = connect(fd, address->ai_addr, address->ai_addrlen) == 0 ? 0 : errno;
    if (cause == EINPROGRESS)
        cause = await_connection(fd, deadline_ms, cancel_fd);
    if (cause)
        close(fd);
    else
        link->fd = fd;
    return cause;
}

/* Each address gets its share of the time, so that a dead one cannot use up the turn of the next. */
static int connect_to_any(display_link *link, const struct addrinfo *addresses, int64_t deadline_ms, int cancel_fd)
{
    int left = 0;
    for (const struct addrinfo *address = addresses; address; address = address->ai_next)
        left++;
    int telling = EHOSTUNREACH;
    for (const struct addrinfo *address = addresses; address; address = address->ai_next, left--) {
        int64_t now_ms = clock_ms();
        int cause = connect_to(link, address, now_ms + (deadline_ms - now_ms) / left, cancel_fd);
        if (cause == 0 || cause == ECANCELED)
            return cause;
        if (address == addresses || cause == ECONNREFUSED || (cause == ETIMEDOUT && telling != ECONNREFUSED))
            telling = cause;
    }
    return telling;
}

static bool explain(const link_address *address, int cause, sicp_error *error)
{
    char buffer[128];
    if (link_is_rs232(address) &&
        (cause == ECONNREFUSED || cause == ETIMEDOUT || cause == EHOSTUNREACH || cause == EHOSTDOWN))
        return sicp_fail(error,
                         "the serial server %s %s. Check the address, and that the server is running and offers "
                         "its serial port on port %d",
                         address->name,
                         cause == ECONNREFUSED ? "refused the connection" : "does not answer a connection",
                         address->port);
    switch (cause) {
    case ECONNREFUSED:
        return sicp_fail(error,
                         "%s refused the connection. Check the address and the port (displays listen on %d), that "
                         "control over LAN is enabled, and that the power-save mode keeps the LAN port on in standby",
                         address->name, LINK_DEFAULT_PORT);
    /* An absent host gives now one of these and now another, as the neighbour cache ages. */
    case ETIMEDOUT:
    case EHOSTUNREACH:
    case EHOSTDOWN:
        return sicp_fail(error,
                         "%s does not answer a connection. Check the address, the network cable, that no firewall "
                         "blocks port %d, and that the power-save mode keeps the LAN port on in standby",
                         address->name, address->port);
    case ENETUNREACH:
        return sicp_fail(error, "there is no route to %s. Check the address and this machine's network", address->name);
    default:
        return sicp_fail(error, "cannot connect to %s: %s", address->name, strerror_r(cause, buffer, sizeof buffer));
    }
}

static bool tcp_open(display_link *link, int64_t deadline_ms, int cancel_fd, sicp_error *error)
{
    const link_address *address = link->address;
    int64_t started_ms = clock_ms();
    struct addrinfo *addresses =
        resolve_host(address->host, address->port, SOCK_STREAM, started_ms + LOOKUP_MS, cancel_fd);
    if (!addresses)
        return sicp_fail(error,
                         "the host name \"%s\" does not resolve. Check its spelling, or use the address that the "
                         "display's network menu shows",
                         address->host);
    /* The time-out is the display's: a slow name server must not keep it out of reach for good. */
    int64_t lookup_ms = clock_ms() - started_ms;
    int cause = connect_to_any(link, addresses, earlier(deadline_ms, NEVER - lookup_ms) + lookup_ms, cancel_fd);
    freeaddrinfo(addresses);
    return cause == 0 || explain(address, cause, error);
}

static ssize_t tcp_read(display_link *link, uint8_t *bytes, size_t capacity)
{
    return recv(link->fd, bytes, capacity, 0);
}

static ssize_t tcp_write(display_link *link, const uint8_t *bytes, size_t length)
{
    return send(link->fd, bytes, length, MSG_NOSIGNAL);
}

static void tcp_close(display_link *link)
{
    close(link->fd);
}

const link_functions tcp_link_functions = {tcp_open, tcp_read, tcp_write, tcp_close};
