#include "gateway/link/exchange.h"

#include "gateway/base/clock.h"
#include "gateway/base/log.h"
#include "gateway/link/reply_finder.h"
#include "protocol/values/explain.h"

#include <errno.h>
#include <poll.h>
#include <stdio.h>

enum {
    GAP_MS = 100,           /* what other clients leave between requests */
    REPLY_START_MS = 30,    /* an interruptible exchange waits this long beyond twice the usual latency */
    DROPS_FOR_GAP = 4,      /* in a row, so that years of a wire's odd losses do not add up to it */
    BURST_PAUSE_MS = 30,    /* USB adapters hand over their bytes every 16 ms */
    GREETING_MAX_MS = 5000, /* text that still comes so long after a connection opened is no greeting */
    STALE_READS_MAX = 64,   /* an endless stream of noise must not keep a request from being sent */
};

typedef enum {
    ENDED_WITH_REPLY,
    ENDED_SILENT,
    ENDED_CLOSED,
    ENDED_INTERRUPTED,
    ENDED_UNOPENED,
} ending;

/* The wait for one reply. */
typedef struct {
    reply_finder finder;
    int64_t started_us;
    int64_t patience_ms; /* before this, not even an interruptible wait is cut short */
    int64_t deadline_ms;
} listener;

exchanger exchanger_make(const link_address *address)
{
    return (exchanger){.link = link_make(address), .cancel_fd = -1, .interrupt_fd = -1};
}

void exchanger_close(exchanger *line)
{
    link_close(&line->link);
    line->counters.open = false;
}

static void note_closed_by_peer(exchanger *line)
{
    line->closes_after_reply = line->replies_since_open == 1;
    exchanger_close(line);
}

static void trace(const exchanger *line, const exchange_request *request, sicp_sender sender, const uint8_t *wire,
                  size_t length, const sicp_frame *frame)
{
    if (line->observe)
        line->observe(line->observe_context, request, sender, wire, length, frame);
    if (!log_wants(LOG_LEVEL_DEBUG))
        return;
    sicp_text text = {0};
    sicp_text_add_hex(&text, wire, length);
    if (request->dialect) {
        sicp_text_add(&text, "  ");
        sicp_explain(&text, request->dialect, request->framing, sender, frame, &request->frame);
    }
    log_debug("%s %c %s", line->link.address->name, sender == SICP_FROM_HOST ? '>' : '<', sicp_text_get(&text));
    sicp_text_free(&text);
}

/* Returns false if the wait was cancelled. */
static bool pause_until(const exchanger *line, int64_t until_ms)
{
    struct pollfd cancel = {line->cancel_fd, POLLIN, 0};
    return clock_ms() >= until_ms || poll(&cancel, 1, clock_timeout(until_ms)) <= 0;
}

static bool is_retryable(ssize_t result)
{
    return result < 0 && (errno == EAGAIN || errno == EINTR);
}

/* Whatever came before a request does not answer it. */
static void discard_stale(exchanger *line)
{
    uint8_t bytes[256];
    for (int i = 0; i < STALE_READS_MAX && line->link.fd >= 0; i++) {
        ssize_t length = line->link.functions->read(&line->link, bytes, sizeof bytes);
        if (is_retryable(length))
            return;
        if (length <= 0)
            note_closed_by_peer(line);
    }
}

static void note_peer(exchanger *line)
{
    struct sockaddr_storage peer = {0};
    if (getpeername(line->link.fd, (struct sockaddr *)&peer, &(socklen_t){sizeof peer}) == 0)
        line->counters.peer = ip_address_of((const struct sockaddr *)&peer);
}

static bool open_link(exchanger *line, int timeout_ms, sicp_error *error)
{
    if (line->link.fd >= 0)
        return true;
    if (!line->link.functions->open(&line->link, clock_ms() + timeout_ms, line->cancel_fd, error))
        return false;
    note_peer(line);
    line->counters.reconnects += line->ever_opened;
    line->counters.open = line->ever_opened = true;
    line->opened_ms = clock_ms();
    line->replies_since_open = line->silences_in_a_row = 0;
    return true;
}

static int wire_time_ms(const exchanger *line, size_t length)
{
    return link_wire_time_ms(line->link.address, length);
}

static bool is_greeting(const exchanger *line)
{
    return *greeting_words(&line->link.greeting) && clock_ms() < line->opened_ms + GREETING_MAX_MS;
}

static int64_t patience_from(const exchanger *line, int64_t start_ms)
{
    return start_ms + REPLY_START_MS + 2 * line->counters.latency_us / 1000;
}

/* Returns true once the reply is certain. */
static bool take_bytes(const exchanger *line, listener *l, const uint8_t *bytes, size_t count)
{
    reply_finder *finder = &l->finder;
    for (size_t i = 0; i < count; i++) {
        finding found = reply_finder_push(finder, bytes[i]);
        if (found == FOUND_NOTHING)
            continue;
        trace(line, finder->request, SICP_FROM_DISPLAY, reply_finder_wire(finder), finder->frame_length,
              &finder->frame);
        if (found != FOUND_OTHER_FRAME)
            finder->reply->delay_us = clock_us() - l->started_us;
        if (found == FOUND_REPLY)
            return true;
        if (found == FOUND_LIKELY_REPLY)
            l->deadline_ms =
                earlier(l->deadline_ms, clock_ms() + wire_time_ms(line, finder->frame_length) + BURST_PAUSE_MS);
    }
    l->patience_ms = later(l->patience_ms, finder->text ? patience_from(line, clock_ms()) : 0);
    /* The time-out is the display's, which a serial server lets speak only after its greeting. */
    if (is_greeting(line) && !finder->holds_reply)
        l->deadline_ms = later(l->deadline_ms, clock_ms() + finder->request->timeout_ms);
    return false;
}

static ending listen_for_reply(exchanger *line, listener *l)
{
    for (int64_t now_ms = 0; (now_ms = clock_ms()) < l->deadline_ms;) {
        bool may_interrupt = l->finder.request->interruptible && l->finder.noise == 0;
        bool patient = may_interrupt && now_ms < l->patience_ms;
        struct pollfd fds[] = {{line->link.fd, POLLIN, 0},
                               {line->cancel_fd, POLLIN, 0},
                               {may_interrupt && !patient ? line->interrupt_fd : -1, POLLIN, 0}};
        if (poll(fds, SICP_COUNT(fds), clock_timeout(earlier(patient ? l->patience_ms : NEVER, l->deadline_ms))) <= 0)
            continue;
        if (fds[1].revents || !fds[0].revents)
            return ENDED_INTERRUPTED;

        uint8_t bytes[256];
        ssize_t count = line->link.functions->read(&line->link, bytes, sizeof bytes);
        if (count <= 0 && (!is_retryable(count) || fds[0].revents & (POLLHUP | POLLERR | POLLNVAL)))
            return l->finder.holds_reply ? ENDED_WITH_REPLY : ENDED_CLOSED;
        if (count > 0 && take_bytes(line, l, bytes, (size_t)count))
            return ENDED_WITH_REPLY;
    }
    return l->finder.holds_reply ? ENDED_WITH_REPLY : ENDED_SILENT;
}

/* Text is no fault of the wire if a reply follows it, or if it is the connection's greeting. */
static void note_noise(exchanger *line, const reply_finder *finder, ending end)
{
    bool text_is_noise = end != ENDED_WITH_REPLY && !is_greeting(line);
    size_t count = finder->noise + (text_is_noise ? finder->text : 0);
    if (count == 0)
        return;
    finder->reply->silence = SILENCE_NOISE;
    line->counters.bad_frames++;
    log_debug("%s < %zu bytes that are no reply", line->link.address->name, count);
}

static ending send_and_listen(exchanger *line, const exchange_request *request, exchange_reply *reply)
{
    uint8_t wire[SICP_FRAME_MAX];
    size_t length = request->framing->encode(&request->frame, SICP_FROM_HOST, wire);
    trace(line, request, SICP_FROM_HOST, wire, length, &request->frame);
    /* A frame is far smaller than any buffer, so a link that does not take all of it is stuck. */
    if (line->link.functions->write(&line->link, wire, length) != (ssize_t)length)
        return ENDED_CLOSED;
    if (request->expect == EXPECT_NOTHING) {
        line->quiet_until_ms = clock_ms() + wire_time_ms(line, length) + GAP_MS;
        return ENDED_SILENT;
    }
    int64_t sent_ms = clock_ms() + wire_time_ms(line, length);
    listener l = {.finder = reply_finder_make(request, reply),
                  .started_us = clock_us(),
                  .patience_ms = patience_from(line, sent_ms),
                  .deadline_ms = sent_ms + request->timeout_ms};
    ending end = listen_for_reply(line, &l);
    note_noise(line, &l.finder, end);
    return end;
}

/* A request that is lost right after a reply, and answered after a pause, speaks for a gap. */
static void learn_gap(exchanger *line, const exchange_request *request, ending end, bool back_to_back, bool second_try)
{
    if (second_try)
        line->have_lost = false;
    if (end == ENDED_SILENT && back_to_back && !request->interruptible) {
        line->lost = request->frame;
        line->have_lost = true;
    } else if (end == ENDED_WITH_REPLY && second_try) {
        line->drops_in_a_row += line->drops_in_a_row < DROPS_FOR_GAP;
    } else if (end == ENDED_WITH_REPLY && back_to_back) {
        line->drops_in_a_row = 0;
    }
    if (line->drops_in_a_row == DROPS_FOR_GAP && !line->counters.gap_ms) {
        line->counters.gap_ms = GAP_MS;
        line->quiet_until_ms = line->last_reply_ms + GAP_MS;
        log_info("%s drops requests that follow each other closely; leaving %d ms between them",
                 line->link.address->name, GAP_MS);
    }
}

static void note_reply(exchanger *line, int64_t took_us)
{
    link_counters *counters = &line->counters;
    counters->latency_us = counters->latency_us ? (7 * counters->latency_us + took_us) / 8 : took_us;
    line->last_reply_ms = clock_ms();
    line->quiet_until_ms = line->last_reply_ms + counters->gap_ms;
    line->silences_in_a_row = 0;
    if (line->replies_since_open < 2 && ++line->replies_since_open == 2)
        line->closes_after_reply = false;
}

static void note_silence(exchanger *line, const exchange_request *request)
{
    line->counters.timeouts++;
    /* A dead id says nothing about a connection on which its neighbours answer. */
    if (request->interruptible && line->replies_since_open)
        return;
    /* A half-open connection takes requests for minutes before the kernel gives up on it. */
    if (++line->silences_in_a_row >= 2 && line->link.address->kind == LINK_TCP)
        exchanger_close(line);
}

static ending attempt(exchanger *line, const exchange_request *request, exchange_reply *reply)
{
    bool fresh = line->link.fd < 0;
    if (!open_link(line, request->timeout_ms, &reply->error))
        return ENDED_UNOPENED;
    size_t greeted = line->link.greeting.length;
    line->counters.exchanges++;
    ending end = send_and_listen(line, request, reply);
    /* Some serial servers drop what comes before their greeting is out. Get-power is what finds the framing, so it
     * must not be the one to get lost on every connection; and it can be repeated. */
    bool met_greeting = line->link.greeting.length > greeted && *greeting_words(&line->link.greeting);
    if (end == ENDED_SILENT && met_greeting && request->frame.opcode == SICP_OPCODE_GET_POWER && !request->once)
        end = send_and_listen(line, request, reply);
    if (end == ENDED_WITH_REPLY)
        note_reply(line, reply->delay_us);
    else
        snprintf(reply->greeting, sizeof reply->greeting, "%s", greeting_words(&line->link.greeting));
    if (end == ENDED_CLOSED)
        note_closed_by_peer(line);
    if (end == ENDED_CLOSED && fresh && line->link.address->kind == LINK_TCP)
        reply->silence = SILENCE_HANG_UP;
    return end;
}

void exchange(exchanger *line, const exchange_request *request, exchange_reply *reply)
{
    bool second_try = line->have_lost && sicp_frame_equal(&line->lost, &request->frame);
    reply->outcome = EXCHANGE_INTERRUPTED;
    reply->silence = SILENCE_PLAIN;
    *reply->greeting = '\0';
    if (!pause_until(line, second_try ? line->last_reply_ms + GAP_MS : line->quiet_until_ms))
        return;
    /* If the display closed the connection under a key press, nobody could tell whether the key had arrived. */
    if ((request->once || request->expect == EXPECT_NOTHING) && line->closes_after_reply)
        exchanger_close(line);
    discard_stale(line);

    bool back_to_back = clock_ms() < line->last_reply_ms + GAP_MS / 2;
    bool was_open = line->link.fd >= 0;
    ending end = attempt(line, request, reply);
    if (end == ENDED_UNOPENED) {
        reply->outcome = EXCHANGE_UNREACHABLE;
        return;
    }
    /* If the link does not open for this, the outcome is still silence: the first may have arrived. */
    if (end == ENDED_CLOSED && was_open && !request->once)
        end = attempt(line, request, reply);
    if (end != ENDED_WITH_REPLY)
        reply->outcome = end == ENDED_INTERRUPTED ? EXCHANGE_INTERRUPTED : EXCHANGE_SILENCE;
    if (request->expect == EXPECT_NOTHING)
        return;
    if (end == ENDED_SILENT)
        note_silence(line, request);
    learn_gap(line, request, end, back_to_back, second_try);
}
