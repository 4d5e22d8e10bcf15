/* The sockets and ptys on which the simulator is reached. Every descriptor is non-blocking; -1 means an error. */
#pragma once

#include "support/text.h"

#include <sys/socket.h>

typedef struct {
    struct sockaddr_storage address;
    socklen_t length;
} sim_address;

bool sim_address_resolve(const char *host, int port, sim_address *address, sicp_error *error);
/* Returns HOST:PORT or [v6]:PORT, for free(). */
char *sim_address_name(const sim_address *address);
/* Binds a SOCK_STREAM or SOCK_DGRAM socket, without listening. Port 0 is replaced by the one that was free. */
int sim_socket_bind(sim_address *address, int type, sicp_error *error);
int sim_socket_accept(int listener);

typedef struct {
    int client_side; /* kept open, so that the pty outlives each client */
    int closes;      /* readable after a client has closed the pty; -1 if the system has no watch to spare */
} sim_pty;

/* Makes a raw pty and a link to it at `path`, and returns the display's side. Replaces only a link to another pty. */
int sim_pty_open(sim_pty *pty, const char *path, int baud, sicp_error *error);
void sim_pty_close(sim_pty *pty, const char *path);
/* Call when `closes` is readable. */
void sim_pty_release(const sim_pty *pty);
bool sim_pty_has_baud(const sim_pty *pty, int baud);
