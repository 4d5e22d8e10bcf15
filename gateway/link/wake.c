#include "gateway/link/wake.h"

#include "gateway/base/clock.h"
#include "gateway/base/log.h"
#include "gateway/link/resolve.h"
#include "gateway/link/wake_target.h"

#include <errno.h>
#include <string.h>
#include <sys/socket.h>
#include <unistd.h>

enum {
    MAC_REPEATS = 16,
    PACKET_COPIES = 3,
    LOOKUP_MS = 1500, /* this wait cannot be cancelled, and the gateway stops within 2 s */
};

typedef struct {
    union {
        struct sockaddr any;
        struct sockaddr_in v4;
        struct sockaddr_in6 v6;
    } address;
    socklen_t size;
} destination;

/* Prefers IPv4, which alone has broadcasts. */
static bool look_up(const char *host, int port, destination *to)
{
    struct addrinfo *addresses = resolve_host(host, port, SOCK_DGRAM, clock_ms() + LOOKUP_MS, -1);
    if (!addresses)
        return false;
    const struct addrinfo *chosen = addresses;
    while (chosen && chosen->ai_family != AF_INET)
        chosen = chosen->ai_next;
    if (!chosen)
        chosen = addresses;
    memcpy(&to->address, chosen->ai_addr, chosen->ai_addrlen);
    to->size = chosen->ai_addrlen;
    freeaddrinfo(addresses);
    return true;
}

static destination default_destination(const char *display_host, int port)
{
    destination to = {.size = sizeof to.address.v4};
    struct ifaddrs *interfaces = NULL;
    if (!display_host || !look_up(display_host, port, &to)) {
        to.address.v4 = (struct sockaddr_in){
            .sin_family = AF_INET, .sin_port = htons((uint16_t)port), .sin_addr = {htonl(INADDR_BROADCAST)}};
    } else if (to.address.any.sa_family == AF_INET && getifaddrs(&interfaces) == 0) {
        to.address.v4.sin_addr = wake_target(to.address.v4.sin_addr, interfaces);
        freeifaddrs(interfaces);
    }
    return to;
}

/* Returns 0 or an errno. */
static int send_packets(const uint8_t mac[MAC_SIZE], const destination *to)
{
    uint8_t packet[1 + MAC_REPEATS][MAC_SIZE];
    memset(packet[0], 0xFF, MAC_SIZE);
    for (int i = 1; i <= MAC_REPEATS; i++)
        memcpy(packet[i], mac, MAC_SIZE);

    int fd = socket(to->address.any.sa_family, SOCK_DGRAM | SOCK_NONBLOCK | SOCK_CLOEXEC, 0);
    if (fd < 0)
        return errno;
    int cause = setsockopt(fd, SOL_SOCKET, SO_BROADCAST, &(int){1}, sizeof(int)) == 0 ? 0 : errno;
    for (int i = 0; i < PACKET_COPIES && !cause; i++)
        cause = sendto(fd, packet, sizeof packet, 0, &to->address.any, to->size) < 0 ? errno : 0;
    close(fd);
    return cause;
}

bool wake_send(const uint8_t mac[MAC_SIZE], const char *display_host, const char *wake_host, int wake_port,
               sicp_error *error)
{
    destination to = {0};
    if (!wake_host)
        to = default_destination(display_host, wake_port);
    else if (!look_up(wake_host, wake_port, &to))
        return sicp_fail(error, "the wake_address \"%s\" does not resolve", wake_host);

    char host[INET6_ADDRSTRLEN * 2] = "";
    (void)getnameinfo(&to.address.any, to.size, host, sizeof host, NULL, 0, NI_NUMERICHOST);
    int cause = send_packets(mac, &to);
    if (cause) {
        char buffer[128];
        return sicp_fail(error,
                         "cannot send Wake-on-LAN to %s: %s. Set wake_address to the broadcast address of the "
                         "display's network",
                         host, strerror_r(cause, buffer, sizeof buffer));
    }
    log_debug("sent Wake-on-LAN to %s, port %d", host, wake_port);
    return true;
}
