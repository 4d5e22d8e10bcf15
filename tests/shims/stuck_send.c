/* Preloaded by test_health.py: while the file $SHIM_STUCK exists, send() hangs as it would in a broken driver. */
#include <stdlib.h>
#include <sys/socket.h>
#include <unistd.h>

// NOLINTNEXTLINE(readability-inconsistent-declaration-parameter-name): the C library's names are reserved
ssize_t send(int fd, const void *bytes, size_t length, int flags)
{
    const char *path = getenv("SHIM_STUCK");
    while (path && access(path, F_OK) == 0)
        usleep(20000);
    return sendto(fd, bytes, length, flags, NULL, 0);
}
