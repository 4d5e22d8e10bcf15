/* sicp2mqtt run: sets the process up, joins the fleet to its faces, and then attends to signals. */
#include "gateway/base/clock.h"
#include "gateway/base/supervisor.h"
#include "gateway/cli/arguments.h"
#include "gateway/cli/commands.h"
#include "gateway/mqtt/mqtt.h"
#include "gateway/web/web.h"

#include <cJSON.h>
#include <malloc.h>
#include <signal.h>
#include <stdlib.h>
#include <sys/resource.h>
#include <unistd.h>

enum {
    STOP_WITHIN_MS = 1700,
    IDLE_CHECK_MS = 60000,
    CONSOLE_SIGNAL = SIGUSR1, /* from the console's thread to the main one */
};

typedef struct {
    fleet *model;
    mqtt_face *mqtt;
    web_face *web; /* NULL if the console is off */
} gateway;

static void *allocate(size_t size)
{
    return sicp_require(malloc(size ? size : 1));
}

static void prepare_process(void)
{
    struct rlimit files;
    if (getrlimit(RLIMIT_NOFILE, &files) == 0) {
        files.rlim_cur = files.rlim_max;
        setrlimit(RLIMIT_NOFILE, &files);
    }
#ifdef M_ARENA_MAX
    /* glibc would reserve an arena for each of many threads, and keep the memory of each large message. */
    mallopt(M_ARENA_MAX, 2);
    mallopt(M_MMAP_THRESHOLD, 128 * 1024);
#endif
    /* cJSON leaves out what it cannot allocate, and a message with a hole is worse than none. */
    cJSON_InitHooks(&(cJSON_Hooks){allocate, free});
    mqtt_prepare_process();
}

/* A start, and each large message, leave freed memory in the middle of the heap. */
static void return_free_memory(void)
{
#ifdef M_ARENA_MAX
    malloc_trim(0);
#endif
}

/* Blocked before any thread starts, they reach only sigtimedwait, also when we are PID 1. */
static sigset_t block_signals(void)
{
    sigset_t signals;
    sigemptyset(&signals);
    sigaddset(&signals, SIGTERM);
    sigaddset(&signals, SIGINT);
    sigaddset(&signals, SIGHUP);
    sigaddset(&signals, CONSOLE_SIGNAL);
    pthread_sigmask(SIG_BLOCK, &signals, NULL);
    return signals;
}

static bool broker_is_connected(void *context, sicp_error *why_not)
{
    const gateway *running = context;
    return mqtt_is_connected(running->mqtt, why_not);
}

static void wake_owner(void *context)
{
    (void)context;
    kill(getpid(), CONSOLE_SIGNAL);
}

/* A port that is taken ends the start before the broker has been told that we are online. */
static bool start_faces(gateway *running)
{
    if (fleet_settings(running->model)->http.host) {
        running->web = web_new(running->model, &(web_host){broker_is_connected, wake_owner, running});
        if (!running->web)
            return false;
    }
    running->mqtt = mqtt_start(running->model);
    return running->mqtt && (!running->web || web_start(running->web));
}

static bool reload(const gateway *running, config_flags *flags, const cli_operands *displays)
{
    supervisor_notify("RELOADING=1");
    config *settings = cli_load_config(flags, displays);
    if (!settings)
        log_error("the new configuration is wrong; the old one stays");
    bool alive = true;
    if (settings && mqtt_can_reload(running->mqtt, settings) &&
        web_can_reload(fleet_settings(running->model), settings))
        alive = fleet_reload(running->model, settings);
    else if (settings)
        config_free(settings);
    supervisor_notify("READY=1");
    return alive;
}

static int attend(const gateway *running, const sigset_t *signals, config_flags *flags, const cli_operands *displays)
{
    int64_t watchdog_ms = supervisor_watchdog_ms();
    int64_t period_ms = watchdog_ms ? watchdog_ms : IDLE_CHECK_MS;
    struct timespec period = {(time_t)(period_ms / 1000), (long)(period_ms % 1000 * 1000000)};
    supervisor_notify("READY=1");
    for (;;) {
        if (fleet_check(running->model) && watchdog_ms)
            supervisor_notify("WATCHDOG=1");
        return_free_memory();
        int number = sigtimedwait(signals, NULL, &period);
        if (number == SIGTERM || number == SIGINT)
            return EXIT_DONE;
        if (number == SIGHUP && !reload(running, flags, displays))
            return EXIT_FAILED;
        if (number == CONSOLE_SIGNAL && running->web && !web_attend(running->web))
            return EXIT_FAILED;
    }
}

/* Returns false if a thread is still in a call that cannot be interrupted. */
static bool stop(const gateway *running)
{
    int64_t deadline_ms = clock_ms() + STOP_WITHIN_MS;
    fleet_stop(running->model);
    bool ended = !running->mqtt || mqtt_stop(running->mqtt, deadline_ms);
    ended &= !running->web || web_stop(running->web, deadline_ms);
    if (!ended || !fleet_free(running->model, deadline_ms))
        return false;
    if (running->web)
        web_free(running->web);
    if (running->mqtt)
        mqtt_free(running->mqtt);
    return true;
}

int command_run(int argc, char **argv)
{
    config_flags flags = {0};
    cli_syntax syntax = {
        .usage = "run [-c FILE] [--broker URL] [NAME=LINK…]",
        .summary = "Runs the gateway until it gets SIGTERM or SIGINT. SIGHUP reloads the configuration.",
        .more = "Examples:\n"
                "  sicp2mqtt run --broker mqtt://broker.local lobby=192.0.2.10\n"
                "  sicp2mqtt run 'left=/dev/ttyUSB0?id=1' 'right=/dev/ttyUSB0?id=2'\n"
                "  sicp2mqtt run -c config.yaml",
        .flags = &flags,
        .shared = CLI_FILE | CLI_LINK | CLI_VERBOSE,
    };
    cli_operands displays;
    int status = EXIT_DONE;
    if (!cli_parse(&syntax, argc, argv, &displays, &status))
        return status;
    sigset_t signals = block_signals();
    config *settings = cli_load_config(&flags, &displays);
    if (!settings)
        return EXIT_USAGE;

    prepare_process();
    log_show_time(!getenv("JOURNAL_STREAM"));
    log_info("sicp2mqtt %s: %zu display%s on %zu link%s", SICP2MQTT_VERSION, settings->display_count,
             settings->display_count == 1 ? "" : "s", settings->link_count, settings->link_count == 1 ? "" : "s");
    gateway running = {.model = fleet_new(settings)};
    if (!running.model)
        return EXIT_FAILED;
    status = start_faces(&running) ? attend(&running, &signals, &flags, &displays) : EXIT_FAILED;

    log_info("stopping");
    supervisor_notify("STOPPING=1");
    if (!stop(&running))
        _exit(status);
    return status;
}
