/* Time that only goes forward, whatever happens to the date. */
#pragma once

#include <stdint.h>
#include <time.h>

#define NEVER INT64_MAX

int64_t clock_us(void);
int64_t clock_ms(void);
/* Milliseconds since 1970, only to show: this one jumps when the date is set. */
int64_t clock_date_ms(void);
/* The date and the time of day in the machine's zone. They are for setting a display's clock, and may jump. */
struct tm clock_local_time(void);

/* The time left until `deadline_ms` as poll() takes it: 0 once it has passed, -1 for NEVER. */
int clock_timeout(int64_t deadline_ms);

static inline int64_t earlier(int64_t a_ms, int64_t b_ms)
{
    return a_ms < b_ms ? a_ms : b_ms;
}

static inline int64_t later(int64_t a_ms, int64_t b_ms)
{
    return a_ms > b_ms ? a_ms : b_ms;
}
