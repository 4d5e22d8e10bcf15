/* Preloaded, makes a pty pass for a serial port with libserialport: /sys/class/tty is looked up in the folder that
 * SHIM_SYSFS names, and the modem lines, which a pty lacks, can be read and set. */
#include <dlfcn.h>
#include <errno.h>
#include <fcntl.h>
#include <limits.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/ioctl.h>
#include <sys/stat.h>

#define SYSFS "/sys/class/tty"
/* Our functions get their symbols this way, because the system's headers declare or rename the plain names. */
#define REPLACES(symbol) __asm__(symbol)
#define FIND_REAL(pointer, symbol) (*(void **)&(pointer) = dlsym(RTLD_NEXT, symbol))

enum {
    GET_TERMIOX = 0x5432
};

static const char *moved(const char *path, char buffer[PATH_MAX])
{
    const char *folder = getenv("SHIM_SYSFS");
    if (!folder || strncmp(path, SYSFS, strlen(SYSFS)) != 0)
        return path;
    snprintf(buffer, PATH_MAX, "%s%s", folder, path + strlen(SYSFS));
    return buffer;
}

/* Which of these the library calls depends on the C library that it was built against. */
#define REPLACE_LSTAT(name, symbol)                                                                                    \
    int name(const char *path, void *status) REPLACES(symbol);                                                         \
    int name(const char *path, void *status)                                                                           \
    {                                                                                                                  \
        int (*real)(const char *, void *);                                                                             \
        FIND_REAL(real, symbol);                                                                                       \
        return real(moved(path, (char[PATH_MAX]){0}), status);                                                         \
    }

REPLACE_LSTAT(shim_lstat, "lstat")
REPLACE_LSTAT(shim_lstat64, "lstat64")
REPLACE_LSTAT(shim_lstat_time64, "__lstat64_time64")

int shim_lxstat(int version, const char *path, struct stat *status) REPLACES("__lxstat");
int shim_lxstat(int version, const char *path, struct stat *status)
{
    (void)version;
    return fstatat(AT_FDCWD, moved(path, (char[PATH_MAX]){0}), status, AT_SYMLINK_NOFOLLOW);
}

ssize_t shim_readlink(const char *path, char *target, size_t size) REPLACES("readlink");
ssize_t shim_readlink(const char *path, char *target, size_t size)
{
    ssize_t (*real)(const char *, char *, size_t);
    FIND_REAL(real, "readlink");
    return real(moved(path, (char[PATH_MAX]){0}), target, size);
}

void *shim_opendir(const char *path) REPLACES("opendir");
void *shim_opendir(const char *path)
{
    void *(*real)(const char *);
    FIND_REAL(real, "opendir");
    return real(moved(path, (char[PATH_MAX]){0}));
}

int shim_ioctl(int fd, unsigned long request, ...) REPLACES("ioctl");
int shim_ioctl(int fd, unsigned long request, ...)
{
    va_list arguments;
    va_start(arguments, request);
    void *argument = va_arg(arguments, void *);
    va_end(arguments);

    if (request == TIOCMGET)
        *(int *)argument = TIOCM_DTR | TIOCM_RTS;
    if (request == TIOCMGET || request == TIOCMBIS || request == TIOCMBIC)
        return 0;
    /* What serial drivers answered while the kernel had termiox; unpatched 0.1.1 takes no other refusal. */
    if (request == GET_TERMIOX) {
        errno = EINVAL;
        return -1;
    }
    int (*real)(int, unsigned long, ...);
    FIND_REAL(real, "ioctl");
    return real(fd, request, argument);
}
