/* Serves chains of simulated displays from one thread, until SIGINT or SIGTERM. Control lines come from stdin. */
#pragma once

#include "simulator/wire.h"

enum {
    SIM_PORTS_MAX = 2000,
    SIM_MAC_SIZE = 6,
};

typedef struct {
    const sicp_dialect *dialect;
    const sicp_framing *framing;    /* NULL for the dialect's first */
    const sim_recording *recording; /* NULL unless it is replayed; the dialect then only words the log */
    sim_byte_set ids;
    sim_habits habits;
    int baud;
    uint64_t seed;
    void (*log)(const char *line);

    const char *pty; /* if NULL, there are `port_count` TCP ports from `port` on, or free ones if that is 0 */
    const char *host;
    int port;
    size_t port_count;

    const char *wake_host; /* NULL for no Wake-on-LAN */
    int wake_port;
    uint8_t mac[SIM_MAC_SIZE]; /* of the first port; the others count up from it */
} sim_settings;

typedef struct sim_server sim_server;

/* Opens the ports. Returns NULL on error. */
sim_server *sim_server_new(const sim_settings *settings, sicp_error *error);
void sim_server_free(sim_server *server);

/* Carries out a line of control.h, and prints its output. */
bool sim_server_control(sim_server *server, const char *line, sicp_error *error);
/* Prints where it listens, then "ready", and serves. Each line of stdin is answered by "ok" or "error: …". */
bool sim_server_run(sim_server *server, sicp_error *error);
