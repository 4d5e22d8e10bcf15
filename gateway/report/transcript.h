/* The requests that went to one display, each with the frames that came back. No I/O. */
#pragma once

#include "protocol/values/state.h"

enum {
    TRANSCRIPT_FRAMES_MAX = 4
};

typedef struct {
    sicp_frame frame;
    uint8_t wire[SICP_FRAME_MAX]; /* as it came, with its group byte */
    size_t length;
    int delay_ms;
} heard_frame;

typedef struct {
    const sicp_framing *framing;
    sicp_frame request;
    heard_frame heard[TRANSCRIPT_FRAMES_MAX];
    size_t heard_count;
    bool answered; /* the last frame is the reply; any others answer nothing that was asked */
} transcript_entry;

/* Starts as {0}. */
typedef struct {
    transcript_entry *entries;
    size_t count;
} transcript;

void transcript_add(transcript *record, const transcript_entry *entry);
transcript transcript_copy(const transcript *record);
void transcript_free(transcript *record);

/* The data of the entry's reply, or NULL if that is a refusal or there is none. */
const sicp_data *transcript_entry_report(const transcript_entry *entry);
/* True if the two are one get. The id does not count. */
bool is_same_get(const sicp_frame *a, const sicp_frame *b);

/* How a get has fared so far. */
typedef struct {
    int tries, refusals;
    const transcript_entry *reported; /* the first try that got a report, or NULL */
} get_history;

get_history transcript_find(const transcript *record, const sicp_frame *get);
/* What a gateway would know of the display after these exchanges, if it took it for `dialect`. */
void transcript_state(const transcript *record, const sicp_dialect *dialect, sicp_state *state);
