/* Asks one display every get that is safe for its family, and makes a report of its answers. It takes one get at a
 * time, so that a worker can fit it between its polls. One thread uses a survey at a time. */
#pragma once

#include "gateway/link/exchange.h"
#include "protocol/dialect/catalog.h"

typedef struct {
    const sicp_catalog *catalog; /* must outlive the survey */
    const sicp_dialect *dialect; /* NULL to detect it */
    const sicp_framing *framing; /* NULL to find it */
    uint8_t id;
    int timeout_ms;
    bool keep_private; /* leave serial numbers and addresses as they are */
} survey_plan;

typedef struct survey survey;

survey *survey_new(const survey_plan *plan);
void survey_free(survey *self);

enum {
    SURVEY_STEP_EXCHANGES_MAX = 7 /* the get, and three get-powers on each side of it */
};

/* Asks one get, and leaves no late reply on its way. Returns false once the survey is over. */
bool survey_step(survey *self, exchanger *line);
/* Once it is over: the report, for free(). NULL if the display did not answer to the end, or the wait was cancelled. */
char *survey_report(const survey *self, sicp_error *error);
/* Once there is a report: why it holds little and what to do about that, or NULL. */
const char *survey_warning(const survey *self);
