/* Preloaded, sends the process SIGKILL while it saves displays.json, at the step that SHIM_KILL_AT names: halfway
 * through "write", before "fsync", before "rename", or once it has "renamed". */
#include <limits.h>
#include <signal.h>
#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/syscall.h>
#include <unistd.h>

/* Our functions get their symbols this way, because the system's headers declare the plain names. */
ssize_t shim_write(int fd, const void *bytes, size_t length) __asm__("write");
int shim_fsync(int fd) __asm__("fsync");
int shim_renameat(int from_folder, const char *from, int to_folder, const char *to) __asm__("renameat");

static bool is_step(const char *step)
{
    const char *chosen = getenv("SHIM_KILL_AT");
    return chosen && strcmp(chosen, step) == 0;
}

static bool is_the_file(int fd)
{
    char entry[64];
    char target[PATH_MAX] = "";
    snprintf(entry, sizeof entry, "/proc/self/fd/%d", fd);
    return readlink(entry, target, sizeof target - 1) > 0 && strstr(target, "/displays.json");
}

static void die_if(bool due)
{
    if (due)
        kill(getpid(), SIGKILL);
}

ssize_t shim_write(int fd, const void *bytes, size_t length)
{
    bool due = is_step("write") && is_the_file(fd);
    ssize_t written = syscall(SYS_write, fd, bytes, due ? length / 2 : length);
    die_if(due);
    return written;
}

int shim_fsync(int fd)
{
    die_if(is_step("fsync") && is_the_file(fd));
    return (int)syscall(SYS_fsync, fd);
}

int shim_renameat(int from_folder, const char *from, int to_folder, const char *to)
{
    die_if(is_step("rename"));
    int result = (int)syscall(SYS_renameat2, from_folder, from, to_folder, to, 0);
    die_if(is_step("renamed"));
    return result;
}
