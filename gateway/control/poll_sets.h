/* Which of a dialect's commands a display is asked for, by how often. That changes as it tells its version. */
#pragma once

#include "protocol/values/state.h"

typedef struct {
    sicp_command_set scope;                        /* all that the display could be asked for, but the power */
    sicp_command_set core, settings, labels, rare; /* those of them that it is known to have */
    sicp_command_set core_labels;                  /* must be read to know whether it has more core commands */
} poll_sets;

/* The commands for these properties, or for all if there are none. A command is in no set while a label that decides
 * on it is neither known nor refused in `told`. */
poll_sets poll_sets_for(const sicp_state *told, const char *const *properties, size_t count);
sicp_command_set poll_sets_all(const poll_sets *sets);
