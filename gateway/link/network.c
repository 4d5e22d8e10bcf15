/* What is spoken on a TCP connection: a greeting perhaps, then plain bytes or Telnet. A link's `handle` is its
 * conversation. */
#include "gateway/base/clock.h"
#include "gateway/base/log.h"
#include "gateway/link/link.h"
#include "gateway/link/telnet_client.h"

#include <errno.h>
#include <poll.h>
#include <stdlib.h>
#include <string.h>

enum {
    CHUNK_SIZE = 256,
    NEGOTIATION_MS = 2000,
    CONFIRMATION_MS = 1000, /* some servers apply settings without an answer */
    OPENING_MS = 300,       /* a plain link's peer that speaks Telnet starts within this */
};

typedef struct {
    telnet_client *telnet; /* NULL while the connection is plain */
    uint8_t last[3];       /* of a plain greeting */
    int64_t opened_ms;
} conversation;

static const link_functions *const tcp = &tcp_link_functions;

static bool flush(display_link *link, telnet_client *telnet)
{
    size_t length = 0;
    const uint8_t *bytes = telnet_client_take_outbox(telnet, &length);
    if (bytes && (length == 0 || tcp->write(link, bytes, length) == (ssize_t)length))
        return true;
    errno = EPIPE;
    return false;
}

/* Passes bytes on until the peer starts to negotiate, and returns their count. No frame starts as a negotiation does,
 * and none is all text, so each connection shows by itself what it speaks. */
static size_t take_plain(display_link *link, const uint8_t *bytes, size_t length, uint8_t *data, size_t *taken)
{
    conversation *talk = link->handle;
    for (*taken = 0; *taken < length && !link->greeting.over; ++*taken) {
        memmove(talk->last, talk->last + 1, sizeof talk->last - 1);
        talk->last[sizeof talk->last - 1] = data[*taken] = bytes[*taken];
        if (telnet_client_is_opening(talk->last)) {
            log_debug("%s: negotiates Telnet, and so do we", link->address->name);
            talk->telnet = telnet_client_new(0);
            telnet_client_receive(talk->telnet, talk->last, sizeof talk->last, (uint8_t[sizeof talk->last]){0});
            link->was_plain = false;
            ++*taken;
            return *taken > sizeof talk->last ? *taken - sizeof talk->last : 0;
        }
        greeting_take(&link->greeting, bytes[*taken]);
    }
    link->was_plain |= link->greeting.over;
    memcpy(data, bytes, length);
    return *taken = length;
}

static ssize_t network_read(display_link *link, uint8_t *data, size_t capacity)
{
    conversation *talk = link->handle;
    uint8_t bytes[CHUNK_SIZE];
    ssize_t length = tcp->read(link, bytes, capacity < sizeof bytes ? capacity : sizeof bytes);
    if (length <= 0)
        return length;
    size_t taken = 0;
    size_t count = talk->telnet ? 0 : take_plain(link, bytes, (size_t)length, data, &taken);
    if (talk->telnet) {
        size_t end = count + telnet_client_receive(talk->telnet, bytes + taken, (size_t)length - taken, data + count);
        for (; count < end; count++)
            greeting_take(&link->greeting, data[count]);
        /* If the peer is gone, what it said before that is still to be read. */
        (void)flush(link, talk->telnet);
    }
    errno = EAGAIN;
    return count ? (ssize_t)count : -1;
}

/* Waits for bytes, and drops the data among them. Returns 0 or an errno. */
static int hear_more(display_link *link, int64_t deadline_ms, int cancel_fd)
{
    struct pollfd fds[] = {{link->fd, POLLIN, 0}, {cancel_fd, POLLIN, 0}};
    if (clock_ms() >= deadline_ms)
        return ETIMEDOUT;
    if (poll(fds, SICP_COUNT(fds), clock_timeout(deadline_ms)) <= 0)
        return 0;
    if (fds[1].revents)
        return ECANCELED;
    ssize_t count = network_read(link, (uint8_t[CHUNK_SIZE]){0}, CHUNK_SIZE);
    return count > 0 || (count < 0 && (errno == EAGAIN || errno == EINTR)) ? 0 : ECONNRESET;
}

static bool explain(const display_link *link, const telnet_client *telnet, int cause, sicp_error *error)
{
    const char *name = link->address->name;
    const char *place = strstr(name, "//") + 2;
    const char *words = greeting_words(&link->greeting);
    telnet_stage stage = telnet_client_stage(telnet);
    if (cause == ECANCELED)
        return sicp_fail(error, "the connection to %s was given up", name);
    if (cause == ECONNRESET)
        return sicp_fail(error,
                         "the serial server %s %s%s%scloses the connection. Check that no other program holds its "
                         "serial port, and that the port is there",
                         name, *words ? "says \"" : "", words, *words ? "\" and " : "");
    if (stage == TELNET_UNHEARD)
        return sicp_fail(error,
                         "%s does not negotiate Telnet. If the serial server's port is raw, write the link as "
                         "tcp://%s, and set the baud rate on the server",
                         name, place);
    if (stage != TELNET_PORT_DIFFERS)
        return sicp_fail(error,
                         "the serial server %s speaks Telnet, but not RFC 2217. Turn that on in the server, or write "
                         "the link as telnet://%s and set the baud rate there",
                         name, place);
    sicp_text difference = {0};
    telnet_client_describe_difference(telnet, &difference);
    sicp_fail(error, "the serial server %s does not take our settings: %s. Check that it lets clients change them",
              name, sicp_text_get(&difference));
    sicp_text_free(&difference);
    return false;
}

/* A request waits for the settings, since it would be garbage at another rate. */
static bool negotiate(display_link *link, int64_t deadline_ms, int cancel_fd, sicp_error *error)
{
    conversation *talk = link->handle;
    telnet_client *telnet = talk->telnet = telnet_client_new(link->address->baud);
    (void)flush(link, telnet);
    int cause = 0;
    while (!cause && telnet_client_stage(telnet) < TELNET_PORT_REFUSED)
        cause = hear_more(link, deadline_ms, cancel_fd);
    int64_t confirmed_by_ms = clock_ms() + CONFIRMATION_MS;
    while (!cause && telnet_client_stage(telnet) == TELNET_PORT_UNCONFIRMED)
        cause = hear_more(link, confirmed_by_ms, cancel_fd);

    telnet_stage stage = telnet_client_stage(telnet);
    bool ready = stage == TELNET_READY || (stage == TELNET_PORT_UNCONFIRMED && cause == ETIMEDOUT);
    return ready || explain(link, telnet, cause, error);
}

static bool network_open(display_link *link, int64_t deadline_ms, int cancel_fd, sicp_error *error)
{
    link->greeting = (greeting){0};
    if (!tcp->open(link, deadline_ms, cancel_fd, error))
        return false;
    conversation *talk = link->handle = sicp_alloc(1, sizeof *talk);
    talk->opened_ms = clock_ms();
    if (link->address->protocol == LINK_PLAIN ||
        negotiate(link, later(deadline_ms, talk->opened_ms + NEGOTIATION_MS), cancel_fd, error))
        return true;
    link->functions->close(link);
    return false;
}

/* A frame that Telnet would change cannot go out before the peer has had its chance to ask for Telnet. */
static void await_opening(display_link *link)
{
    const conversation *talk = link->handle;
    while (!talk->telnet && !link->was_plain && hear_more(link, talk->opened_ms + OPENING_MS, -1) == 0)
        continue;
}

static ssize_t network_write(display_link *link, const uint8_t *bytes, size_t length)
{
    conversation *talk = link->handle;
    if (telnet_client_would_change(bytes, length))
        await_opening(link);
    if (!talk->telnet)
        return tcp->write(link, bytes, length);
    telnet_client_send(talk->telnet, bytes, length);
    return flush(link, talk->telnet) ? (ssize_t)length : -1;
}

static void network_close(display_link *link)
{
    conversation *talk = link->handle;
    telnet_client_free(talk->telnet);
    free(talk);
    tcp->close(link);
    link->fd = -1;
    link->handle = NULL;
}

const link_functions network_link_functions = {network_open, network_read, network_write, network_close};
