/* A series for each display, for the page's plots. It is kept in memory, and follows a key through reloads. All of
 * these are called with the fleet's lock held, but for history_free. */
#pragma once

#include "gateway/fleet/fleet.h"

#include <cJSON.h>

typedef struct history history;

history *history_new(const fleet *model, int64_t now_ms);
void history_free(history *self);
void history_note_reload(history *self);

/* Takes the samples that are due, and returns when the next is. */
int64_t history_tend(history *self, int64_t now_ms);
/* The last value of each series stands for the interval that is still running. */
cJSON *history_json(const history *self, const device *display);
