/* The private IPv4 networks that this machine is on. */
#pragma once

#include "support/memory.h"

/* Returns `count` subnets such as "192.168.1.0/24", in `arena`. Of a network that is too large for one scan, it gives
 * the /24 around this machine. */
const char **networks_list(sicp_arena *arena, size_t *count);
