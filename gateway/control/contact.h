/* Reaching a display: its framing, its missed replies, and the words for why it is silent. */
#pragma once

#include "gateway/link/exchange.h"

typedef struct display display;

enum {
    MISSES_TO_GIVE_UP = 3
};

typedef struct {
    const sicp_framing *framing; /* of the next request */
    size_t framing_turn;
    int misses; /* in a row */
    int64_t first_miss_ms;
    int64_t due_ms;   /* of the next try, after a miss */
    int64_t asked_ms; /* when its power was last asked for */
    bool reply_may_be_late;
    bool power_in_doubt;
    bool link_down;
    char *fault;
    bool fault_is_new; /* the link's, at the last miss */
    int faults_logged; /* since it last answered */
} display_contact;

exchange_request contact_request(const display *d, const sicp_frame *frame, expectation expect);
exchange_request contact_get(const display *d, int command);

/* True if nothing but the power may be asked until the display has answered that. */
bool contact_is_needed(const display *d);
exchange_request contact_ask_power(display *d, int64_t now_ms);
void contact_doubt_power(display *d, bool doubted);
/* Ends the pause after a miss. */
void contact_hurry(display *d);

/* Takes this framing for the next request, if the display's dialect has it. */
void contact_try_framing(display *d, const sicp_framing *framing);
void contact_try_next_framing(display *d);

void contact_note_answer(display *d);
/* Returns true once the misses are so many, over so long, that the display counts as silent. */
bool contact_note_miss(display *d, const exchange_reply *reply, int64_t now_ms);
void contact_pause_after_miss(display *d, int64_t now_ms);
/* Shows the display as silent, and says why. Returns true if that takes it to be in standby from now on. */
bool contact_give_up(display *d);
bool contact_is_given_up(const display *d);

/* True if the display can be woken; fills `mac`. */
bool contact_mac(const display *d, uint8_t mac[MAC_SIZE]);
/* True if the display counts as being in standby while it is silent. */
bool contact_silence_means_off(const display *d);
