/* A display as its worker last saw it: the copy that other threads get. */
#pragma once

#include "gateway/link/address.h"
#include "protocol/values/state.h"

enum {
    VIEW_FAULT_MAX = 256 /* with its NUL; Home Assistant takes no longer state */
};

typedef struct {
    sicp_state state;
    const sicp_framing *framing; /* the one in which it last answered; NULL if it never has */
    bool identified;             /* the dialect is configured, detected or remembered, and no longer a stand-in */
    bool settled;                /* everything that can be read has been, or the display is known to be off or silent */
    bool online;
    char fault[VIEW_FAULT_MAX]; /* why it is silent, and what to try; "" while it answers */
    unsigned refreshes; /* rises when a `get` has been served, so that all is published even if nothing changed */
} display_view;
