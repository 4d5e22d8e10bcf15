#include "gateway/worker/traffic.h"

#include "gateway/base/clock.h"

#include <pthread.h>
#include <stdlib.h>
#include <string.h>

enum {
    FLEET_FRAMES = 8192 /* shared among all displays */
};

typedef struct {
    traffic_counts counts;
    traffic_frame *ring; /* NULL if no frames are kept */
    size_t capacity, count, oldest;
} display_traffic;

struct traffic {
    const link_config *link;
    bool keep_frames;
    pthread_mutex_t lock; /* guards the rest; no other is taken under it */
    display_traffic *displays;
    int64_t last_number;
};

static size_t copy_frames(const display_traffic *display, traffic_frame *frames)
{
    for (size_t i = 0; i < display->count; i++)
        frames[i] = display->ring[(display->oldest + i) % display->capacity];
    return display->count;
}

static void widen(display_traffic *display, size_t capacity)
{
    if (capacity <= display->capacity)
        return;
    traffic_frame *ring = sicp_alloc(capacity, sizeof *ring);
    copy_frames(display, ring);
    free(display->ring);
    display->ring = ring;
    display->capacity = capacity;
    display->oldest = 0;
}

static void append(display_traffic *display, const traffic_frame *frame)
{
    display->ring[(display->oldest + display->count) % display->capacity] = *frame;
    if (display->count < display->capacity)
        display->count++;
    else
        display->oldest = (display->oldest + 1) % display->capacity;
}

traffic *traffic_new(const config *settings, const link_config *link)
{
    bool keep_frames = settings->http.host != NULL;
    int64_t share =
        later(earlier(FLEET_FRAMES / (int64_t)settings->display_count, TRAFFIC_FRAMES_MAX), TRAFFIC_FRAMES_MIN);
    traffic *self = sicp_alloc(1, sizeof *self);
    *self = (traffic){.link = link, .keep_frames = keep_frames};
    pthread_mutex_init(&self->lock, NULL);
    self->displays = sicp_alloc(link->display_count, sizeof *self->displays);
    for (size_t i = 0; keep_frames && i < link->display_count; i++)
        widen(&self->displays[i], (size_t)share);
    /* No frame takes less than a microsecond, so the numbers go on above those of the worker that a reload replaced. */
    self->last_number = clock_us();
    return self;
}

void traffic_free(traffic *self)
{
    for (size_t i = 0; i < self->link->display_count; i++)
        free(self->displays[i].ring);
    free(self->displays);
    pthread_mutex_destroy(&self->lock);
    free(self);
}

static bool is_addressed(const traffic *self, size_t index, const exchange_request *request)
{
    return request->frame.id == SICP_BROADCAST_ID || request->frame.id == self->link->displays[index]->id;
}

static void keep(traffic *self, const exchange_request *request, traffic_kind kind, const uint8_t *wire, size_t length)
{
    if (!self->keep_frames)
        return;
    traffic_frame frame = {.date_ms = clock_date_ms(),
                           .framing = request->framing,
                           .dialect = request->dialect,
                           .kind = (uint8_t)kind,
                           .length = (uint8_t)length};
    if (length)
        memcpy(frame.wire, wire, length);
    pthread_mutex_lock(&self->lock);
    frame.number = ++self->last_number;
    for (size_t i = 0; i < self->link->display_count; i++) {
        if (is_addressed(self, i, request))
            append(&self->displays[i], &frame);
    }
    pthread_mutex_unlock(&self->lock);
}

void traffic_note_frame(void *context, const exchange_request *request, sicp_sender sender, const uint8_t *wire,
                        size_t length, const sicp_frame *frame)
{
    (void)frame;
    keep(context, request, sender == SICP_FROM_HOST ? TRAFFIC_SENT : TRAFFIC_RECEIVED, wire, length);
}

static traffic_kind kind_of_failure(const exchange_reply *reply)
{
    if (reply->outcome == EXCHANGE_UNREACHABLE)
        return TRAFFIC_UNREACHABLE;
    if (reply->silence == SILENCE_NOISE)
        return TRAFFIC_NOISE;
    return reply->silence == SILENCE_HANG_UP ? TRAFFIC_HUNG_UP : TRAFFIC_NO_REPLY;
}

void traffic_note_outcome(traffic *self, const exchange_request *request, const exchange_reply *reply)
{
    bool answered = reply->outcome == EXCHANGE_REPORT || reply->outcome == EXCHANGE_STATUS;
    bool timed_out = reply->outcome == EXCHANGE_SILENCE && request->expect != EXPECT_NOTHING;
    if (timed_out || reply->outcome == EXCHANGE_UNREACHABLE)
        keep(self, request, kind_of_failure(reply), NULL, 0);
    pthread_mutex_lock(&self->lock);
    for (size_t i = 0; i < self->link->display_count; i++) {
        traffic_counts *counts = &self->displays[i].counts;
        if (!is_addressed(self, i, request))
            continue;
        counts->replies += answered;
        counts->reply_us += answered ? (uint64_t)reply->delay_us : 0;
        counts->timeouts += timed_out;
    }
    pthread_mutex_unlock(&self->lock);
}

traffic_counts traffic_get_counts(traffic *self, size_t index)
{
    pthread_mutex_lock(&self->lock);
    traffic_counts counts = self->displays[index].counts;
    pthread_mutex_unlock(&self->lock);
    return counts;
}

size_t traffic_get_frames(traffic *self, size_t index, traffic_frame frames[TRAFFIC_FRAMES_MAX])
{
    pthread_mutex_lock(&self->lock);
    if (self->keep_frames)
        widen(&self->displays[index], TRAFFIC_FRAMES_MAX);
    size_t count = copy_frames(&self->displays[index], frames);
    pthread_mutex_unlock(&self->lock);
    return count;
}
