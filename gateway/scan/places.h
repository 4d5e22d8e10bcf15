/* A set of serial ports and TCP ports, in which each is found however it is spelled. */
#pragma once

#include "gateway/base/ip_address.h"
#include "gateway/link/address.h"

/* Starts as {0}. */
typedef struct {
    struct place *items;
    size_t count;
} place_set;

/* Copies what it needs, and does no I/O. No host name is looked up: `peer` is where it last led, or NULL. */
void place_set_add(place_set *set, const link_address *address, const ip_address *peer);
/* For a serial port, this asks the file system. */
bool place_set_has(const place_set *set, const link_address *address);
void place_set_free(place_set *set);
