#include "gateway/base/instance.h"

#include "gateway/base/clock.h"

#include <inttypes.h>
#include <stdio.h>
#include <sys/random.h>
#include <unistd.h>

void make_instance_name(char text[INSTANCE_NAME_SIZE])
{
    /* Early in a boot there may be no randomness yet, and then the clock has to do. */
    uint64_t bits = 0;
    if (getrandom(&bits, sizeof bits, GRND_NONBLOCK) != (ssize_t)sizeof bits)
        bits = ((uint64_t)clock_us() * 31 + (uint64_t)getpid()) * 0x9E3779B97F4A7C15U;
    snprintf(text, INSTANCE_NAME_SIZE, "%016" PRIx64, bits);
}
