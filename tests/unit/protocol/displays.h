/* A display that has told its labels, so that reports are read and sets are built in its edition. A returned state or
 * text lasts until its function is called again. */
#pragma once

#include "support.h"

/* `labels` is a list such as "sicp_version=V2.03 model=BDL4675XU". The display has refused every other label. */
sicp_state *display_with(const sicp_dialect *dialect, const char *labels);

/* Stores a report's data for the command of a property, and returns that property's value. */
const char *display_reports(sicp_state *display, const char *property, const char *block);
/* Builds the set for a list such as "source=HDMI 1 playlist=3". `block` is the last report in hex, or NULL. */
bool display_encode(sicp_state *display, const char *pairs, const char *block, sicp_frame *set, sicp_error *error);
/* The same, as the set's opcode and data in hex, or as the message of the refusal. */
const char *display_set_bytes(sicp_state *display, const char *pairs, const char *block);
bool display_offers(const sicp_state *display, const char *property);
