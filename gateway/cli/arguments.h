/* Reads a command's flags from one table, which also gives its --help. */
#pragma once

#include "gateway/config/config.h"

/* Starts a terminal's line of progress anew. */
#define CLI_CLEAR_LINE "\r\033[K"

typedef struct {
    const char *name;        /* without the dashes */
    char letter;             /* of the short form; 0 for none */
    const char *placeholder; /* such as "FILE"; NULL for a flag without a value */
    const char *help;
    const char **text; /* where the value goes, */
    bool *flag;        /* or what is set to true, */
    /* or what is called, for a flag that may be given many times */
    bool (*take)(void *context, const char *value, sicp_error *error);
    void *context;
} cli_option;

typedef struct {
    const char *usage;   /* what follows "sicp2mqtt " */
    const char *summary; /* a paragraph */
    const char *more;    /* after the flags, such as examples; may be NULL */
    const cli_option *options;
    size_t option_count;
    config_flags *flags; /* where the shared flags go */
    unsigned shared;     /* which of them the command takes */
} cli_syntax;

enum {
    CLI_FILE = 1,    /* -c, --broker */
    CLI_LINK = 2,    /* --id, --dialect, --baud, --timeout, --mac */
    CLI_VERBOSE = 4, /* -v */
};

typedef struct {
    char **items;
    size_t count;
} cli_operands;

/* Returns false if the command is over, because --help was printed or a flag is wrong; `status` then says how. */
bool cli_parse(const cli_syntax *syntax, int argc, char **argv, cli_operands *operands, int *status);

/* Prints the message and where to find help, and returns EXIT_USAGE. `command` may be NULL. */
int cli_usage_error(const char *command, const char *format, ...) SICP_PRINTF(2, 3);

/* Loads the configuration, with `displays` as NAME=LINK, and sets the log level. Prints the error and returns NULL if
 * it is wrong. */
config *cli_load_config(config_flags *flags, const cli_operands *displays);
