/* Where a magic packet goes if the user names no address. No I/O. */
#pragma once

#include <ifaddrs.h>
#include <netinet/in.h>

/* The broadcast address of the narrowest subnet among `interfaces` that holds `display`; else `display` itself. */
struct in_addr wake_target(struct in_addr display, const struct ifaddrs *interfaces);
