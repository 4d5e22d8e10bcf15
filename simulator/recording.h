/* What one display answered, as `sicp2mqtt report` wrote it down. A replay answers from this alone. No I/O. */
#pragma once

#include "protocol/wire/frame.h"
#include "support/text.h"

#define SIM_RECORDING_TITLE "sicp2mqtt report, format"

enum {
    SIM_RECORDING_FORMAT = 1,
    SIM_RECORDED_REPLIES_MAX = 4,
};

typedef struct {
    sicp_frame frame;
    uint8_t wire[SICP_FRAME_MAX];
    int delay_ms;
} sim_recorded_reply;

typedef struct {
    sicp_frame request;
    sim_recorded_reply replies[SIM_RECORDED_REPLIES_MAX]; /* none for silence */
    size_t reply_count;
} sim_recorded_exchange;

typedef struct {
    const sicp_framing *framing;
    uint8_t id;
    sim_recorded_exchange *exchanges; /* in the order of the file */
    size_t count;
} sim_recording;

/* Reads a report, also one that was pasted among other text or saved in another encoding. The recording lives in
 * `arena`. Returns NULL, with "FILE:LINE: cause", on error. It is in recording_file.c. */
const sim_recording *sim_recording_read(sicp_arena *arena, const char *file, const char *bytes, size_t length,
                                        sicp_error *error);

/* Of the times that this was asked, the first with a report, else with a refusal, else with silence. NULL if never. */
const sim_recorded_exchange *sim_recording_find(const sim_recording *recording, const sicp_frame *request);
