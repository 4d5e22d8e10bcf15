/* The steps of the job for power. A change takes seconds, in which the reported state lags and requests go unanswered;
 * a display in deep standby must be woken first; and one that has been turned off may never say so. */
#pragma once

#include "gateway/control/display.h"

void power_start(display *d, int64_t now_ms);
/* Returns false if the job ended instead. */
bool power_step(display *d, int64_t now_ms, chain_step *step);
void power_done(display *d, const exchange_reply *reply, int64_t now_ms);
