/* Finds the replies that a dialect cannot explain. No I/O. */
#pragma once

#include "gateway/report/transcript.h"

/* Adds an "unexplained:" line for each, or one that says that there is none. Tries in another `framing` do not count.
 */
void unexplained_add(sicp_text *text, const transcript *record, const sicp_framing *framing, const sicp_state *state);
