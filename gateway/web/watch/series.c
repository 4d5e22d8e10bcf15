#include "gateway/web/watch/series.h"

#include <math.h>

series_sample series_peek(const series *self, float temperature, traffic_counts counts)
{
    bool restarted = counts.replies < self->counted.replies || counts.reply_us < self->counted.reply_us;
    traffic_counts before = restarted ? (traffic_counts){0} : self->counted;
    uint64_t replies = counts.replies - before.replies;
    return (series_sample){temperature,
                           replies ? (float)(counts.reply_us - before.reply_us) / (float)replies / 1000 : NAN};
}

void series_add(series *self, float temperature, traffic_counts counts)
{
    series_sample sample = series_peek(self, temperature, counts);
    self->ring[self->added++ % SERIES_LENGTH] = sample;
    self->counted = counts;
}

size_t series_count(const series *self)
{
    return self->added < SERIES_LENGTH ? (size_t)self->added : SERIES_LENGTH;
}

series_sample series_at(const series *self, size_t index)
{
    return self->ring[(self->added - series_count(self) + index) % SERIES_LENGTH];
}
