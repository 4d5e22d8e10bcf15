/* What the server and its calls share. */
#pragma once

#include "gateway/web/http/library.h"
#include "gateway/web/http/server.h"

#include <pthread.h>

enum {
    HTTP_HEADERS_MAX = 4
};

typedef struct http_connection {
    struct http_connection *next;
    struct MHD_Connection *handle;
    int fd;
    int64_t idle_since_ms;   /* NEVER while a whole request is being answered */
    struct call_state *call; /* NULL between requests */
} http_connection;

typedef struct call_state {
    http_call public; /* first, so that a call is its state */
    http_server *server;
    http_connection *connection;
    char *upload;
    size_t upload_length; /* counts on beyond what is kept */

    http_handler *next; /* has yet to get the call, */
    int64_t next_ms;    /* at this time */
    bool suspended;

    /* The answer. It belongs to the thread that has the call until `answered` is set, under the server's lock. */
    bool answered;
    unsigned status;
    const char *type;
    const void *bytes;
    size_t length;
    char *owned;
    struct {
        const char *name;
        char *value;
    } headers[HTTP_HEADERS_MAX];
    size_t header_count;

    http_stream stream; /* its `read` is NULL for a plain answer */
    sicp_text unsent;
    size_t unsent_from;
    bool woken, hung_up;
} call_state;

struct http_server {
    http_library mhd;
    struct MHD_Daemon *daemon;
    http_handler *handler;
    void *context;
    int bell_fd;
    int port;
    pthread_mutex_t lock; /* no other is taken under it */

    http_connection *connections;
    size_t connection_count;
    bool one_has_closed;
    bool closing;
};

/* call.c */
call_state *call_new(http_server *server, http_connection *connection, const char *method, const char *path);
void call_free(call_state *call);
void call_take_upload(call_state *call, const char *bytes, size_t length);
/* Runs the handler that is due, and then sends the answer or suspends the connection. False ends the connection. */
bool call_proceed(call_state *call);
/* True if a suspended call has reason to proceed. */
bool call_is_due(call_state *call, int64_t now_ms);
