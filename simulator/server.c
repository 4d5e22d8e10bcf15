#include "simulator/server.h"

#include "simulator/control.h"

#include <errno.h>
#include <poll.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/epoll.h>
#include <sys/prctl.h>
#include <sys/resource.h>
#include <sys/signalfd.h>
#include <time.h>
#include <unistd.h>

enum {
    NS_PER_S = 1000 * SIM_NS_PER_MS,
    EVENTS_MAX = 64,
    LINE_MAX_BYTES = 1024,
    MAGIC_REPEATS = 16,
};

struct sim_server {
    sim_port *ports;
    size_t port_count;
    int epoll, signals, wake, input; /* the last two may be -1 */
    sim_address wake_address;
    uint64_t first_mac;
    char line[LINE_MAX_BYTES + 1];
    size_t line_length; /* counts on past the end of `line` */
};

static int64_t now_ns(void)
{
    struct timespec now;
    clock_gettime(CLOCK_MONOTONIC, &now);
    return (int64_t)now.tv_sec * NS_PER_S + now.tv_nsec;
}

static uint64_t mac_number(const uint8_t *mac)
{
    uint64_t number = 0;
    for (size_t i = 0; i < SIM_MAC_SIZE; i++)
        number = number << 8 | mac[i];
    return number;
}

static void give_mac(sim_display *display, uint64_t mac)
{
    const sicp_dialect *dialect = display->dialect;
    char text[32];
    sicp_error error;
    snprintf(text, sizeof text, "%012llx", (unsigned long long)mac);
    for (int i = 0; i < dialect->field_count; i++) {
        if (dialect->fields[i].form == SICP_FORM_MAC)
            sim_display_set(display, dialect->fields[i].property, text, &error);
    }
}

static sim_chain make_chain(const sim_settings *settings, size_t index)
{
    sim_chain chain = {.recording = settings->recording,
                       .baud = settings->baud,
                       .faults.random = settings->seed + index,
                       .log = settings->log};
    chain.displays = sicp_alloc(sim_byte_set_count(&settings->ids), sizeof *chain.displays);
    for (int id = 1; id <= UINT8_MAX; id++) {
        if (!sim_byte_set_has(&settings->ids, (uint8_t)id))
            continue;
        sim_display *display = &chain.displays[chain.display_count++];
        sim_display_init(display, settings->dialect, settings->framing, (uint8_t)id);
        display->habits = settings->habits;
        give_mac(display, mac_number(settings->mac) + index);
    }
    return chain;
}

static bool add_port(sim_server *server, const sim_settings *settings, sicp_error *error)
{
    size_t index = server->port_count++;
    sim_port *port = &server->ports[index];
    *port = (sim_port){
        .chain = make_chain(settings, index), .is_pty = settings->pty != NULL, .epoll = server->epoll, .listener = -1};
    if (port->is_pty)
        port->chain.name = sicp_copy(settings->pty);
    else if (!sim_address_resolve(settings->host, settings->port ? settings->port + (int)index : 0, &port->address,
                                  error))
        return false;
    return sim_port_start(port, now_ns(), error);
}

static bool prepare_process(sim_server *server, sicp_error *error)
{
    struct rlimit files;
    if (getrlimit(RLIMIT_NOFILE, &files) == 0) {
        files.rlim_cur = files.rlim_max;
        setrlimit(RLIMIT_NOFILE, &files);
    }
    /* By default a timer may fire 50 µs late, which is half a byte at 115200 baud. */
    prctl(PR_SET_TIMERSLACK, 1UL);
    signal(SIGPIPE, SIG_IGN);
    /* In the background of a shell, reading stdin then fails instead of stopping the process. */
    signal(SIGTTIN, SIG_IGN);

    sigset_t stops;
    sigemptyset(&stops);
    sigaddset(&stops, SIGINT);
    sigaddset(&stops, SIGTERM);
    sigprocmask(SIG_BLOCK, &stops, NULL);
    server->signals = signalfd(-1, &stops, SFD_CLOEXEC);
    server->epoll = epoll_create1(EPOLL_CLOEXEC);
    return (server->signals >= 0 && server->epoll >= 0) || sicp_fail(error, "cannot start: %s", strerror(errno));
}

sim_server *sim_server_new(const sim_settings *settings, sicp_error *error)
{
    sim_server *server = sicp_alloc(1, sizeof *server);
    *server = (sim_server){.ports = sicp_alloc(settings->port_count, sizeof(sim_port)),
                           .wake = -1,
                           .input = STDIN_FILENO,
                           .first_mac = mac_number(settings->mac)};
    bool started = prepare_process(server, error);
    if (started && settings->wake_host) {
        if (sim_address_resolve(settings->wake_host, settings->wake_port, &server->wake_address, error))
            server->wake = sim_socket_bind(&server->wake_address, SOCK_DGRAM, error);
        started = server->wake >= 0;
    }
    while (started && server->port_count < settings->port_count)
        started = add_port(server, settings, error);
    if (started)
        return server;
    sim_server_free(server);
    return NULL;
}

void sim_server_free(sim_server *server)
{
    for (size_t i = 0; i < server->port_count; i++)
        sim_port_stop(&server->ports[i]);
    const int descriptors[] = {server->epoll, server->signals, server->wake};
    for (size_t i = 0; i < SICP_COUNT(descriptors); i++) {
        if (descriptors[i] >= 0)
            close(descriptors[i]);
    }
    free(server->ports);
    free(server);
}

bool sim_server_control(sim_server *server, const char *line, sicp_error *error)
{
    sicp_text output = {0};
    bool done = sim_control(server->ports, server->port_count, line, now_ns() / SIM_NS_PER_MS, &output, error);
    fputs(sicp_text_get(&output), stdout);
    /* Else a line of the log could land inside a long one. */
    fflush(stdout);
    sicp_text_free(&output);
    for (size_t i = 0; done && i < server->port_count; i++)
        done = sim_port_advance(&server->ports[i], now_ns(), error);
    return done;
}

static void end_line(sim_server *server)
{
    sicp_error error;
    if (server->line_length > LINE_MAX_BYTES) {
        printf("error: a line holds at most %d bytes\n", LINE_MAX_BYTES);
    } else {
        server->line[server->line_length] = '\0';
        if (sim_server_control(server, server->line, &error))
            puts("ok");
        else
            printf("error: %s\n", error.message);
    }
    fflush(stdout);
    server->line_length = 0;
}

static void read_input(sim_server *server)
{
    char bytes[LINE_MAX_BYTES];
    ssize_t length = read(server->input, bytes, sizeof bytes);
    for (ssize_t i = 0; i < length; i++) {
        if (bytes[i] == '\n')
            end_line(server);
        else if (server->line_length++ < LINE_MAX_BYTES)
            server->line[server->line_length - 1] = bytes[i];
    }
    if (length > 0)
        return;
    server->input = -1;
    if (server->line_length)
        end_line(server);
}

/* A magic packet is six FF bytes, then the MAC sixteen times. */
static void read_wake_packet(sim_server *server)
{
    uint8_t packet[1 + MAGIC_REPEATS][SIM_MAC_SIZE];
    if (recv(server->wake, packet, sizeof packet, 0) != sizeof packet || mac_number(packet[0]) != UINT64_MAX >> 16 ||
        memcmp(packet[1], packet[2], sizeof packet - 2 * sizeof packet[0]) != 0)
        return;
    uint64_t index = mac_number(packet[1]) - server->first_mac;
    if (index >= server->port_count)
        return;
    sim_port *port = &server->ports[index];
    sim_chain_log(&port->chain, "wake packet");
    for (size_t i = 0; !port->unplugged && i < port->chain.display_count; i++)
        sim_display_wake(&port->chain.displays[i], now_ns() / SIM_NS_PER_MS);
    port->due_ns = 0;
}

static bool read_ports(sim_server *server, sicp_error *error)
{
    struct epoll_event events[EVENTS_MAX];
    int count = epoll_wait(server->epoll, events, EVENTS_MAX, 0);
    for (int i = 0; i < count; i++) {
        int64_t arrived_ns = now_ns();
        sim_port_receive(events[i].data.ptr, arrived_ns);
        if (!sim_port_advance(events[i].data.ptr, arrived_ns, error))
            return false;
    }
    return true;
}

static bool advance_due_ports(sim_server *server, int64_t *next_ns, sicp_error *error)
{
    int64_t start_ns = now_ns();
    *next_ns = INT64_MAX;
    for (sim_port *port = server->ports; port < server->ports + server->port_count; port++) {
        if (port->due_ns <= start_ns && !sim_port_advance(port, start_ns, error))
            return false;
        if (port->due_ns < *next_ns)
            *next_ns = port->due_ns;
    }
    return true;
}

static void wait_until(struct pollfd *waits, nfds_t count, int64_t due_ns)
{
    int64_t left_ns = due_ns - now_ns();
    if (left_ns < 0)
        left_ns = 0;
    struct timespec left = {.tv_sec = (time_t)(left_ns / NS_PER_S), .tv_nsec = (long)(left_ns % NS_PER_S)};
    ppoll(waits, count, due_ns == INT64_MAX ? NULL : &left, NULL);
}

static void announce(const sim_server *server)
{
    for (size_t i = 0; i < server->port_count; i++)
        printf("listening on %s\n", server->ports[i].chain.name);
    if (server->wake >= 0) {
        char *name = sim_address_name(&server->wake_address);
        printf("waking on %s\n", name);
        free(name);
    }
    const sim_recording *recording = server->ports->chain.recording;
    if (recording)
        printf("replaying id %u in the %s framing\n", recording->id, recording->framing->name);
    puts("ready");
    fflush(stdout);
}

bool sim_server_run(sim_server *server, sicp_error *error)
{
    announce(server);
    for (int64_t next_ns = 0; advance_due_ports(server, &next_ns, error);) {
        struct pollfd waits[] = {{.fd = server->signals, .events = POLLIN},
                                 {.fd = server->epoll, .events = POLLIN},
                                 {.fd = server->wake, .events = POLLIN},
                                 {.fd = server->input, .events = POLLIN}};
        wait_until(waits, SICP_COUNT(waits), next_ns);
        if (waits[0].revents)
            return true;
        if (waits[1].revents && !read_ports(server, error))
            return false;
        if (waits[2].revents)
            read_wake_packet(server);
        if (waits[3].revents)
            read_input(server);
    }
    return false;
}
