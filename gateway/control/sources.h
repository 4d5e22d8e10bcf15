/* Tells a display's connectors from the players that are built into it, such as a browser, which must start and stop.
 */
#pragma once

#include "protocol/values/state.h"

/* True if this change of source starts or stops a player. */
bool sources_change_player(const sicp_state *state, const sicp_change *change);
