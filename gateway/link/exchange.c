#include "gateway/link/exchange.h"

#include "gateway/base/clock.h"
#include "gateway/base/log.h"
#include "protocol/values/explain.h"

#include <errno.h>
#include <poll.h>
#include <string.h>

enum {
    GAP_MS = 100,        /* what other clients leave between requests */
    REPLY_START_MS = 30, /* an interruptible exchange waits this long beyond twice the usual latency */
    DROPS_FOR_GAP = 4,   /* in a row, so that years of a wire's odd losses do not add up to it */
    /* Without a header, about one random byte in 60 million ends a frame with the awaited id and opcode. */
    NOISE_BEFORE_REPLY_MAX = SICP_FRAME_MAX,
    BURST_PAUSE_MS = 30,  /* USB adapters hand over their bytes every 16 ms */
    STALE_READS_MAX = 64, /* an endless stream of noise must not keep a request from being sent */
};

typedef enum {
    ENDED_WITH_REPLY,
    ENDED_SILENT,
    ENDED_CLOSED,
    ENDED_INTERRUPTED,
    ENDED_UNOPENED,
} ending;

typedef struct {
    const exchange_request *request;
    exchange_reply *reply;
    sicp_reader reader;
    size_t unexplained; /* bytes that belong to no frame */
    bool echo_seen;
    bool holds_reply; /* it stands unless another follows */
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

static bool open_link(exchanger *line, int timeout_ms, sicp_error *error)
{
    if (line->link.fd >= 0)
        return true;
    if (!line->link.functions->open(&line->link, clock_ms() + timeout_ms, line->cancel_fd, error))
        return false;
    line->counters.reconnects += line->ever_opened;
    line->counters.open = line->ever_opened = true;
    line->replies_since_open = line->silences_in_a_row = 0;
    return true;
}

static int wire_time_ms(const exchanger *line, size_t length)
{
    int baud = line->link.address->baud;
    return baud ? (int)(length * 10 * 1000 / (size_t)baud) + 1 : 0;
}

static bool is_answer(listener *l, const sicp_frame *frame)
{
    const exchange_request *request = l->request;
    if (frame->id != request->frame.id || (!request->framing->has_header && l->unexplained > NOISE_BEFORE_REPLY_MAX))
        return false;
    if (sicp_frame_is_status(frame)) {
        sicp_status status = sicp_frame_status(request->framing, frame);
        bool for_get = request->expect == EXPECT_REPORT || request->expect == EXPECT_FENCE;
        if (for_get && status == SICP_STATUS_DONE)
            return false;
        l->reply->outcome = EXCHANGE_STATUS;
        l->reply->status = status;
        l->reply->frame = *frame;
        l->holds_reply = true;
        return request->expect != EXPECT_FENCE;
    }
    if (request->expect == EXPECT_STATUS || frame->opcode != request->frame.opcode)
        return false;
    /* In the sized framings a request that comes back looks like a report. */
    if (!l->echo_seen && !request->framing->has_header && sicp_frame_equal(frame, &request->frame)) {
        l->echo_seen = true;
        return false;
    }
    if (frame->data.length < request->report_min) {
        l->unexplained++;
        return false;
    }
    l->reply->outcome = EXCHANGE_REPORT;
    l->reply->frame = *frame;
    return true;
}

static bool take_bytes(const exchanger *line, listener *l, const uint8_t *bytes, size_t count)
{
    for (size_t i = 0; i < count; i++) {
        sicp_frame frame;
        uint8_t wire[SICP_FRAME_MAX + 1];
        size_t held = l->reader.length;
        memcpy(wire, l->reader.pending, held);
        wire[held++] = bytes[i];
        l->unexplained++;
        if (!sicp_reader_push(&l->reader, bytes[i], &frame))
            continue;
        size_t length = l->request->framing->encode(&frame, SICP_FROM_DISPLAY, (uint8_t[SICP_FRAME_MAX]){0});
        l->unexplained -= length < l->unexplained ? length : l->unexplained;
        trace(line, l->request, SICP_FROM_DISPLAY, wire + held - length, length, &frame);
        if (!is_answer(l, &frame))
            continue;
        if (!l->reader.doubtful && (l->request->framing->has_header || !l->unexplained))
            return true;
        /* The wreck of a frame and the start of the reply can add up to a frame, with the true end still to come. */
        l->holds_reply = true;
        l->deadline_ms = earlier(l->deadline_ms, clock_ms() + wire_time_ms(line, length) + BURST_PAUSE_MS);
    }
    return false;
}

static ending listen_for_reply(exchanger *line, listener *l, size_t request_length)
{
    int64_t sent_ms = clock_ms() + wire_time_ms(line, request_length);
    l->deadline_ms = sent_ms + l->request->timeout_ms;
    int64_t patience_ms = sent_ms + REPLY_START_MS + 2 * line->counters.latency_us / 1000;
    for (int64_t now_ms = 0; (now_ms = clock_ms()) < l->deadline_ms;) {
        bool may_interrupt = l->request->interruptible && l->unexplained == 0;
        bool patient = may_interrupt && now_ms < patience_ms;
        struct pollfd fds[] = {{line->link.fd, POLLIN, 0},
                               {line->cancel_fd, POLLIN, 0},
                               {may_interrupt && !patient ? line->interrupt_fd : -1, POLLIN, 0}};
        if (poll(fds, SICP_COUNT(fds), clock_timeout(earlier(patient ? patience_ms : NEVER, l->deadline_ms))) <= 0)
            continue;
        if (fds[1].revents || !fds[0].revents)
            return ENDED_INTERRUPTED;

        uint8_t bytes[256];
        ssize_t count = line->link.functions->read(&line->link, bytes, sizeof bytes);
        if (count <= 0 && (!is_retryable(count) || fds[0].revents & (POLLHUP | POLLERR | POLLNVAL)))
            return l->holds_reply ? ENDED_WITH_REPLY : ENDED_CLOSED;
        if (count > 0 && take_bytes(line, l, bytes, (size_t)count))
            return ENDED_WITH_REPLY;
    }
    return l->holds_reply ? ENDED_WITH_REPLY : ENDED_SILENT;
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
    listener l = {
        .request = request, .reply = reply, .reader = {.framing = request->framing, .sender = SICP_FROM_DISPLAY}};
    ending end = listen_for_reply(line, &l, length);
    if (l.unexplained) {
        reply->silence = SILENCE_NOISE;
        line->counters.bad_frames++;
        log_debug("%s < %zu bytes that are no reply", line->link.address->name, l.unexplained);
    }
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
        log_info("%s drops requests that follow each other closely; leaving %d ms between them",
                 line->link.address->name, GAP_MS);
    }
}

static void note_reply(exchanger *line, int64_t started_us)
{
    int64_t took_us = clock_us() - started_us;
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
    int64_t started_us = clock_us();
    line->counters.exchanges++;
    ending end = send_and_listen(line, request, reply);
    if (end == ENDED_WITH_REPLY)
        note_reply(line, started_us);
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
