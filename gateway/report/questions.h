/* Which get a report asks next, and which dialect the answers point to. No I/O.
 *
 * Nothing but get-power goes to a display that has not reported that it is on. Then come the probes of detection, which
 * are gets in every family that can report that, and last the gets of its dialect that its version has. */
#pragma once

#include "gateway/report/transcript.h"
#include "protocol/dialect/detect.h"

/* A display that has answered get-power, and all that it was asked. */
typedef struct {
    const sicp_catalog *catalog;
    const sicp_dialect *named; /* NULL unless the user chose the dialect */
    const sicp_framing *framing;
    const transcript *record;
} inquiry;

/* NULL once there is nothing more to ask. */
const sicp_frame *questions_next(const inquiry *so_far);

/* These are for an inquiry that is over. */
bool questions_found_it_on(const inquiry *all);
/* Likewise for the last request, which must be get-power. */
bool questions_left_it_on(const inquiry *all);
/* Its `dialect` is NULL if detection did not come to an end. */
sicp_verdict questions_verdict(const inquiry *all);
/* The named dialect, else the detected one, else the generic one. */
const sicp_dialect *questions_dialect(const inquiry *all);
/* Why the answers tell little, and what to do; or NULL. */
const char *questions_warning(const inquiry *all);
