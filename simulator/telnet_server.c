#include "simulator/telnet_server.h"

#include "support/memory.h"

#include <arpa/inet.h>
#include <limits.h>
#include <stdlib.h>
#include <string.h>
#include <sys/socket.h>

#include <libtelnet.h>

enum {
    OPTION_COM_PORT = 44,
    SET_BAUD = 1,
    ANSWER_OFFSET = 100,
};

struct sim_telnet {
    telnet_t *telnet;
    int fd;
    int baud;
    uint8_t *data; /* during sim_telnet_receive */
    size_t data_length, data_capacity;
};

/* Every setting is confirmed as it was asked for. */
static void take_setting(sim_telnet *server, const char *command, size_t length)
{
    uint32_t baud = 0;
    char answer[1 + sizeof baud];
    if (length == 0 || length > sizeof answer)
        return;
    if (command[0] == SET_BAUD && length == sizeof answer) {
        memcpy(&baud, command + 1, sizeof baud);
        server->baud = (int)(ntohl(baud) & INT_MAX);
    }
    memcpy(answer, command, length);
    answer[0] = (char)(answer[0] + ANSWER_OFFSET);
    telnet_subnegotiation(server->telnet, OPTION_COM_PORT, answer, length);
}

static void on_event(telnet_t *telnet, telnet_event_t *event, void *context)
{
    (void)telnet;
    sim_telnet *server = context;
    if (event->type == TELNET_EV_SEND) {
        (void)send(server->fd, event->data.buffer, event->data.size, MSG_NOSIGNAL);
    } else if (event->type == TELNET_EV_DATA && server->data_length + event->data.size <= server->data_capacity) {
        memcpy(server->data + server->data_length, event->data.buffer, event->data.size);
        server->data_length += event->data.size;
    } else if (event->type == TELNET_EV_SUBNEGOTIATION && event->sub.telopt == OPTION_COM_PORT) {
        take_setting(server, event->sub.buffer, event->sub.size);
    }
}

sim_telnet *sim_telnet_new(int fd)
{
    static const telnet_telopt_t options[] = {{TELNET_TELOPT_SGA, TELNET_WILL, TELNET_DO},
                                              {TELNET_TELOPT_ECHO, TELNET_WILL, TELNET_DONT},
                                              {TELNET_TELOPT_BINARY, TELNET_WILL, TELNET_DO},
                                              {OPTION_COM_PORT, TELNET_WONT, TELNET_DO},
                                              {-1, 0, 0}};
    sim_telnet *server = sicp_alloc(1, sizeof *server);
    server->fd = fd;
    server->telnet = sicp_require(telnet_init(options, on_event, 0, server));
    for (const telnet_telopt_t *option = options; option->telopt >= 0; option++) {
        if (option->us == TELNET_WILL)
            telnet_negotiate(server->telnet, TELNET_WILL, (unsigned char)option->telopt);
        if (option->him == TELNET_DO)
            telnet_negotiate(server->telnet, TELNET_DO, (unsigned char)option->telopt);
    }
    return server;
}

void sim_telnet_free(sim_telnet *server)
{
    if (server)
        telnet_free(server->telnet);
    free(server);
}

size_t sim_telnet_receive(sim_telnet *server, uint8_t *bytes, size_t length)
{
    char *received = memcpy(sicp_alloc(length, 1), bytes, length);
    server->data = bytes;
    server->data_length = 0;
    server->data_capacity = length;
    telnet_recv(server->telnet, received, length);
    free(received);
    return server->data_length;
}

void sim_telnet_send(sim_telnet *server, const uint8_t *data, size_t length)
{
    telnet_send(server->telnet, (const char *)data, length);
}

int sim_telnet_baud(const sim_telnet *server)
{
    return server->baud;
}
