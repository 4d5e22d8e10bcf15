/* The steps of a job other than power: read what the write must keep, write, and read back. A try that fails while the
 * display starts, or changes to a built-in player, goes back into the queue. */
#pragma once

#include "gateway/control/display.h"

void write_start(display *d, int64_t now_ms);
/* Returns false if the job ended or was put back instead. */
bool write_step(display *d, int64_t now_ms, exchange_request *ask);
void write_done(display *d, const exchange_reply *reply, int64_t now_ms);
/* The display has stopped taking commands. */
void write_interrupt(display *d);
