/* A chain of displays behind a TCP port or a pty, with its connections. Linux only: it registers with an epoll set. */
#pragma once

#include "simulator/endpoint.h"
#include "simulator/telnet_server.h"
#include "simulator/wire.h"

typedef struct sim_port sim_port;

typedef struct sim_connection {
    struct sim_connection *next;
    int fd;
    bool ended;         /* the client has sent its last byte, and may still wait for replies */
    sim_telnet *telnet; /* NULL for a plain connection */
    sim_wire wire;
} sim_connection;

struct sim_port {
    sim_chain chain;
    bool is_pty; /* at the chain's name */
    sim_address address;
    int epoll; /* its events carry the port in data.ptr */
    bool unplugged;
    unsigned accepted;

    bool open;
    int listener; /* stays bound while the port is closed, which keeps its number; -1 for a pty */
    sim_pty pty;
    sim_connection *connections;
    int64_t due_ns; /* when sim_port_advance has work, or INT64_MAX */
};

/* Starts a port whose members above `open` are filled in. Names the chain after a TCP port. */
bool sim_port_start(sim_port *port, int64_t now_ns, sicp_error *error);
/* Also frees the chain. */
void sim_port_stop(sim_port *port);

/* Takes what has arrived. Call sim_port_advance afterwards. */
void sim_port_receive(sim_port *port, int64_t now_ns);
/* Sends what is due, and opens or closes the port as its displays' sleep and `unplugged` demand. */
bool sim_port_advance(sim_port *port, int64_t now_ns, sicp_error *error);
void sim_port_hang_up(sim_port *port);
