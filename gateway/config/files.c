#include "gateway/config/files.h"

#include "gateway/base/clock.h"

#include <errno.h>
#include <fcntl.h>
#include <poll.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

enum {
    PIPE_WAIT_MS = 3000
};

/* These return NULL, or why the file cannot be read. */

static const char *refuse_kind(int fd)
{
    struct stat status;
    if (fstat(fd, &status) != 0)
        return strerror(errno);
    if (S_ISDIR(status.st_mode))
        return "it is a directory (Docker makes one when the file to mount is missing)";
    return NULL;
}

static const char *read_to_end(int fd, char *bytes, size_t *length)
{
    int64_t deadline_ms = clock_ms() + PIPE_WAIT_MS;
    for (*length = 0; *length <= SICP_DOCUMENT_BYTES_MAX;) {
        int ready = poll(&(struct pollfd){.fd = fd, .events = POLLIN}, 1, clock_timeout(deadline_ms));
        if (ready == 0)
            return "it is a pipe or a device, and its text did not end within 3 s";
        ssize_t got = ready < 0 ? -1 : read(fd, bytes + *length, SICP_DOCUMENT_BYTES_MAX + 1 - *length);
        if (got == 0)
            return NULL;
        if (got > 0)
            *length += (size_t)got;
        else if (errno != EINTR && errno != EAGAIN)
            return strerror(errno);
    }
    return "it is larger than the limit of 1024 KiB";
}

const char *config_read_file(sicp_arena *arena, const char *path, size_t *length, sicp_error *error)
{
    char *scratch = sicp_require(malloc(SICP_DOCUMENT_BYTES_MAX + 1));
    int fd = open(path, O_RDONLY | O_NONBLOCK | O_NOCTTY | O_CLOEXEC);
    const char *cause = fd < 0 ? strerror(errno) : refuse_kind(fd);
    if (!cause)
        cause = read_to_end(fd, scratch, length);
    if (fd >= 0)
        close(fd);

    const char *bytes = cause ? NULL : memcpy(sicp_arena_alloc(arena, *length + 1, 1), scratch, *length);
    if (cause)
        sicp_fail(error, "cannot read %.300s: %s", path, cause);
    free(scratch);
    return bytes;
}

const sicp_dialect *config_add_dialect(sicp_catalog *catalog, const char *path, sicp_error *error)
{
    sicp_arena scratch = {0};
    size_t length = 0;
    const char *bytes = config_read_file(&scratch, path, &length, error);
    const sicp_dialect *dialect = bytes ? sicp_catalog_add(catalog, path, bytes, length, error) : NULL;
    sicp_arena_free(&scratch);
    return dialect;
}

bool config_is_dialect_file(const sicp_catalog *catalog, const char *name_or_path)
{
    if (!name_or_path || sicp_same_name(name_or_path, "auto") || sicp_catalog_find(catalog, name_or_path, NULL))
        return false;
    return strpbrk(name_or_path, "./") || access(name_or_path, F_OK) == 0;
}

bool config_choose_dialect(sicp_catalog *catalog, const char *name_or_path, const sicp_dialect **dialect,
                           sicp_error *error)
{
    *dialect = NULL;
    if (!name_or_path || sicp_same_name(name_or_path, "auto"))
        return true;
    *dialect = config_is_dialect_file(catalog, name_or_path) ? config_add_dialect(catalog, name_or_path, error)
                                                             : sicp_catalog_find(catalog, name_or_path, error);
    return *dialect != NULL;
}
