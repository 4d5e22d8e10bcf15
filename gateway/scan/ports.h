/* The serial ports of this machine. */
#pragma once

#include "support/text.h"

typedef struct {
    const char *path;        /* by preference one that survives replugging */
    const char *description; /* printable: its node, what it is, and whether we may not open it; may be "" */
} serial_port;

/* Returns `count` ports, in `arena`. */
const serial_port *ports_list(sicp_arena *arena, size_t *count);
