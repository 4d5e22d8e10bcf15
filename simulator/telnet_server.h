/* The Telnet of a serial server, with RFC 2217, for one connection. It negotiates as ser2net does. */
#pragma once

#include <stddef.h>
#include <stdint.h>

typedef struct sim_telnet sim_telnet;

/* Starts to negotiate on the socket `fd`, which stays the caller's. */
sim_telnet *sim_telnet_new(int fd);
void sim_telnet_free(sim_telnet *server);

/* Leaves only the data among a client's bytes, and returns its length. */
size_t sim_telnet_receive(sim_telnet *server, uint8_t *bytes, size_t length);
void sim_telnet_send(sim_telnet *server, const uint8_t *data, size_t length);
/* The rate that the client has set, or 0. */
int sim_telnet_baud(const sim_telnet *server);
