#include "simulator/port.h"

#include <errno.h>
#include <stdlib.h>
#include <string.h>
#include <sys/epoll.h>
#include <unistd.h>

enum {
    CHUNK_SIZE = 4096
};

static void watch(sim_port *port, int fd)
{
    epoll_ctl(port->epoll, EPOLL_CTL_ADD, fd, &(struct epoll_event){.events = EPOLLIN, .data.ptr = port});
}

static void add_connection(sim_port *port, int fd)
{
    sim_connection *connection = sicp_alloc(1, sizeof *connection);
    *connection = (sim_connection){.next = port->connections, .fd = fd, .wire = sim_wire_make(&port->chain)};
    port->connections = connection;
    watch(port, fd);
}

static void remove_connection(sim_port *port, sim_connection **place)
{
    sim_connection *connection = *place;
    *place = connection->next;
    sim_wire_close(&connection->wire);
    sim_telnet_free(connection->telnet);
    close(connection->fd);
    free(connection);
    sim_chain_log(&port->chain, "closed");
}

static void remove_connections(sim_port *port)
{
    while (port->connections)
        remove_connection(port, &port->connections);
}

void sim_port_hang_up(sim_port *port)
{
    if (!port->is_pty)
        remove_connections(port);
}

static bool open_port(sim_port *port, sicp_error *error)
{
    if (port->is_pty) {
        int fd = sim_pty_open(&port->pty, port->chain.name, port->chain.baud, error);
        if (fd < 0)
            return false;
        add_connection(port, fd);
        watch(port, port->pty.closes);
    } else {
        if (listen(port->listener, SOMAXCONN) != 0)
            return sicp_fail(error, "cannot listen on %s: %s", port->chain.name, strerror(errno));
        watch(port, port->listener);
    }
    port->open = true;
    return true;
}

static void close_port(sim_port *port)
{
    if (port->open && port->is_pty)
        sim_pty_close(&port->pty, port->chain.name);
    if (port->listener >= 0)
        close(port->listener);
    remove_connections(port);
    port->listener = -1;
    port->open = false;
}

static bool should_be_open(const sim_port *port, int64_t now_ms)
{
    const sim_chain *chain = &port->chain;
    bool wanted = port->is_pty;
    for (size_t i = 0; !wanted && i < chain->display_count; i++)
        wanted = !sim_display_closes_port(&chain->displays[i], now_ms);
    return wanted && !port->unplugged;
}

static bool has_bytes_left(const sim_connection *connection)
{
    return sim_wire_due_ns(&connection->wire) != INT64_MAX;
}

static void welcome(sim_port *port, sim_connection *connection, int64_t now_ns)
{
    if (sim_faults_strike(&port->chain.faults, SIM_FAULT_TELNET, NULL)) {
        sim_chain_log(&port->chain, "fault %s", sim_fault_name(SIM_FAULT_TELNET));
        connection->telnet = sim_telnet_new(connection->fd);
    }
    sim_wire_greet(&connection->wire, now_ns);
}

static void accept_clients(sim_port *port, int64_t now_ns)
{
    for (int fd = 0; (fd = sim_socket_accept(port->listener)) >= 0;) {
        bool taken = false;
        for (const sim_connection *other = port->connections; other; other = other->next)
            taken = taken || !other->ended;
        if (taken && sim_faults_strike(&port->chain.faults, SIM_FAULT_ONE_CONNECTION, NULL)) {
            sim_chain_log(&port->chain, "fault %s", sim_fault_name(SIM_FAULT_ONE_CONNECTION));
            close(fd);
            continue;
        }
        port->accepted++;
        sim_chain_log(&port->chain, "connected");
        add_connection(port, fd);
        welcome(port, port->connections, now_ns);
    }
}

static bool is_at_another_rate(const sim_port *port, const sim_connection *connection)
{
    int baud = port->chain.baud;
    int set_by_client = connection->telnet ? sim_telnet_baud(connection->telnet) : 0;
    return baud && (port->is_pty ? !sim_pty_has_baud(&port->pty, baud) : set_by_client && set_by_client != baud);
}

static void take_bytes(sim_port *port, sim_connection *connection, uint8_t *bytes, size_t length, int64_t now_ns)
{
    if (connection->telnet)
        length = sim_telnet_receive(connection->telnet, bytes, length);
    if (length && is_at_another_rate(port, connection))
        sim_chain_log(&port->chain, "lost %zu bytes that were not sent at %d baud", length, port->chain.baud);
    else if (length)
        sim_wire_receive(&connection->wire, bytes, length, now_ns);
}

static bool read_from(sim_port *port, sim_connection *connection, int64_t now_ns)
{
    uint8_t bytes[CHUNK_SIZE];
    ssize_t length = read(connection->fd, bytes, sizeof bytes);
    if (length > 0) {
        take_bytes(port, connection, bytes, (size_t)length, now_ns);
    } else if (!port->is_pty && (length == 0 || errno != EAGAIN)) {
        connection->ended = true;
        connection->wire.babbling = false;
        epoll_ctl(port->epoll, EPOLL_CTL_DEL, connection->fd, NULL);
    }
    return length > 0;
}

/* Whatever else is ready stays so, and is taken the next time: a request then costs no other system call. */
void sim_port_receive(sim_port *port, int64_t now_ns)
{
    bool heard = false;
    for (sim_connection *connection = port->connections; connection; connection = connection->next)
        heard = (!connection->ended && read_from(port, connection, now_ns)) || heard;
    if (heard || !port->open)
        return;
    if (port->is_pty)
        sim_pty_release(&port->pty);
    else
        accept_clients(port, now_ns);
}

/* What a client does not read is lost, as on a wire. */
static void write_to(sim_port *port, sim_connection *connection, int64_t now_ns)
{
    uint8_t bytes[CHUNK_SIZE];
    size_t length = sim_wire_send(&connection->wire, now_ns, bytes, sizeof bytes);
    if (length && connection->telnet)
        sim_telnet_send(connection->telnet, bytes, length);
    else if (length && write(connection->fd, bytes, length) < 0)
        sim_chain_log(&port->chain, "lost %zu bytes: %s", length, strerror(errno));
    if (port->is_pty)
        connection->wire.closing = false;
}

static void find_due_time(sim_port *port, int64_t now_ms)
{
    port->due_ns = INT64_MAX;
    for (size_t i = 0; i < port->chain.display_count; i++) {
        int64_t change_ms = sim_display_next_change_ms(&port->chain.displays[i], now_ms);
        if (change_ms < port->due_ns / SIM_NS_PER_MS)
            port->due_ns = change_ms * SIM_NS_PER_MS;
    }
    for (const sim_connection *connection = port->connections; connection; connection = connection->next) {
        if (sim_wire_due_ns(&connection->wire) < port->due_ns)
            port->due_ns = sim_wire_due_ns(&connection->wire);
    }
}

bool sim_port_advance(sim_port *port, int64_t now_ns, sicp_error *error)
{
    bool sending = false;
    for (sim_connection **place = &port->connections; *place;) {
        sim_connection *connection = *place;
        write_to(port, connection, now_ns);
        sending = sending || has_bytes_left(connection);
        if ((connection->ended || connection->wire.closing) && !has_bytes_left(connection))
            remove_connection(port, place);
        else
            place = &connection->next;
    }

    /* A display acknowledges its power-off before it closes the port. */
    bool wanted = should_be_open(port, now_ns / SIM_NS_PER_MS);
    if (port->open && !wanted && (port->unplugged || !sending))
        close_port(port);
    if (!port->is_pty && port->listener < 0)
        port->listener = sim_socket_bind(&port->address, SOCK_STREAM, error);
    if ((!port->is_pty && port->listener < 0) || (wanted && !port->open && !open_port(port, error)))
        return false;
    find_due_time(port, now_ns / SIM_NS_PER_MS);
    return true;
}

bool sim_port_start(sim_port *port, int64_t now_ns, sicp_error *error)
{
    port->listener = port->is_pty ? -1 : sim_socket_bind(&port->address, SOCK_STREAM, error);
    if (!port->is_pty && port->listener < 0)
        return false;
    if (!port->is_pty)
        port->chain.name = sim_address_name(&port->address);
    return sim_port_advance(port, now_ns, error);
}

void sim_port_stop(sim_port *port)
{
    close_port(port);
    free(port->chain.name);
    free(port->chain.displays);
}
