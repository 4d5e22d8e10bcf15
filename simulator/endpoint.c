#include "simulator/endpoint.h"

#include <errno.h>
#include <fcntl.h>
#include <limits.h>
#include <netdb.h>
#include <netinet/in.h>
#include <netinet/tcp.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/inotify.h>
#include <sys/ioctl.h>
#include <termios.h>
#include <unistd.h>

bool sim_address_resolve(const char *host, int port, sim_address *address, sicp_error *error)
{
    char service[16];
    struct addrinfo *found = NULL;
    if (port > UINT16_MAX)
        return sicp_fail(error, "cannot listen on %s: there is no port %d", host, port);
    snprintf(service, sizeof service, "%d", port);
    int failure = getaddrinfo(host, service, &(struct addrinfo){.ai_socktype = SOCK_STREAM}, &found);
    if (failure)
        return sicp_fail(error, "cannot listen on %s port %d: %s", host, port, gai_strerror(failure));
    memcpy(&address->address, found->ai_addr, found->ai_addrlen);
    address->length = found->ai_addrlen;
    freeaddrinfo(found);
    return true;
}

char *sim_address_name(const sim_address *address)
{
    char host[NI_MAXHOST] = "";
    char port[NI_MAXSERV] = "";
    getnameinfo((const struct sockaddr *)&address->address, address->length, host, sizeof host, port, sizeof port,
                NI_NUMERICHOST | NI_NUMERICSERV);
    return address->address.ss_family == AF_INET6 ? sicp_format("[%s]:%s", host, port)
                                                  : sicp_format("%s:%s", host, port);
}

static void switch_on(int fd, int level, int option)
{
    setsockopt(fd, level, option, &(int){1}, sizeof(int));
}

int sim_socket_bind(sim_address *address, int type, sicp_error *error)
{
    struct sockaddr *raw = (struct sockaddr *)&address->address;
    int fd = socket(raw->sa_family, type | SOCK_NONBLOCK | SOCK_CLOEXEC, 0);
    /* For datagrams the option would let two processes share a port. */
    if (fd >= 0 && type == SOCK_STREAM)
        switch_on(fd, SOL_SOCKET, SO_REUSEADDR);
    if (fd >= 0 && bind(fd, raw, address->length) == 0 && getsockname(fd, raw, &address->length) == 0)
        return fd;

    const char *cause = strerror(errno);
    char *name = sim_address_name(address);
    sicp_fail(error, "cannot listen on %s: %s", name, cause);
    free(name);
    if (fd >= 0)
        close(fd);
    return -1;
}

int sim_socket_accept(int listener)
{
    int fd = accept4(listener, NULL, NULL, SOCK_NONBLOCK | SOCK_CLOEXEC);
    if (fd >= 0)
        switch_on(fd, IPPROTO_TCP, TCP_NODELAY);
    return fd;
}

/* glibc's cfsetspeed takes the rate itself as well as a B constant. */
static bool make_raw(int fd, int baud)
{
    struct termios settings;
    if (tcgetattr(fd, &settings) != 0)
        return false;
    cfmakeraw(&settings);
    return (!baud || cfsetspeed(&settings, (speed_t)baud) == 0) && tcsetattr(fd, TCSANOW, &settings) == 0;
}

static void remove_link_to(const char *path, const char *start)
{
    char target[PATH_MAX] = "";
    if (readlink(path, target, sizeof target - 1) > 0 && strncmp(target, start, strlen(start)) == 0)
        unlink(path);
}

int sim_pty_open(sim_pty *pty, const char *path, int baud, sicp_error *error)
{
    char device[PATH_MAX];
    int fd = posix_openpt(O_RDWR | O_NOCTTY | O_NONBLOCK | O_CLOEXEC);
    *pty = (sim_pty){.client_side = -1, .closes = -1};
    if (fd >= 0 && grantpt(fd) == 0 && unlockpt(fd) == 0 && ptsname_r(fd, device, sizeof device) == 0)
        pty->client_side = open(device, O_RDWR | O_NOCTTY | O_CLOEXEC);

    remove_link_to(path, "/dev/pts/");
    if (pty->client_side >= 0 && make_raw(pty->client_side, baud) && symlink(device, path) == 0) {
        pty->closes = inotify_init1(IN_NONBLOCK | IN_CLOEXEC);
        inotify_add_watch(pty->closes, device, IN_CLOSE);
        return fd;
    }
    sicp_fail(error, "cannot make a pty at %s: %s", path, strerror(errno));
    if (pty->client_side >= 0)
        close(pty->client_side);
    if (fd >= 0)
        close(fd);
    return -1;
}

void sim_pty_close(sim_pty *pty, const char *path)
{
    char device[PATH_MAX];
    if (ttyname_r(pty->client_side, device, sizeof device) == 0)
        remove_link_to(path, device);
    close(pty->client_side);
    if (pty->closes >= 0)
        close(pty->closes);
}

/* A real port is no longer exclusive once its user has gone, even a killed one. A pty would stay so. */
void sim_pty_release(const sim_pty *pty)
{
    char events[4096];
    if (read(pty->closes, events, sizeof events) > 0)
        ioctl(pty->client_side, TIOCNXCL);
}

bool sim_pty_has_baud(const sim_pty *pty, int baud)
{
    struct termios wanted = {0};
    struct termios settings;
    return cfsetspeed(&wanted, (speed_t)baud) == 0 && tcgetattr(pty->client_side, &settings) == 0 &&
           cfgetospeed(&settings) == cfgetospeed(&wanted);
}
