/* Our side of a Telnet connection to a serial server, on libtelnet: a binary stream, and the port's settings of
 * RFC 2217. No I/O: what is to be sent gathers in an outbox. */
#pragma once

#include "support/text.h"

typedef struct telnet_client telnet_client;

typedef enum {
    TELNET_UNHEARD,         /* the server has negotiated nothing */
    TELNET_PORT_UNANSWERED, /* it has not said whether it does RFC 2217 */
    TELNET_PORT_REFUSED,
    TELNET_PORT_UNCONFIRMED, /* the settings were sent */
    TELNET_PORT_DIFFERS,     /* it has answered with another setting */
    TELNET_READY,
} telnet_stage;

/* Puts our requests in the outbox. With a `baud` of 0, the server's port is left as it is. */
telnet_client *telnet_client_new(int baud);
void telnet_client_free(telnet_client *client);

/* True if these three bytes are how a server may start to negotiate. */
bool telnet_client_is_opening(const uint8_t bytes[3]);
/* True if Telnet would carry these bytes in another way than a plain connection. */
bool telnet_client_would_change(const uint8_t *bytes, size_t length);

/* Takes bytes from the server, and writes the data among them to `data`, which holds `length`. Returns its count. */
size_t telnet_client_receive(telnet_client *client, const uint8_t *bytes, size_t length, uint8_t *data);
void telnet_client_send(telnet_client *client, const uint8_t *data, size_t length);
/* Empties the outbox. The bytes last until the next call for this client. NULL if there were too many to keep. */
const uint8_t *telnet_client_take_outbox(telnet_client *client, size_t *length);

telnet_stage telnet_client_stage(const telnet_client *client);
/* For TELNET_PORT_DIFFERS: adds, for example, "its baud rate is 9600, not 115200". */
void telnet_client_describe_difference(const telnet_client *client, sicp_text *text);
