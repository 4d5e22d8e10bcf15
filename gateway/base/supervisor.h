/* systemd's notify protocol, which is one datagram; linking libsystemd for it would double the image. */
#pragma once

#include <stdint.h>

/* Sends, for example, "READY=1". Does nothing if no supervisor listens. */
void supervisor_notify(const char *state);
/* How often to send "WATCHDOG=1"; 0 if the supervisor does not ask for it. */
int64_t supervisor_watchdog_ms(void);
