/* The commands of the command line. Each gets the arguments from its own name on, and returns the exit status. */
#pragma once

enum {
    EXIT_DONE = 0,
    EXIT_FAILED = 1,
    EXIT_USAGE = 2, /* or a wrong configuration */
};

int command_run(int argc, char **argv);
int command_check(int argc, char **argv);
int command_scan(int argc, char **argv);
int command_get(int argc, char **argv);
int command_set(int argc, char **argv);
int command_raw(int argc, char **argv);
int command_report(int argc, char **argv);
int command_decode(int argc, char **argv);
int command_dialects(int argc, char **argv);
int command_simulate(int argc, char **argv);
int command_dashboard(int argc, char **argv);
int command_health(int argc, char **argv);
