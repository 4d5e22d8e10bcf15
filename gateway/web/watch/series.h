/* The last hour of one display's temperature and reply time. It is handed its readings, and does no I/O. */
#pragma once

#include "gateway/control/traffic_view.h"

enum {
    SERIES_INTERVAL_S = 10,
    SERIES_LENGTH = 3600 / SERIES_INTERVAL_S,
};

/* NAN stands for unknown. */
typedef struct {
    float temperature;
    float reply_ms;
} series_sample;

/* Starts as {0}. */
typedef struct {
    series_sample ring[SERIES_LENGTH];
    uint64_t added;
    traffic_counts counted; /* up to the last sample */
} series;

/* What a sample would hold if it were taken now: its reply time is the mean since the last one. */
series_sample series_peek(const series *self, float temperature, traffic_counts counts);
void series_add(series *self, float temperature, traffic_counts counts);

size_t series_count(const series *self);
/* The oldest is at 0. */
series_sample series_at(const series *self, size_t index);
