/* Wake-on-LAN. */
#pragma once

#include "gateway/link/address.h"

enum {
    WAKE_DEFAULT_PORT = 9
};

/* Sends three magic packets to `wake_host`. If that is NULL they go to the broadcast address of the local subnet that
 * holds `display_host`; to `display_host` itself if that is loopback or on no local subnet; and to 255.255.255.255 only
 * if `display_host` is NULL too (a serial link) or does not resolve. */
bool wake_send(const uint8_t mac[MAC_SIZE], const char *display_host, const char *wake_host, int wake_port,
               sicp_error *error);
