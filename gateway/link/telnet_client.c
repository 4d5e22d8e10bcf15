#include "gateway/link/telnet_client.h"

#include <stddef.h>
#include <stdlib.h>
#include <string.h>

#include <libtelnet.h>

enum {
    OUTBOX_MAX = 1024,
    OPTION_COM_PORT = 44,
    OPENING_OPTION_MAX = 49, /* the last of the options that were assigned in order */
    SERVERS_CODE_OFFSET = 100,
    BAUD_TOLERANCE_PERCENT = 3, /* a server may answer with the rate that its clock really gives */
};

/* RFC 2217's commands, whose codes are these plus one. */
enum {
    SETTING_BAUD,
    SETTING_DATA_BITS,
    SETTING_PARITY,
    SETTING_STOP_BITS,
    SETTING_CONFIRMED_COUNT,
    /* Its answers also tell of the modem lines, and not every server gives one. */
    SETTING_FLOW_CONTROL = SETTING_CONFIRMED_COUNT,
    SETTING_COUNT,
};

typedef enum {
    OPTION_UNWANTED,
    OPTION_ASKED,
    OPTION_ON,
    OPTION_REFUSED,
} option_state;

typedef struct {
    option_state ours, theirs;
} option;

struct telnet_client {
    telnet_t *telnet;
    option binary, no_go_ahead, com_port;
    bool heard;
    uint32_t wanted[SETTING_COUNT];
    uint32_t answers[SETTING_CONFIRMED_COUNT]; /* 0 until there is one */
    bool after_cr;
    uint8_t *data, *data_end; /* during telnet_client_receive */
    uint8_t outbox[OUTBOX_MAX];
    size_t outbox_length; /* counts on past the end */
};

static void send_settings(telnet_client *client)
{
    for (int setting = 0; setting < SETTING_COUNT; setting++) {
        uint8_t command[1 + sizeof(uint32_t)] = {(uint8_t)(setting + 1)};
        size_t size = setting == SETTING_BAUD ? sizeof(uint32_t) : 1;
        for (size_t i = 0; i < size; i++)
            command[size - i] = (uint8_t)(client->wanted[setting] >> 8 * i);
        telnet_subnegotiation(client->telnet, OPTION_COM_PORT, (const char *)command, 1 + size);
    }
}

static void take_setting(telnet_client *client, const uint8_t *command, size_t length)
{
    int setting = length ? command[0] - SERVERS_CODE_OFFSET - 1 : -1;
    if (setting < 0 || setting >= SETTING_CONFIRMED_COUNT || length > 1 + sizeof(uint32_t))
        return;
    client->answers[setting] = 0;
    for (size_t i = 1; i < length; i++)
        client->answers[setting] = client->answers[setting] << 8 | command[i];
}

/* libtelnet's own bookkeeping does not tell when a request is refused, so it only parses here. We ask once for all that
 * we want, and answer only what changes a state; so no negotiation can loop. */
static void negotiate(telnet_client *client, uint8_t code, bool is_ours, bool yes)
{
    option unknown = {OPTION_UNWANTED, OPTION_UNWANTED};
    option *known = code == TELNET_TELOPT_BINARY ? &client->binary
                    : code == TELNET_TELOPT_SGA  ? &client->no_go_ahead
                    : code == OPTION_COM_PORT    ? &client->com_port
                                                 : &unknown;
    option_state *state = is_ours ? &known->ours : &known->theirs;
    option_state before = *state;
    client->heard = true;
    if (before != OPTION_UNWANTED)
        *state = yes ? OPTION_ON : OPTION_REFUSED;

    if (yes && before == OPTION_REFUSED)
        telnet_negotiate(client->telnet, is_ours ? TELNET_WILL : TELNET_DO, code);
    else if (before == (yes ? OPTION_UNWANTED : OPTION_ON))
        telnet_negotiate(client->telnet, is_ours ? TELNET_WONT : TELNET_DONT, code);
    if (state == &client->com_port.ours && *state == OPTION_ON && before != OPTION_ON)
        send_settings(client);
}

/* Outside binary mode, a NUL follows each CR that no LF does. ser2net leaves CR alone until it is told otherwise, so
 * only a refusal of binary mode counts. */
static void take_data(telnet_client *client, const uint8_t *bytes, size_t length)
{
    for (size_t i = 0; i < length; i++) {
        bool padding = client->after_cr && bytes[i] == '\0' && client->binary.theirs == OPTION_REFUSED;
        client->after_cr = bytes[i] == '\r';
        if (!padding && client->data < client->data_end)
            *client->data++ = bytes[i];
    }
}

static void add_to_outbox(telnet_client *client, const char *bytes, size_t length)
{
    if (client->outbox_length + length <= OUTBOX_MAX)
        memcpy(client->outbox + client->outbox_length, bytes, length);
    client->outbox_length += length;
}

static void on_event(telnet_t *telnet, telnet_event_t *event, void *context)
{
    (void)telnet;
    telnet_client *client = context;
    telnet_event_type_t type = event->type;
    if (type == TELNET_EV_DATA)
        take_data(client, (const uint8_t *)event->data.buffer, event->data.size);
    else if (type == TELNET_EV_SEND)
        add_to_outbox(client, event->data.buffer, event->data.size);
    else if (type == TELNET_EV_DO || type == TELNET_EV_DONT)
        negotiate(client, event->neg.telopt, true, type == TELNET_EV_DO);
    else if (type == TELNET_EV_WILL || type == TELNET_EV_WONT)
        negotiate(client, event->neg.telopt, false, type == TELNET_EV_WILL);
    else if (type == TELNET_EV_SUBNEGOTIATION && event->sub.telopt == OPTION_COM_PORT)
        take_setting(client, (const uint8_t *)event->sub.buffer, event->sub.size);
}

static option ask_both_ways(telnet_client *client, uint8_t code)
{
    telnet_negotiate(client->telnet, TELNET_WILL, code);
    telnet_negotiate(client->telnet, TELNET_DO, code);
    return (option){OPTION_ASKED, OPTION_ASKED};
}

telnet_client *telnet_client_new(int baud)
{
    telnet_client *client = sicp_alloc(1, sizeof *client);
    /* For parity and flow control, 1 means none. */
    *client = (telnet_client){.wanted = {(uint32_t)baud, 8, 1, 1, 1}};
    client->telnet = sicp_require(telnet_init(NULL, on_event, TELNET_FLAG_PROXY, client));
    client->binary = ask_both_ways(client, TELNET_TELOPT_BINARY);
    client->no_go_ahead = ask_both_ways(client, TELNET_TELOPT_SGA);
    if (baud) {
        telnet_negotiate(client->telnet, TELNET_WILL, OPTION_COM_PORT);
        /* Some servers offer the option from their side too, and give up if that is refused. */
        client->com_port = (option){OPTION_ASKED, OPTION_REFUSED};
    }
    return client;
}

void telnet_client_free(telnet_client *client)
{
    if (client)
        telnet_free(client->telnet);
    free(client);
}

bool telnet_client_is_opening(const uint8_t bytes[3])
{
    return bytes[0] == TELNET_IAC && bytes[1] >= TELNET_WILL && bytes[1] <= TELNET_DONT &&
           bytes[2] <= OPENING_OPTION_MAX;
}

bool telnet_client_would_change(const uint8_t *bytes, size_t length)
{
    return memchr(bytes, TELNET_IAC, length) || memchr(bytes, '\r', length);
}

size_t telnet_client_receive(telnet_client *client, const uint8_t *bytes, size_t length, uint8_t *data)
{
    client->data = data;
    client->data_end = data + length;
    telnet_recv(client->telnet, (const char *)bytes, length);
    return (size_t)(client->data - data);
}

void telnet_client_send(telnet_client *client, const uint8_t *data, size_t length)
{
    for (size_t i = 0; i < length; i++) {
        telnet_send(client->telnet, (const char *)&data[i], 1);
        if (data[i] == '\r' && client->binary.ours == OPTION_REFUSED)
            telnet_send(client->telnet, "", 1);
    }
}

const uint8_t *telnet_client_take_outbox(telnet_client *client, size_t *length)
{
    *length = client->outbox_length;
    client->outbox_length = 0;
    return *length <= OUTBOX_MAX ? client->outbox : NULL;
}

static bool differs(const telnet_client *client, int setting)
{
    int64_t wanted = client->wanted[setting];
    int64_t answer = client->answers[setting];
    return answer && 100 * llabs(answer - wanted) > BAUD_TOLERANCE_PERCENT * wanted;
}

telnet_stage telnet_client_stage(const telnet_client *client)
{
    if (!client->heard)
        return TELNET_UNHEARD;
    if (client->com_port.ours == OPTION_UNWANTED)
        return TELNET_READY;
    if (client->com_port.ours != OPTION_ON)
        return client->com_port.ours == OPTION_ASKED ? TELNET_PORT_UNANSWERED : TELNET_PORT_REFUSED;
    bool confirmed = true;
    for (int setting = 0; setting < SETTING_CONFIRMED_COUNT; setting++) {
        if (differs(client, setting))
            return TELNET_PORT_DIFFERS;
        confirmed = confirmed && client->answers[setting];
    }
    return confirmed ? TELNET_READY : TELNET_PORT_UNCONFIRMED;
}

void telnet_client_describe_difference(const telnet_client *client, sicp_text *text)
{
    static const char *const others[] = {[SETTING_DATA_BITS] = "it does not use 8 data bits",
                                         [SETTING_PARITY] = "it uses parity",
                                         [SETTING_STOP_BITS] = "it uses more than 1 stop bit"};
    if (differs(client, SETTING_BAUD))
        sicp_text_add(text, "its baud rate is %u, not %u", client->answers[SETTING_BAUD], client->wanted[SETTING_BAUD]);
    for (int setting = SETTING_DATA_BITS; setting < SETTING_CONFIRMED_COUNT; setting++) {
        if (differs(client, setting))
            sicp_text_join(text, ", and ", others[setting]);
    }
}
