/* Lines for people, on stderr. Any thread may log. Text from users and displays is made printable first. */
#pragma once

#include "support/memory.h"

#include <stdbool.h>

typedef enum {
    LOG_LEVEL_DEBUG, /* every frame, in hex and in words */
    LOG_LEVEL_INFO,
    LOG_LEVEL_WARNING,
    LOG_LEVEL_ERROR,
    LOG_LEVEL_NONE,
} log_level;

void log_set_level(log_level level);
/* Off at first: the gateway's lines carry the time, a short command's do not. */
void log_show_time(bool show);
bool log_wants(log_level level);
void log_line(log_level level, const char *format, ...) SICP_PRINTF(2, 3);

#define log_debug(...) log_line(LOG_LEVEL_DEBUG, __VA_ARGS__)
#define log_info(...) log_line(LOG_LEVEL_INFO, __VA_ARGS__)
#define log_warning(...) log_line(LOG_LEVEL_WARNING, __VA_ARGS__)
#define log_error(...) log_line(LOG_LEVEL_ERROR, __VA_ARGS__)
