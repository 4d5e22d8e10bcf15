/* sicp2mqtt report: all that a display answers, as a file to send us and to replay. */
#include "gateway/cli/arguments.h"
#include "gateway/cli/commands.h"
#include "gateway/cli/target.h"
#include "gateway/report/survey.h"

#include <stdio.h>
#include <stdlib.h>
#include <unistd.h>

static void ask_display(survey *questions, const link_address *address)
{
    bool with_progress = isatty(STDERR_FILENO) && !log_wants(LOG_LEVEL_DEBUG);
    exchanger line = exchanger_make(address);
    while (survey_step(questions, &line)) {
        if (with_progress)
            fprintf(stderr, CLI_CLEAR_LINE "Asking the display: request %ju", (uintmax_t)line.counters.exchanges);
    }
    if (with_progress)
        fputs(CLI_CLEAR_LINE, stderr);
    exchanger_close(&line);
}

static int print_report(const config *settings, bool keep_private)
{
    const display_config *display = settings->displays;
    survey *questions = survey_new(&(survey_plan){.catalog = settings->catalog,
                                                  .dialect = display->dialect,
                                                  .id = display->id,
                                                  .timeout_ms = display->timeout_ms,
                                                  .keep_private = keep_private});
    ask_display(questions, &settings->links->address);
    sicp_error error;
    char *text = survey_report(questions, &error);
    int status = text ? EXIT_DONE : EXIT_FAILED;
    log_set_level(LOG_LEVEL_INFO);
    if (!text)
        log_error("%s", error.message);
    else if (survey_warning(questions))
        log_warning("%s", survey_warning(questions));
    fputs(text ? text : "", stdout);
    free(text);
    survey_free(questions);
    return status;
}

int command_report(int argc, char **argv)
{
    config_flags flags = {0};
    bool keep_private = false;
    const cli_syntax syntax = {
        .usage = "report LINK",
        .summary =
            "Asks a display every get that is safe for its family, and prints each request and reply as one text\n"
            "file. It changes nothing on the display, which should be on. Attach the file to an issue if a display\n"
            "is not recognised or a value is wrong: \"sicp2mqtt simulate --replay\" serves that display again.",
        .more = "Examples:\n"
                "  sicp2mqtt report 192.0.2.10 > report.txt\n"
                "  sicp2mqtt report /dev/ttyUSB0 --id 2 > report.txt\n",
        .options = &(cli_option){"keep-private",
                                 .help = "keep serial numbers, MACs and addresses, which are otherwise replaced",
                                 .flag = &keep_private},
        .option_count = 1,
        .flags = &flags,
        .shared = CLI_LINK | CLI_VERBOSE,
    };
    cli_operands operands;
    int status;
    if (!cli_parse(&syntax, argc, argv, &operands, &status))
        return status;
    if (operands.count != 1)
        return cli_usage_error("report", "report needs one link, as in: sicp2mqtt report 192.0.2.10 > report.txt");
    if (flags.mac)
        return cli_usage_error("report",
                               "report does not wake a display; use: sicp2mqtt set LINK --mac ADDRESS power=on");
    config *settings = target_load(&flags, operands.items);
    if (!settings)
        return EXIT_USAGE;
    status = print_report(settings, keep_private);
    config_free(settings);
    return status;
}
