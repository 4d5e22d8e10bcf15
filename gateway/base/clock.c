#include "gateway/base/clock.h"

#include <time.h>

int64_t clock_us(void)
{
    struct timespec now;
    clock_gettime(CLOCK_MONOTONIC, &now);
    return (int64_t)now.tv_sec * 1000000 + now.tv_nsec / 1000;
}

int64_t clock_ms(void)
{
    return clock_us() / 1000;
}

int64_t clock_date_ms(void)
{
    struct timespec now;
    clock_gettime(CLOCK_REALTIME, &now);
    return (int64_t)now.tv_sec * 1000 + now.tv_nsec / 1000000;
}

int clock_timeout(int64_t deadline_ms)
{
    return deadline_ms == NEVER ? -1 : (int)earlier(later(deadline_ms - clock_ms(), 0), INT32_MAX);
}

struct tm clock_local_time(void)
{
    struct tm local = {0};
    tzset();
    localtime_r(&(time_t){time(NULL)}, &local);
    return local;
}
