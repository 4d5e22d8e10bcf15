/* The links that the console may open: serial ports, and private and loopback addresses. */
#pragma once

#include "gateway/link/address.h"

/* A name is refused, since it could lead elsewhere tomorrow. A device is judged without being opened, since opening
 * some (a watchdog, a tape) already does harm. */
bool link_is_allowed(const link_address *address, sicp_error *error);
