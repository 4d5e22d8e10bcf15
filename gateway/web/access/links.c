#include "gateway/web/access/links.h"

#include "gateway/base/ip_address.h"

#include <linux/major.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <sys/sysmacros.h>

enum {
    FIRST_SERIAL_MINOR = 64, /* of TTY_MAJOR; those below are consoles */
    USB_MODEM_MAJOR = 166,
    USB_SERIAL_MAJOR = 188,
    BOARD_SERIAL_MAJOR = 204,
};

static bool is_serial_device(dev_t device)
{
    unsigned kind = major(device);
    if (kind == TTY_MAJOR)
        return minor(device) >= FIRST_SERIAL_MINOR;
    /* socat and the simulator offer a port as a pty. */
    if (kind == USB_MODEM_MAJOR || kind == USB_SERIAL_MAJOR || kind == BOARD_SERIAL_MAJOR ||
        kind - UNIX98_PTY_SLAVE_MAJOR < UNIX98_PTY_MAJOR_COUNT)
        return true;
    char *link = sicp_format("/sys/dev/char/%u:%u/subsystem", kind, minor(device));
    char *subsystem = realpath(link, NULL);
    bool serial = kind != TTYAUX_MAJOR && subsystem && strcmp(subsystem, "/sys/class/tty") == 0;
    free(subsystem);
    free(link);
    return serial;
}

bool link_is_allowed(const link_address *address, sicp_error *error)
{
    if (!address->host) {
        /* One answer for both, so that the console does not tell which files there are. */
        struct stat node;
        return (address->name[0] == '/' && stat(address->name, &node) == 0 && S_ISCHR(node.st_mode) &&
                is_serial_device(node.st_rdev)) ||
               sicp_fail(error,
                         "%s is absent or no serial port. Check that the adapter is plugged in and, in Docker, passed "
                         "with --device",
                         address->name);
    }
    ip_address ip;
    if (host_is_loopback(address->host))
        return true;
    if (!ip_address_parse(address->host, &ip))
        return sicp_fail(error, "the console takes IP addresses, and no name such as %s; the configuration takes both",
                         address->host);
    return ip_address_is_private(ip) ||
           sicp_fail(error,
                     "%s is not a private address (10.x, 172.16-31.x, 192.168.x, fc00::/7); such a display can only be "
                     "listed in the configuration",
                     address->host);
}
