#include "gateway/scan/networks.h"

#include "gateway/base/ip_address.h"
#include "gateway/scan/ranges.h"

#include <arpa/inet.h>
#include <ifaddrs.h>
#include <net/if.h>
#include <string.h>

enum {
    NETWORKS_MAX = 32,
    USUAL_PREFIX = 24,
};

static uint32_t bits_of(const struct sockaddr *address)
{
    struct sockaddr_in v4;
    memcpy(&v4, address, sizeof v4);
    return ntohl(v4.sin_addr.s_addr);
}

/* Returns NULL unless displays may be found there. */
static const char *network_of(sicp_arena *arena, const struct ifaddrs *interface)
{
    if (!interface->ifa_addr || !interface->ifa_netmask || interface->ifa_addr->sa_family != AF_INET ||
        !(interface->ifa_flags & IFF_RUNNING) || !ip_address_is_private(ip_address_of(interface->ifa_addr)))
        return NULL;
    int prefix = __builtin_popcount(bits_of(interface->ifa_netmask));
    if (prefix == 32)
        return NULL;
    if (prefix < SUBNET_PREFIX_MIN)
        prefix = USUAL_PREFIX;
    struct in_addr network = {htonl(bits_of(interface->ifa_addr) & UINT32_MAX << (32 - prefix))};
    char text[INET_ADDRSTRLEN];
    return sicp_arena_format(arena, "%s/%d", inet_ntop(AF_INET, &network, text, sizeof text), prefix);
}

const char **networks_list(sicp_arena *arena, size_t *count)
{
    const char **networks = sicp_arena_alloc(arena, NETWORKS_MAX, sizeof *networks);
    struct ifaddrs *interfaces = NULL;
    *count = 0;
    if (getifaddrs(&interfaces) != 0)
        return networks;
    for (const struct ifaddrs *at = interfaces; at && *count < NETWORKS_MAX; at = at->ifa_next) {
        const char *network = network_of(arena, at);
        size_t known = 0;
        while (network && known < *count && strcmp(networks[known], network) != 0)
            known++;
        if (network && known == *count)
            networks[(*count)++] = network;
    }
    freeifaddrs(interfaces);
    return networks;
}
