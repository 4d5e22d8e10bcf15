#include "gateway/link/wake_target.h"

#include <net/if.h>
#include <stdbool.h>
#include <string.h>

static uint32_t number_of(const struct sockaddr *address)
{
    struct sockaddr_in v4;
    memcpy(&v4, address, sizeof v4);
    return ntohl(v4.sin_addr.s_addr);
}

static bool can_broadcast(const struct ifaddrs *interface)
{
    return (interface->ifa_flags & (IFF_UP | IFF_BROADCAST | IFF_LOOPBACK)) == (IFF_UP | IFF_BROADCAST) &&
           interface->ifa_addr && interface->ifa_netmask && interface->ifa_addr->sa_family == AF_INET;
}

struct in_addr wake_target(struct in_addr display, const struct ifaddrs *interfaces)
{
    uint32_t host = ntohl(display.s_addr);
    uint32_t narrowest = 0;
    for (const struct ifaddrs *interface = interfaces; interface; interface = interface->ifa_next) {
        if (!can_broadcast(interface))
            continue;
        uint32_t mask = number_of(interface->ifa_netmask);
        if (((number_of(interface->ifa_addr) ^ host) & mask) == 0 && mask > narrowest)
            narrowest = mask;
    }
    /* A /31 and a /32 have no broadcast address. */
    if (narrowest == 0 || ~narrowest <= 1 || host >> IN_CLASSA_NSHIFT == IN_LOOPBACKNET)
        return display;
    return (struct in_addr){htonl(host | ~narrowest)};
}
