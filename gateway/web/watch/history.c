#include "gateway/web/watch/history.h"

#include "gateway/base/clock.h"
#include "gateway/fleet/snapshot.h"
#include "gateway/web/watch/series.h"

#include <math.h>
#include <stdlib.h>

enum {
    INTERVAL_MS = SERIES_INTERVAL_S * 1000
};

typedef struct {
    char *key;
    series samples;
} display_history;

struct history {
    const fleet *model;
    display_history **displays; /* by position in the fleet; NULL for a group */
    size_t count;
    int64_t due_ms;
};

history *history_new(const fleet *model, int64_t now_ms)
{
    history *self = sicp_alloc(1, sizeof *self);
    *self = (history){.model = model, .due_ms = now_ms + INTERVAL_MS};
    history_note_reload(self);
    return self;
}

static void free_displays(history *self)
{
    for (size_t i = 0; i < self->count; i++) {
        if (self->displays[i])
            free(self->displays[i]->key);
        free(self->displays[i]);
    }
    free(self->displays);
}

void history_free(history *self)
{
    free_displays(self);
    free(self);
}

void history_note_reload(history *self)
{
    size_t count = fleet_count(self->model);
    display_history **displays = sicp_alloc(count, sizeof(display_history *));
    for (size_t i = 0; i < self->count; i++) {
        const device *same = self->displays[i] ? fleet_find(self->model, self->displays[i]->key) : NULL;
        if (same && !same->group) {
            displays[same->position] = self->displays[i];
            self->displays[i] = NULL;
        }
    }
    for (size_t i = 0; i < count; i++) {
        if (!displays[i] && !fleet_at(self->model, i)->group) {
            displays[i] = sicp_alloc(1, sizeof(display_history));
            displays[i]->key = sicp_copy(fleet_at(self->model, i)->key);
        }
    }
    free_displays(self);
    self->displays = displays;
    self->count = count;
}

static float temperature_of(const device *display)
{
    int celsius = 0;
    return device_get_number(display, "temperature", &celsius) ? (float)celsius : NAN;
}

int64_t history_tend(history *self, int64_t now_ms)
{
    for (; self->due_ms <= now_ms; self->due_ms += INTERVAL_MS) {
        for (size_t i = 0; i < self->count; i++) {
            const device *display = fleet_at(self->model, i);
            if (self->displays[i])
                series_add(&self->displays[i]->samples, temperature_of(display), fleet_get_traffic(display));
        }
    }
    return self->due_ms;
}

static cJSON *to_hundredths(float value)
{
    return isnan(value) ? cJSON_CreateNull() : cJSON_CreateNumber((double)(int64_t)(value * 100) / 100);
}

cJSON *history_json(const history *self, const device *display)
{
    const series *samples = &self->displays[display->position]->samples;
    cJSON *json = cJSON_CreateObject();
    cJSON_AddNumberToObject(json, "end", (double)clock_date_ms());
    cJSON_AddNumberToObject(json, "interval_s", SERIES_INTERVAL_S);
    cJSON *temperatures = cJSON_AddArrayToObject(json, "temperature");
    cJSON *reply_times = cJSON_AddArrayToObject(json, "reply_ms");
    size_t count = series_count(samples);
    for (size_t i = 0; i <= count; i++) {
        series_sample sample = i < count ? series_at(samples, i)
                                         : series_peek(samples, temperature_of(display), fleet_get_traffic(display));
        cJSON_AddItemToArray(temperatures, to_hundredths(sample.temperature));
        cJSON_AddItemToArray(reply_times, to_hundredths(sample.reply_ms));
    }
    return json;
}
