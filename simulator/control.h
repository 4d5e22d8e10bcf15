/* The lines that change a simulator while it runs. */
#pragma once

#include "simulator/port.h"

/* A line of help for each. */
extern const char sim_control_help[];

/* Carries out one line on the ports that it addresses. Adds what it prints to `output`. Call sim_port_advance
 * afterwards. */
bool sim_control(sim_port *ports, size_t port_count, const char *line, int64_t now_ms, sicp_text *output,
                 sicp_error *error);
