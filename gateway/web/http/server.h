/* An HTTP server on libmicrohttpd that runs on its caller's thread and never waits for a client. */
#pragma once

#include "gateway/web/http/call.h"

enum {
    HTTP_CONNECTIONS_MAX = 256,
    HTTP_HEAD_MAX = 32 * 1024, /* the request line and the headers, less libmicrohttpd's own notes on them */
    HTTP_IDLE_S = 30,          /* a connection on which no byte moves for so long is closed */
};

typedef struct http_server http_server;

/* Port 0 takes a free one. Returns NULL on error. */
http_server *http_server_new(const char *host, int port, http_handler *handler, void *context, sicp_error *error);
int http_server_port(const http_server *self);

/* Sleeps until a client or a call needs attention, the bell is rung, or `until_ms`. */
void http_server_wait(http_server *self, int64_t until_ms);
/* Does all that can be done without waiting. Handlers run in here. */
void http_server_serve(http_server *self);
/* From any thread: ends the wait. */
void http_server_ring(http_server *self);

/* Ends the streams, and sends the answers that are owed. False if one has not been given by `deadline_ms`; the server
 * must then not be freed. */
bool http_server_close(http_server *self, int64_t deadline_ms);
void http_server_free(http_server *self);
