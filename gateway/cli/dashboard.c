#include "gateway/cli/arguments.h"
#include "gateway/cli/commands.h"
#include "gateway/cli/dashboard_yaml.h"

#include <stdio.h>
#include <stdlib.h>

int command_dashboard(int argc, char **argv)
{
    config_flags flags = {0};
    bool media_player = false;
    const cli_option options[] = {
        {"media-player", .help = "print a media player for each instead, for configuration.yaml",
         .flag = &media_player},
    };
    const cli_syntax syntax = {
        .usage = "dashboard [-c FILE] [--media-player] [NAME=LINK...]",
        .summary = "Prints a Home Assistant dashboard for the configured displays and groups. It contacts neither\n"
                   "the displays nor the broker.",
        .more = "Examples:\n"
                "  sicp2mqtt dashboard -c config.yaml > dashboard.yaml\n"
                "  sicp2mqtt dashboard -c config.yaml --media-player > sicp2mqtt.yaml",
        .options = options,
        .option_count = SICP_COUNT(options),
        .flags = &flags,
        .shared = CLI_FILE,
    };
    cli_operands displays;
    int status = EXIT_DONE;
    if (!cli_parse(&syntax, argc, argv, &displays, &status))
        return status;
    config *settings = cli_load_config(&flags, &displays);
    if (!settings)
        return EXIT_USAGE;

    if (!settings->homeassistant)
        log_warning("homeassistant.enabled is false, so Home Assistant will not have the entities that this names");
    if (!settings->display_count)
        log_warning("there are no displays yet; run this again once you have added some");
    char *yaml = media_player ? dashboard_media_players(settings) : dashboard_cards(settings);
    fputs(yaml, stdout);
    free(yaml);
    config_free(settings);
    return EXIT_DONE;
}
