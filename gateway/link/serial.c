/* A serial port, raw at 8N1 without flow control. libserialport drives the nodes that it accepts. It refuses those
 * without an entry in sysfs or without modem lines (a pty, a device renamed by Docker), and termios drives these. */
#include "gateway/base/log.h"
#include "gateway/link/link.h"

#include <errno.h>
#include <fcntl.h>
#include <grp.h>
#include <libserialport.h>
#include <linux/major.h>
#include <poll.h>
#include <stdlib.h>
#include <string.h>
#include <sys/file.h>
#include <sys/ioctl.h>
#include <sys/stat.h>
#include <sys/sysmacros.h>
#include <termios.h>
#include <unistd.h>

static speed_t speed_of(int baud)
{
    static const struct {
        int baud;
        speed_t speed;
    } speeds[] = {{300, B300},       {600, B600},       {1200, B1200},    {2400, B2400},   {4800, B4800},
                  {9600, B9600},     {19200, B19200},   {38400, B38400},  {57600, B57600}, {115200, B115200},
                  {230400, B230400}, {460800, B460800}, {921600, B921600}};
    for (size_t i = 0; i < SICP_COUNT(speeds); i++) {
        if (speeds[i].baud == baud)
            return speeds[i].speed;
    }
    return B0;
}

static bool explain_forbidden(const char *path, sicp_error *error)
{
    struct stat node;
    if (stat(path, &node) != 0)
        return sicp_fail(error, "no permission to reach %s. Check the permissions of its folders", path);
    struct group entry;
    struct group *group = NULL;
    char buffer[4096];
    (void)getgrgid_r(node.st_gid, &entry, buffer, sizeof buffer, &group);
    char *name = group ? sicp_copy(group->gr_name) : sicp_format("%u", node.st_gid);
    if (node.st_gid == 0 || (node.st_mode & (S_IRGRP | S_IWGRP)) != (S_IRGRP | S_IWGRP))
        sicp_fail(error,
                  "no permission to open %s, which has the group \"%s\" and the mode %03o. Give it, by a udev rule, "
                  "the mode 660 and a group that this user is in",
                  path, name, node.st_mode & 0777U);
    else
        sicp_fail(error,
                  "no permission to open %s, which belongs to the group \"%s\". Run \"sudo usermod -aG %s $USER\" and "
                  "log in again; in Docker, add --group-add %u",
                  path, name, name, node.st_gid);
    free(name);
    return false;
}

static bool explain(const char *path, int cause, sicp_error *error)
{
    char buffer[128];
    switch (cause) {
    case ENOENT:
    case ENOTDIR:
    case ENODEV:
    case ENXIO:
    case EIO:
        return sicp_fail(error,
                         "the serial port %s is absent. Check that the adapter is plugged in and, in Docker, passed "
                         "with --device; \"sicp2mqtt scan\" lists the ports",
                         path);
    case EACCES:
        return explain_forbidden(path, error);
    case EPERM:
        return sicp_fail(error,
                         "no permission to open %s from this container or service. Pass it with Docker's --device, or "
                         "allow it with systemd's DeviceAllow=",
                         path);
    case EBUSY:
    case EWOULDBLOCK:
        return sicp_fail(error,
                         "the serial port %s is busy. Stop the program that uses it, such as another sicp2mqtt or a "
                         "terminal; \"fuser -v %s\" names it",
                         path, path);
    case ENOTTY:
        return sicp_fail(error, "%s is not a serial port; \"sicp2mqtt scan\" lists the ports", path);
    default:
        return sicp_fail(error, "cannot open the serial port %s: %s", path, strerror_r(cause, buffer, sizeof buffer));
    }
}

/* Returns 0 or an errno, as do the next ones. The lock is what binds root, whom TIOCEXCL does not keep out. */
static int check_and_lock(int fd)
{
    struct termios settings;
    int exclusive = 0;
    if (tcgetattr(fd, &settings) != 0)
        return errno == EIO ? EIO : ENOTTY;
    if (ioctl(fd, TIOCGEXCL, &exclusive) == 0 && exclusive)
        return EBUSY;
    return flock(fd, LOCK_EX | LOCK_NB) == 0 ? 0 : errno;
}

static bool is_pty(int fd)
{
    struct stat node;
    return fstat(fd, &node) == 0 && major(node.st_rdev) - UNIX98_PTY_SLAVE_MAJOR < UNIX98_PTY_MAJOR_COUNT;
}

/* This precedes libserialport too, which cannot turn off the RTS/CTS flow control that an earlier program left on. */
static int make_raw(int fd, int baud)
{
    struct termios settings;
    if (tcgetattr(fd, &settings) != 0)
        return errno;
    cfmakeraw(&settings);
    settings.c_cflag = (settings.c_cflag & ~(tcflag_t)(CSTOPB | CRTSCTS)) | CLOCAL | CREAD;
    settings.c_iflag &= ~(tcflag_t)(IXOFF | IXANY | INPCK);
    if (speed_of(baud) == B0)
        return EINVAL;
    if (cfsetspeed(&settings, speed_of(baud)) != 0 || tcsetattr(fd, TCSANOW, &settings) != 0)
        return errno;
    return tcflush(fd, TCIFLUSH) == 0 ? 0 : errno;
}

static void free_port(struct sp_port *port)
{
    sp_close(port);
    sp_free_port(port);
}

/* DTR and RTS are raised because some converters draw their power from them. */
static bool configure_port(struct sp_port *port, int baud)
{
    return sp_set_baudrate(port, baud) == SP_OK && sp_set_bits(port, 8) == SP_OK &&
           sp_set_parity(port, SP_PARITY_NONE) == SP_OK && sp_set_stopbits(port, 1) == SP_OK &&
           sp_set_xon_xoff(port, SP_XONXOFF_DISABLED) == SP_OK && sp_set_dtr(port, SP_DTR_ON) == SP_OK &&
           sp_set_rts(port, SP_RTS_ON) == SP_OK;
}

/* Moves an open, locked link over to libserialport, if that accepts the node. */
static int offer_to_libserialport(display_link *link, const char *node)
{
    struct sp_port *port = NULL;
    if (sp_get_port_by_name(node, &port) != SP_OK)
        return 0;
    /* From 0.1.2 on the library takes the lock itself. */
    flock(link->fd, LOCK_UN);
    int fd = -1;
    if (sp_open(port, SP_MODE_READ_WRITE) == SP_OK && configure_port(port, link->address->baud) &&
        sp_get_port_handle(port, &fd) == SP_OK) {
        close(link->fd);
        link->fd = fd;
        link->handle = port;
        fcntl(fd, F_SETFD, FD_CLOEXEC);
    } else {
        free_port(port);
    }
    return flock(link->fd, LOCK_EX | LOCK_NB) == 0 ? 0 : errno;
}

static void release(display_link *link)
{
    if (link->handle)
        free_port(link->handle);
    else
        close(link->fd);
    link->fd = -1;
    link->handle = NULL;
}

/* The lock comes first, because libserialport's open changes the settings under whoever is using the port. */
static int open_node(display_link *link, const char *node)
{
    struct stat kind;
    if (stat(node, &kind) == 0 && !S_ISCHR(kind.st_mode))
        return ENOTTY;
    link->fd = open(node, O_RDWR | O_NOCTTY | O_NONBLOCK | O_CLOEXEC);
    if (link->fd < 0)
        return errno;
    int cause = check_and_lock(link->fd);
    if (!cause)
        cause = make_raw(link->fd, link->address->baud);
    if (!cause)
        cause = offer_to_libserialport(link, node);
    if (cause)
        release(link);
    else /* On a pty the flag would outlive a killed process, and lock out its successor. */
        ioctl(link->fd, is_pty(link->fd) ? TIOCNXCL : TIOCEXCL);
    return cause;
}

static bool serial_open(display_link *link, int64_t deadline_ms, int cancel_fd, sicp_error *error)
{
    (void)deadline_ms;
    (void)cancel_fd;
    const char *path = link->address->name;
    char *node = realpath(path, NULL);
    if (!node)
        return explain(path, errno, error);
    int cause = open_node(link, node);
    if (!cause)
        log_debug("%s: opened %s at %d baud with %s", path, node, link->address->baud,
                  link->handle ? "libserialport" : "termios");
    free(node);
    return !cause || explain(path, cause, error);
}

static ssize_t serial_read(display_link *link, uint8_t *bytes, size_t capacity)
{
    ssize_t count = link->handle ? sp_nonblocking_read(link->handle, bytes, capacity) : read(link->fd, bytes, capacity);
    if (count != 0)
        return count < 0 ? -1 : count;
    /* libserialport gives 0 both for "nothing yet" and for an unplugged adapter. */
    struct pollfd port = {link->fd, 0, 0};
    if (poll(&port, 1, 0) > 0)
        return 0;
    errno = EAGAIN;
    return -1;
}

static ssize_t serial_write(display_link *link, const uint8_t *bytes, size_t length)
{
    ssize_t count = link->handle ? sp_nonblocking_write(link->handle, bytes, length) : write(link->fd, bytes, length);
    return count < 0 ? -1 : count;
}

static void serial_close(display_link *link)
{
    ioctl(link->fd, TIOCNXCL);
    release(link);
}

const link_functions serial_link_functions = {serial_open, serial_read, serial_write, serial_close};
