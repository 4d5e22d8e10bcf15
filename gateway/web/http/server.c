#include "gateway/base/clock.h"
#include "gateway/web/http/internal.h"

#include <errno.h>
#include <netdb.h>
#include <netinet/in.h>
#include <netinet/tcp.h>
#include <poll.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/eventfd.h>
#include <unistd.h>

enum {
    BACKLOG = 512,
    /* A body that is too large is read and dropped up to here. A client that is cut off sees no answer at all. */
    UPLOAD_DROPPED_MAX = 8 * 1024 * 1024,
    UNSENT_MAX = 64 * 1024,
    EVICT_AFTER_MS = 1000,
    FLUSH_WITHIN_MS = 100,
};

static void set_option(int fd, int level, int name, int value)
{
    setsockopt(fd, level, name, &value, sizeof value);
}

static int bind_to(const struct addrinfo *address)
{
    int fd = socket(address->ai_family, SOCK_STREAM | SOCK_CLOEXEC | SOCK_NONBLOCK, 0);
    if (fd < 0)
        return -1;
    set_option(fd, SOL_SOCKET, SO_REUSEADDR, 1);
    /* Connections inherit it. A stream to a laptop that was shut would keep its place for a quarter of an hour. */
    set_option(fd, IPPROTO_TCP, TCP_USER_TIMEOUT, HTTP_IDLE_S * 1000);
    /* The kernel would take megabytes for a slow reader, who would then be shown the past. */
    set_option(fd, IPPROTO_TCP, TCP_NOTSENT_LOWAT, UNSENT_MAX);
    if (address->ai_family == AF_INET6)
        set_option(fd, IPPROTO_IPV6, IPV6_V6ONLY, 0);
    if (bind(fd, address->ai_addr, address->ai_addrlen) == 0 && listen(fd, BACKLOG) == 0)
        return fd;
    int cause = errno;
    close(fd);
    errno = cause;
    return -1;
}

static int open_listener(const char *host, int port, sicp_error *error)
{
    char service[8];
    snprintf(service, sizeof service, "%d", port);
    struct addrinfo *addresses = NULL;
    /* "localhost" needs no token, so no name server may say what it means. */
    int failure = getaddrinfo(strcasecmp(host, "localhost") == 0 ? "127.0.0.1" : host, service,
                              &(struct addrinfo){.ai_socktype = SOCK_STREAM}, &addresses);
    int fd = failure ? -1 : bind_to(addresses);
    if (fd < 0)
        sicp_fail(error, "the console cannot listen on port %d of %s: %s; check http.listen", port, host,
                  failure ? gai_strerror(failure) : strerror(errno));
    if (!failure)
        freeaddrinfo(addresses);
    return fd;
}

static int port_of(int fd)
{
    union {
        struct sockaddr any;
        struct sockaddr_in v4;
        struct sockaddr_in6 v6;
    } address = {.v6 = {0}};
    getsockname(fd, &address.any, &(socklen_t){sizeof address});
    return ntohs(address.any.sa_family == AF_INET ? address.v4.sin_port : address.v6.sin6_port);
}

static void on_connection(void *context, struct MHD_Connection *handle, void **slot,
                          enum MHD_ConnectionNotificationCode news)
{
    http_server *self = context;
    if (news == MHD_CONNECTION_NOTIFY_STARTED) {
        http_connection *fresh = sicp_alloc(1, sizeof *fresh);
        int fd = self->mhd.get_connection_info(handle, MHD_CONNECTION_INFO_CONNECTION_FD)->connect_fd;
        *fresh = (http_connection){self->connections, handle, fd, clock_ms(), NULL};
        *slot = self->connections = fresh;
        self->connection_count++;
        return;
    }
    http_connection **at = &self->connections;
    while (*at != *slot)
        at = &(*at)->next;
    *at = (*at)->next;
    free(*slot);
    self->connection_count--;
    self->one_has_closed = true;
}

static enum MHD_Result on_request(void *context, struct MHD_Connection *handle, const char *path, const char *method,
                                  const char *version, const char *upload, size_t *upload_length, void **slot)
{
    (void)version;
    http_server *self = context;
    call_state *call = *slot;
    if (!call) {
        http_connection *connection =
            self->mhd.get_connection_info(handle, MHD_CONNECTION_INFO_SOCKET_CONTEXT)->socket_context;
        *slot = connection->call = call = call_new(self, connection, method, path);
        const char *announced = http_header(&call->public, "Content-Length");
        call->public.body_too_large = announced && strtoull(announced, NULL, 10) > UPLOAD_DROPPED_MAX;
        if (!call->public.body_too_large)
            return MHD_YES;
    }
    if (!*upload_length)
        return call_proceed(call) ? MHD_YES : MHD_NO;
    call_take_upload(call, upload, *upload_length);
    *upload_length = 0;
    return call->upload_length <= UPLOAD_DROPPED_MAX ? MHD_YES : MHD_NO;
}

/* The library ends no connection while it is suspended, so no other thread has the call by now. */
static void on_completed(void *context, struct MHD_Connection *handle, void **slot, enum MHD_RequestTerminationCode why)
{
    (void)context;
    (void)handle;
    (void)why;
    call_state *call = *slot;
    *slot = NULL;
    if (!call)
        return;
    call->connection->call = NULL;
    call->connection->idle_since_ms = clock_ms();
    call_free(call);
}

/* Decoded as a whole, a path would end at %00, and gain a level at %2F. */
// NOLINTNEXTLINE(readability-non-const-parameter): the type is libmicrohttpd's
static size_t leave_encoded(void *context, struct MHD_Connection *handle, char *text)
{
    (void)context;
    (void)handle;
    return strlen(text);
}

static bool start_daemon(http_server *self, const char *host, int port, sicp_error *error)
{
    int fd = open_listener(host, port, error);
    if (fd < 0)
        return false;
    self->port = port_of(fd);
    self->daemon = self->mhd.start_daemon(MHD_USE_EPOLL | MHD_ALLOW_SUSPEND_RESUME, 0, NULL, NULL, on_request, self, //
                                          MHD_OPTION_LISTEN_SOCKET, fd,                                              //
                                          MHD_OPTION_CONNECTION_LIMIT, (unsigned)HTTP_CONNECTIONS_MAX,               //
                                          MHD_OPTION_CONNECTION_MEMORY_LIMIT, (size_t)HTTP_HEAD_MAX,                 //
                                          MHD_OPTION_CONNECTION_TIMEOUT, (unsigned)HTTP_IDLE_S,                      //
                                          MHD_OPTION_NOTIFY_CONNECTION, on_connection, self,                         //
                                          MHD_OPTION_NOTIFY_COMPLETED, on_completed, self,                           //
                                          MHD_OPTION_UNESCAPE_CALLBACK, leave_encoded, NULL, MHD_OPTION_END);
    return self->daemon || sicp_fail(error, "the console cannot start: %s", strerror(errno));
}

http_server *http_server_new(const char *host, int port, http_handler *handler, void *context, sicp_error *error)
{
    http_server *self = sicp_alloc(1, sizeof *self);
    *self = (http_server){.handler = handler, .context = context, .bell_fd = eventfd(0, EFD_CLOEXEC | EFD_NONBLOCK)};
    pthread_mutex_init(&self->lock, NULL);
    if (self->bell_fd < 0)
        sicp_fail(error, "the console cannot start: %s", strerror(errno));
    else if (http_library_load(&self->mhd, error) && start_daemon(self, host, port, error))
        return self;
    http_server_free(self);
    return NULL;
}

void http_server_free(http_server *self)
{
    if (self->daemon)
        self->mhd.stop_daemon(self->daemon);
    if (self->bell_fd >= 0)
        close(self->bell_fd);
    pthread_mutex_destroy(&self->lock);
    free(self);
}

int http_server_port(const http_server *self)
{
    return self->port;
}

void http_server_ring(http_server *self)
{
    eventfd_write(self->bell_fd, 1);
}

static int64_t next_duty_ms(http_server *self)
{
    int64_t now_ms = clock_ms();
    /* After a close the library listens again only in its next run. */
    if (self->one_has_closed)
        return now_ms;
    MHD_UNSIGNED_LONG_LONG timeout_ms = 0;
    int64_t due_ms = self->mhd.get_timeout(self->daemon, &timeout_ms) == MHD_YES ? now_ms + (int64_t)timeout_ms : NEVER;
    if (self->connection_count >= HTTP_CONNECTIONS_MAX)
        due_ms = earlier(due_ms, now_ms + EVICT_AFTER_MS / 4);
    for (const http_connection *at = self->connections; at; at = at->next) {
        if (at->call && at->call->suspended && call_is_due(at->call, now_ms))
            return now_ms;
        if (at->call && at->call->suspended && at->call->next)
            due_ms = earlier(due_ms, at->call->next_ms);
    }
    return due_ms;
}

/* The library does not watch a suspended connection, so a closed page would keep its stream. */
void http_server_wait(http_server *self, int64_t until_ms)
{
    struct pollfd fds[HTTP_CONNECTIONS_MAX + 2] = {
        {self->bell_fd, POLLIN, 0},
        {self->mhd.get_daemon_info(self->daemon, MHD_DAEMON_INFO_EPOLL_FD)->epoll_fd, POLLIN, 0},
    };
    call_state *streams[SICP_COUNT(fds)];
    size_t count = 2;
    for (const http_connection *at = self->connections; at && count < SICP_COUNT(fds); at = at->next) {
        if (at->call && at->call->suspended && at->call->stream.read) {
            streams[count] = at->call;
            fds[count++] = (struct pollfd){at->fd, POLLRDHUP, 0};
        }
    }
    poll(fds, count, clock_timeout(earlier(until_ms, next_duty_ms(self))));
    if (fds[0].revents)
        eventfd_read(self->bell_fd, &(eventfd_t){0});
    for (size_t i = 2; i < count; i++)
        streams[i]->hung_up = fds[i].revents != 0;
}

/* Clients that connect and then dawdle must not lock the others out. */
static void make_room(const http_server *self, int64_t now_ms)
{
    for (http_connection *at = self->connections; at; at = at->next) {
        if (at->idle_since_ms <= now_ms - EVICT_AFTER_MS) {
            shutdown(at->fd, SHUT_RDWR);
            at->idle_since_ms = NEVER;
        }
    }
}

void http_server_serve(http_server *self)
{
    int64_t now_ms = clock_ms();
    for (const http_connection *at = self->connections; at; at = at->next) {
        if (at->call && at->call->suspended && call_is_due(at->call, now_ms)) {
            at->call->suspended = false;
            self->mhd.resume_connection(at->handle);
        }
    }
    self->one_has_closed = false;
    self->mhd.run(self->daemon);
    if (self->connection_count >= HTTP_CONNECTIONS_MAX)
        make_room(self, now_ms);
}

bool http_server_close(http_server *self, int64_t deadline_ms)
{
    int64_t flush_until_ms = earlier(deadline_ms, clock_ms() + FLUSH_WITHIN_MS);
    self->closing = true;
    for (;;) {
        http_server_serve(self);
        bool owed = false;
        bool unsent = false;
        for (const http_connection *at = self->connections; at; at = at->next) {
            owed |= at->call && at->call->suspended;
            unsent |= at->call != NULL;
        }
        int64_t until_ms = owed ? deadline_ms : flush_until_ms;
        if ((!owed && !unsent) || clock_ms() >= until_ms)
            return !owed;
        http_server_wait(self, until_ms);
    }
}
