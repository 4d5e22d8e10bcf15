#include "gateway/base/log.h"

#include "support/text.h"

#include <stdatomic.h>
#include <stdio.h>
#include <time.h>
#include <unistd.h>

static atomic_int threshold = LOG_LEVEL_INFO;
static atomic_bool with_time;

void log_set_level(log_level level)
{
    threshold = (int)level;
}

void log_show_time(bool show)
{
    with_time = show;
}

bool log_wants(log_level level)
{
    return (int)level >= threshold;
}

void log_line(log_level level, const char *format, ...)
{
    static const char *const prefixes[] = {"", "", "warning: ", "error: ", ""};
    if (!log_wants(level))
        return;

    char message[2 * SICP_MESSAGE_MAX];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(message, sizeof message, format, arguments);
    va_end(arguments);
    sicp_make_printable(message);

    char stamp[32] = "";
    struct tm local;
    time_t now = time(NULL);
    if (with_time && localtime_r(&now, &local))
        strftime(stamp, sizeof stamp, "%Y-%m-%d %H:%M:%S ", &local);

    /* One write keeps the lines of several threads apart. If it fails, there is nowhere left to say so. */
    char line[sizeof message + 64];
    int length = snprintf(line, sizeof line, "%s%s%s\n", stamp, prefixes[level], message);
    ssize_t written = write(STDERR_FILENO, line, (size_t)length);
    (void)written;
}
