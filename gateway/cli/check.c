#include "gateway/cli/arguments.h"
#include "gateway/cli/commands.h"

#include <stdio.h>
#include <stdlib.h>

int command_check(int argc, char **argv)
{
    config_flags flags = {0};
    const cli_syntax syntax = {
        .usage = "check [-c FILE] [--broker URL] [NAME=LINK...]",
        .summary = "Reads the configuration as \"run\" would, from flags, SICP2MQTT_ variables and the file, and\n"
                   "prints the effective settings as YAML, with the secrets hidden. It connects to nothing.",
        .more = "Examples:\n"
                "  sicp2mqtt check -c config.yaml\n"
                "  sicp2mqtt check lobby=192.0.2.10 'wall=/dev/ttyUSB0?id=2' > config.yaml",
        .flags = &flags,
        .shared = CLI_FILE | CLI_LINK,
    };
    cli_operands displays;
    int status = EXIT_DONE;
    if (!cli_parse(&syntax, argc, argv, &displays, &status))
        return status;
    config *settings = cli_load_config(&flags, &displays);
    if (!settings)
        return EXIT_USAGE;

    char *yaml = config_print(settings);
    fputs(yaml, stdout);
    free(yaml);
    config_free(settings);
    return EXIT_DONE;
}
