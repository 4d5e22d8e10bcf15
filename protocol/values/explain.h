/* Says in words what a frame means, for `decode` and `--verbose`. */
#pragma once

#include "protocol/dialect/dialect.h"

/* Adds, for example, "get volume, audio_out_volume", "set power=ON", "power=ON" or "status: done" to `text`.
 * Some reports share an opcode; `request`, which may be NULL, tells them apart, and without it each reading is given.
 * Returns false if the dialect has no such command; the text then gives the opcode and the data. */
bool sicp_explain(sicp_text *text, const sicp_dialect *dialect, const sicp_framing *framing, sicp_sender sender,
                  const sicp_frame *frame, const sicp_frame *request);
