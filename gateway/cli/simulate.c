/* sicp2mqtt simulate: displays on a TCP port or a pty, for trying things without hardware. */
#include "gateway/cli/arguments.h"
#include "gateway/cli/commands.h"
#include "gateway/cli/simulate_flags.h"
#include "simulator/control.h"

#include <stdlib.h>
#include <string.h>

/* The flags that are control lines too are gathered as such, and run before the first client is served. */
typedef struct {
    sicp_text *lines;
    const char *start;
} line_flag;

static bool take_line(void *context, const char *value, sicp_error *error)
{
    const line_flag *flag = context;
    if (strchr(value, '\n'))
        return sicp_fail(error, "\"%.64s\" must be one line", value);
    sicp_text_add(flag->lines, "%s%s\n", flag->start, value);
    return true;
}

static char *more_help(void)
{
    sicp_text help = {0};
    sicp_text_add(&help, "A FAULT is NAME[=TIME], and may be limited by :id=IDS, :opcode=HEX,..., :chance=0..1 and "
                         ":times=N. The display:\n");
    sim_faults_describe(&help);
    sicp_text_add(&help,
                  "\nEach line on stdin is answered by \"ok\" or \"error: ...\". Before it, link=HOST:PORT and id=IDS "
                  "choose displays.\n%s\n"
                  "Examples:\n"
                  "  sicp2mqtt simulate --dialect pd-q --listen 127.0.0.1:5000 volume=30 power=OFF\n"
                  "  sicp2mqtt simulate --replay report.txt --listen 127.0.0.1:5000\n"
                  "  sicp2mqtt simulate --dialect pd-q --pty /tmp/wall --id 1-4 --baud 9600 --fault silent:id=3\n"
                  "  sicp2mqtt simulate --dialect pd-q --listen 127.0.0.1:0 --count 50 --fault noise:chance=0.1",
                  sim_control_help);
    return sicp_text_take(&help);
}

static bool parse(int argc, char **argv, simulate_flags *flags, sicp_text *lines, int *status)
{
#define AS_LINE(start) .take = take_line, .context = (&(line_flag){lines, start})
    const cli_option options[] = {
        {"dialect", 0, "NAME|FILE", "the displays' family; \"sicp2mqtt dialects\" lists them", .text = &flags->dialect},
        {"replay", 0, "FILE", "instead, answer as the display did in this output of \"sicp2mqtt report\"",
         .text = &flags->replay},
        {"listen", 0, "HOST:PORT", "serve on TCP; port 0 picks a free one", .text = &flags->listen},
        {"pty", 0, "PATH", "serve on a pty, and make PATH a link to it", .text = &flags->pty},
        {"id", 0, "IDS", "the displays on the link, as in 1,2,5 or 1-25 (default: 1)", .text = &flags->ids},
        {"count", 0, "N", "serve this many TCP ports, up to 2000, from PORT on", .text = &flags->count},
        {"framing", 0, "NAME", "header, sized or sized-no-group (default: the dialect's first)",
         .text = &flags->framing},
        {"baud", 0, "RATE", "pace the bytes; on a pty, do not hear a client at another rate", .text = &flags->baud},
        {"report", 0, "GET=HEX", "answer a get with these data bytes, as in \"AD=FD 02\"", AS_LINE("report ")},
        {"refuse", 0, "HEX,...", "refuse the requests that start with these bytes", AS_LINE("refuse ")},
        {"no-answer", 0, "HEX,...", "do not hear them", AS_LINE("no-answer ")},
        {"ignore", 0, "HEX,...", "acknowledge these sets, and do not act", AS_LINE("ignore ")},
        {"no-brightness-on", 0, "SOURCE,...", "refuse brightness on these sources", AS_LINE("no-brightness-on ")},
        {"slow-source", 0, "SOURCE,...=TIME", "take this long to change to one of these", AS_LINE("slow-source ")},
        {"warm-up", 0, "TIME", "be busy for this long after a power-on", .text = &flags->warm_up},
        {"cool-down", 0, "TIME", "and after a power-off", .text = &flags->cool_down},
        {"busy", 0, "HOW",
         "meanwhile: lags (old power; default), leads (new), refuses, silent, closed, partial, ignores",
         .text = &flags->busy},
        {"standby", 0, "HOW", "when off: answers (default), power-on (hears only that); until woken: silent, closed",
         .text = &flags->standby},
        {"wake-listen", 0, "HOST:PORT", "take Wake-on-LAN packets on this UDP port", .text = &flags->wake_listen},
        {"mac", 0, "ADDRESS", "of the first port; the others count up (default: 02:00:00:00:00:01)",
         .text = &flags->mac},
        {"wake-packets", 0, "N", "wake only at the Nth packet (default: 1)", .text = &flags->wake_packets},
        {"wake-time", 0, "TIME", "from that packet until it answers", .text = &flags->wake_time},
        {"wake-powers-on", .help = "wake into power ON, not into standby", .flag = &flags->wake_powers_on},
        {"fault", 0, "FAULT", "switch a fault on; may be given many times", AS_LINE("fault ")},
        {"seed", 0, "N", "of the faults' chances and noise (default: 1)", .text = &flags->seed},
        {"do", 0, "LINE", "run a line as if from stdin, such as \"id=2 set volume=5\"", AS_LINE("")},
    };
#undef AS_LINE
    char *more = more_help();
    config_flags shared = {0};
    const cli_syntax syntax = {
        .usage = "simulate (--dialect NAME|FILE | --replay FILE) (--listen HOST:PORT | --pty PATH) [FLAG...] "
                 "[PROPERTY=VALUE...]",
        .summary = "Acts as a display, a chain of them or a fleet, until it is stopped with Ctrl-C.\n"
                   "PROPERTY=VALUE gives a value to start with.",
        .more = more,
        .options = options,
        .option_count = SICP_COUNT(options),
        .flags = &shared,
        .shared = CLI_VERBOSE,
    };
    cli_operands values;
    bool parsed = cli_parse(&syntax, argc, argv, &values, status);
    free(more);

    /* The values come first, so that a line for one id overrides them. */
    char *later_lines = sicp_text_take(lines);
    for (size_t i = 0; parsed && i < values.count; i++) {
        sicp_error error;
        parsed = take_line(&(line_flag){lines, "set "}, values.items[i], &error);
        if (!parsed)
            *status = cli_usage_error("simulate", "%s", error.message);
    }
    sicp_text_add(lines, "%s", later_lines);
    free(later_lines);
    return parsed;
}

static int serve(const sim_settings *settings, char *lines)
{
    sicp_error error;
    sim_server *server = sim_server_new(settings, &error);
    if (!server) {
        log_error("%s", error.message);
        return EXIT_FAILED;
    }
    int status = EXIT_DONE;
    while (lines && status == EXIT_DONE) {
        if (!sim_server_control(server, strsep(&lines, "\n"), &error))
            status = cli_usage_error("simulate", "%s", error.message);
    }
    if (status == EXIT_DONE && !sim_server_run(server, &error)) {
        log_error("%s", error.message);
        status = EXIT_FAILED;
    }
    sim_server_free(server);
    return status;
}

int command_simulate(int argc, char **argv)
{
    simulate_flags flags = {0};
    sicp_text lines = {0};
    int status = EXIT_DONE;
    if (parse(argc, argv, &flags, &lines, &status)) {
        sicp_catalog *catalog = sicp_catalog_new();
        sicp_arena arena = {0};
        sim_settings settings;
        sicp_error error;
        if (simulate_flags_read(&flags, catalog, &arena, &settings, &error))
            status = serve(&settings, lines.bytes);
        else
            status = cli_usage_error("simulate", "%s", error.message);
        sicp_arena_free(&arena);
        sicp_catalog_free(catalog);
    }
    sicp_text_free(&lines);
    return status;
}
