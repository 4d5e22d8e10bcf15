/* Lets tests write a display as its answers to the probes: "GET=DATA" in hex, or "GET='LABEL". A later answer replaces
 * an earlier one, and an empty one is a refusal, as is every get that is not named. */
#pragma once

#include "protocol/dialect/detect.h"

sicp_answers answers_of(const char *display);

/* Asks what sicp_detect_step wants to know of `display`, and leaves in `seen` what was learnt. */
sicp_verdict step_through(const sicp_catalog *catalog, const sicp_framing *framing, const sicp_answers *display,
                          sicp_answers *seen);
