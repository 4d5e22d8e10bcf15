/* sicp2mqtt scan: finds displays and prints a configuration for them, or lists the serial ports. */
#include "gateway/cli/arguments.h"
#include "gateway/cli/commands.h"
#include "gateway/config/files.h"
#include "gateway/scan/findings.h"
#include "gateway/scan/ports.h"
#include "gateway/scan/targets.h"

#include <stdio.h>
#include <stdlib.h>
#include <unistd.h>

enum {
    TIMEOUT_MAX_MS = 60000,
};

typedef struct {
    const char *port, *baud, *timeout, *dialect;
} scan_flags;

typedef struct {
    search_plan plan;
    id_set ids;
    scan_targets targets;
} scan;

static bool take_ids(void *context, const char *text, sicp_error *error)
{
    scan *job = context;
    job->plan.ids = &job->ids;
    return id_set_parse(text, &job->ids, error);
}

static bool read_flags(scan *job, sicp_catalog *catalog, const scan_flags *flags, sicp_error *error)
{
    long port = 0;
    int64_t timeout_ms = 0;
    if (flags->port && !sicp_parse_int(flags->port, 1, UINT16_MAX, &port))
        return sicp_fail(error, "--port must be a number from 1 to %d", UINT16_MAX);
    if (flags->timeout &&
        (!sicp_parse_duration(flags->timeout, &timeout_ms) || timeout_ms < 1 || timeout_ms > TIMEOUT_MAX_MS))
        return sicp_fail(error, "--timeout must be a time up to %ds, such as 200ms or 2s", TIMEOUT_MAX_MS / 1000);
    job->targets.port = (int)port;
    job->plan.timeout_ms = (int)timeout_ms;
    job->plan.catalog = catalog;
    return (!flags->baud || link_baud_parse(flags->baud, &job->plan.baud, error)) &&
           config_choose_dialect(catalog, flags->dialect, &job->plan.dialect, error);
}

static void show_progress(void *context, const link_search *links, size_t count, size_t done)
{
    (void)context;
    int id = links->trying_id;
    int baud = links->trying_baud;
    if (count > 1)
        fprintf(stderr, CLI_CLEAR_LINE "Scanning: %zu of %zu done", done, count);
    else if (id && baud)
        fprintf(stderr, CLI_CLEAR_LINE "Scanning: id %d at %d baud", id, baud);
    else if (id)
        fprintf(stderr, CLI_CLEAR_LINE "Scanning: id %d", id);
}

static void log_finding(void *context, finding_kind kind, const char *words)
{
    const scan *job = context;
    const char *flags = job->plan.ids || kind != FINDING_TRIED ? "" : " (--id tries others)";
    if (kind == FINDING_TRIED || kind == FINDING_TOTAL)
        log_info("%s%s", words, flags);
    else
        log_line(kind == FINDING_NOTHING ? LOG_LEVEL_ERROR : LOG_LEVEL_WARNING, "%s", words);
}

static int search_and_print(scan *job, const char *dialect_flag)
{
    bool with_progress = isatty(STDERR_FILENO) && !log_wants(LOG_LEVEL_DEBUG);
    job->plan.progress = with_progress ? show_progress : NULL;
    search_links(&job->plan, job->targets.links, job->targets.count);
    if (with_progress)
        fputs(CLI_CLEAR_LINE, stderr);
    findings_tell(&job->plan, job->targets.links, job->targets.count, log_finding, job);

    /* The configuration may be saved anywhere, so it names a dialect file by its whole path. */
    char *dialect_file = job->plan.dialect && !job->plan.dialect->built_in ? realpath(dialect_flag, NULL) : NULL;
    sicp_text yaml = {0};
    size_t displays =
        findings_add_configuration(&yaml, &job->plan, dialect_file, job->targets.links, job->targets.count);
    fputs(sicp_text_get(&yaml), stdout);
    sicp_text_free(&yaml);
    free(dialect_file);
    return displays ? EXIT_DONE : EXIT_FAILED;
}

static int list_ports(void)
{
    sicp_arena arena = {0};
    size_t count = 0;
    const serial_port *ports = ports_list(&arena, &count);
    if (count)
        log_info("These are the serial ports. To find displays: sicp2mqtt scan PORT, or sicp2mqtt scan 192.0.2.0/24");
    else
        log_info("There is no serial port. Plug the adapter in and, in Docker, pass it with --device. To find displays "
                 "on the LAN: sicp2mqtt scan 192.0.2.0/24");
    for (size_t i = 0; i < count; i++)
        printf("%s%s%s\n", ports[i].path, *ports[i].description ? "  " : "", ports[i].description);
    sicp_arena_free(&arena);
    return EXIT_DONE;
}

static int run_scan(scan *job, const scan_flags *flags, const cli_operands *operands)
{
    sicp_error error;
    sicp_catalog *catalog = sicp_catalog_new();
    bool valid = read_flags(job, catalog, flags, &error);
    for (size_t i = 0; valid && i < operands->count; i++)
        valid = scan_targets_add(&job->targets, operands->items[i], &error);
    int status = valid ? search_and_print(job, flags->dialect) : cli_usage_error("scan", "%s", error.message);

    scan_targets_free(&job->targets);
    sicp_catalog_free(catalog);
    return status;
}

int command_scan(int argc, char **argv)
{
    scan job = {0};
    scan_flags flags = {0};
    const cli_option options[] = {
        {"id", 0, "IDS", "the ids to try, such as 3, 1-255 or 1,4,10-12", .take = take_ids, .context = &job},
        {"baud", 0, "RATE", "try this rate alone (default: 9600, 115200, 19200, 38400, 57600)", .text = &flags.baud},
        {"port", 0, "PORT", "of a subnet, and of hosts that name none (default: 5000)", .text = &flags.port},
        {"dialect", 0, "NAME|FILE", "take this dialect instead of detecting one", .text = &flags.dialect},
        {"timeout", 0, "TIME", "for one reply (default: 500ms on serial, 2s on LAN)", .text = &flags.timeout},
    };
    const cli_syntax syntax = {
        .usage = "scan [LINK | SUBNET]...",
        .summary =
            "Finds displays and prints a configuration for \"sicp2mqtt run -c\". It only reads, and wakes nothing.\n"
            "Without --id it tries ids 1 to 9 on a serial link or a silent host, and id 1 across a subnet (at most\n"
            "a /22); after each display it tries three ids more. Given nothing, it lists the serial ports.",
        .more = "Examples:\n"
                "  sicp2mqtt scan\n"
                "  sicp2mqtt scan /dev/ttyUSB0 > config.yaml\n"
                "  sicp2mqtt scan /dev/ttyUSB0 --id 1-255 --baud 9600 --timeout 200ms\n"
                "  sicp2mqtt scan 192.0.2.0/24\n",
        .options = options,
        .option_count = SICP_COUNT(options),
        .flags = &(config_flags){0},
        .shared = CLI_VERBOSE,
    };
    cli_operands operands;
    int status;
    if (!cli_parse(&syntax, argc, argv, &operands, &status))
        return status;
    return operands.count ? run_scan(&job, &flags, &operands) : list_ports();
}
