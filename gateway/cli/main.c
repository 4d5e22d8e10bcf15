/* Finds the command, runs it, and makes sure that its output arrived. */
#include "gateway/cli/arguments.h"
#include "gateway/cli/commands.h"

#include <errno.h>
#include <fcntl.h>
#include <signal.h>
#include <stdio.h>
#include <string.h>
#include <unistd.h>

static const struct command {
    const char *name;
    int (*run)(int argc, char **argv);
    const char *summary;
} commands[] = {
    {"run", command_run, "run the gateway"},
    {"check", command_check, "validate the configuration and print the effective settings"},
    {"scan", command_scan, "find displays and print a configuration for them"},
    {"get", command_get, "read a display, without a broker"},
    {"set", command_set, "write to a display and confirm it"},
    {"raw", command_raw, "send one command, framed for you"},
    {"report", command_report, "print all that a display answers, to attach to an issue"},
    {"decode", command_decode, "explain a frame"},
    {"dialects", command_dialects, "list the display families, or print one as a file to start from"},
    {"simulate", command_simulate, "act as a display, to try things without hardware"},
    {"dashboard", command_dashboard, "print Home Assistant YAML for the configured displays"},
    {"health", command_health, "say whether the running gateway is well"},
};

static void print_overview(FILE *stream)
{
    fputs("Usage: sicp2mqtt COMMAND [ARGUMENT...]\n\n"
          "A gateway between SICP displays, on RS-232 or LAN, and MQTT and Home Assistant.\n\n"
          "Commands:\n",
          stream);
    for (size_t i = 0; i < SICP_COUNT(commands); i++)
        fprintf(stream, "  %-10s %s\n", commands[i].name, commands[i].summary);
    fputs("\nThe first run needs no file:\n"
          "  sicp2mqtt run --broker mqtt://broker.local lobby=192.0.2.10\n\n"
          "\"sicp2mqtt help COMMAND\" describes a command, and \"sicp2mqtt --version\" prints the version.\n"
          "Exit status: 0 done, 1 failed, 2 bad usage or configuration.\n",
          stream);
}

static int run_command(int argc, char **argv)
{
    const char *names[SICP_COUNT(commands)];
    for (size_t i = 0; i < SICP_COUNT(commands); i++) {
        names[i] = commands[i].name;
        if (strcmp(argv[0], names[i]) == 0)
            return commands[i].run(argc, argv);
    }
    const char *closest = sicp_closest_name(argv[0], names, SICP_COUNT(names));
    if (closest)
        return cli_usage_error(NULL, "unknown command \"%s\"; did you mean \"%s\"?", argv[0], closest);
    /* What follows these may be a password. */
    int shown = (int)strcspn(argv[0], "=: ");
    if (argv[0][0] == '-' || argv[0][shown])
        return cli_usage_error(NULL, "the command comes first, as in \"sicp2mqtt run %.*s…\"", shown, argv[0]);
    return cli_usage_error(NULL, "unknown command \"%.64s\"", argv[0]);
}

static bool asks_for(const char *argument, const char *word, const char *short_form)
{
    return strcmp(argument + (strncmp(argument, "--", 2) == 0 ? 2 : 0), word) == 0 || strcmp(argument, short_form) == 0;
}

static int dispatch(int argc, char **argv)
{
    if (argc < 2) {
        print_overview(stderr);
        return EXIT_USAGE;
    }
    if (asks_for(argv[1], "version", "-V")) {
        puts("sicp2mqtt " SICP2MQTT_VERSION);
        return EXIT_DONE;
    }
    if (!asks_for(argv[1], "help", "-h"))
        return run_command(argc - 1, argv + 1);
    if (argc == 2 || asks_for(argv[2], "help", "-h")) {
        print_overview(stdout);
        return EXIT_DONE;
    }
    char help[] = "--help";
    return run_command(2, (char *[]){argv[2], help, NULL});
}

/* Otherwise a link could be opened as a closed stdout or stderr, and our text would go to a display. Opened for
 * reading, they still fail when written. */
static bool occupy_standard_streams(void)
{
    for (int fd = STDIN_FILENO; fd <= STDERR_FILENO; fd++) {
        if (fcntl(fd, F_GETFD) < 0 && open("/dev/null", O_RDONLY) != fd)
            return false;
    }
    return true;
}

int main(int argc, char **argv)
{
    if (!occupy_standard_streams())
        return EXIT_FAILED;
    signal(SIGPIPE, SIG_IGN);

    int status = dispatch(argc, argv);
    bool flushed = fflush(stdout) == 0;
    if (flushed && !ferror(stdout))
        return status;
    log_error("cannot write the output: %s", flushed ? "it is incomplete" : strerror(errno));
    return status == EXIT_DONE ? EXIT_FAILED : status;
}
