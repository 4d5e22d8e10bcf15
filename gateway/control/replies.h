/* What a reply, or its absence, means: it is stored, and turned into the events of a display's life. */
#pragma once

#include "gateway/control/display.h"

/* Every exchange's outcome passes through here first. */
void replies_note(display *d, const exchange_reply *reply, int64_t now_ms);

/* Takes a report as the display's state. */
void replies_store(display *d, int command, const sicp_data *block, int64_t now_ms);
void replies_note_poll(display *d, int command, const exchange_reply *reply, int64_t now_ms);
void replies_note_ready_test(display *d, int command, const exchange_reply *reply, int64_t now_ms);
void replies_note_probe(display *d, const exchange_reply *reply);
/* Detection has nothing more to ask. */
void replies_conclude_detection(display *d, int64_t now_ms);
