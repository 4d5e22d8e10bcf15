/* What a frame means in each dialect, for `decode` and `raw`. */
#pragma once

#include "protocol/dialect/catalog.h"

typedef struct {
    const sicp_catalog *catalog;
    const sicp_dialect *dialect; /* NULL for every one that speaks the framing */
    const sicp_framing *framing;
    sicp_sender sender;
    const sicp_frame *frame;
    const sicp_frame *request; /* the frame that this one may answer, or NULL */
} reading_query;

/* Adds a line for each distinct reading, after `indent` spaces, with the dialects that share it unless they all do.
 * Returns false, and adds nothing, if no dialect knows the frame. */
bool readings_add(sicp_text *text, int indent, const reading_query *query);
