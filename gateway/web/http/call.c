#include "gateway/base/clock.h"
#include "gateway/json/value.h"
#include "gateway/web/http/internal.h"

#include <stdlib.h>
#include <string.h>
#include <sys/eventfd.h>

enum {
    STREAM_BLOCK_BYTES = 8 * 1024,
    RETRY_AFTER_S = 5,
};

/* Home Assistant shows the page in a frame of the same origin. */
static const char *const constant_headers[][2] = {
    {"Content-Security-Policy", "default-src 'self'; base-uri 'none'; form-action 'self'; frame-ancestors 'self'"},
    {"X-Content-Type-Options", "nosniff"},
    {"Cross-Origin-Resource-Policy", "same-origin"},
    {"Referrer-Policy", "same-origin"},
    {"Cache-Control", "no-store"},
};

static call_state *state_of(http_call *call)
{
    return (call_state *)call;
}

call_state *call_new(http_server *server, http_connection *connection, const char *method, const char *path)
{
    call_state *call = sicp_alloc(1, sizeof *call);
    *call = (call_state){.server = server, .connection = connection, .next = server->handler};
    const union MHD_ConnectionInfo *peer =
        server->mhd.get_connection_info(connection->handle, MHD_CONNECTION_INFO_CLIENT_ADDRESS);
    call->public = (http_call){.method = method, .path = path, .body = "", .peer = ip_address_of(peer->client_addr)};
    return call;
}

void call_free(call_state *call)
{
    if (call->stream.close)
        call->stream.close(call->stream.context);
    for (size_t i = 0; i < call->header_count; i++)
        free(call->headers[i].value);
    sicp_text_free(&call->unsent);
    free(call->owned);
    free(call->upload);
    free(call->public.key);
    free(call);
}

void call_take_upload(call_state *call, const char *bytes, size_t length)
{
    size_t before = call->upload_length;
    call->upload_length += length;
    call->public.body_too_large = call->upload_length > HTTP_BODY_MAX;
    if (call->public.body_too_large) {
        call->public.body = "";
        call->public.body_length = 0;
        return;
    }
    call->upload = sicp_require(realloc(call->upload, call->upload_length + 1));
    memcpy(call->upload + before, bytes, length);
    call->upload[call->upload_length] = '\0';
    call->public.body = call->upload;
    call->public.body_length = call->upload_length;
}

static const char *look_up(const http_call *call, enum MHD_ValueKind kind, const char *name)
{
    const call_state *state = (const call_state *)call;
    return state->server->mhd.lookup_connection_value(state->connection->handle, kind, name);
}

const char *http_header(const http_call *call, const char *name)
{
    return look_up(call, MHD_HEADER_KIND, name);
}

const char *http_cookie(const http_call *call, const char *name)
{
    return look_up(call, MHD_COOKIE_KIND, name);
}

const char *http_query(const http_call *call, const char *name)
{
    return look_up(call, MHD_GET_ARGUMENT_KIND, name);
}

void http_delay(http_call *call, int64_t until_ms, http_handler *next)
{
    state_of(call)->next = next;
    state_of(call)->next_ms = until_ms;
}

void http_wake(http_call *call)
{
    state_of(call)->woken = true;
}

void http_add_header(http_call *call, const char *name, const char *format, ...)
{
    call_state *state = state_of(call);
    if (state->header_count == HTTP_HEADERS_MAX)
        abort();
    sicp_error line;
    va_list arguments;
    va_start(arguments, format);
    sicp_fail_list(&line, format, arguments);
    va_end(arguments);
    state->headers[state->header_count].name = name;
    state->headers[state->header_count++].value = sicp_copy(line.message);
}

static void conclude(call_state *call, unsigned status, const char *type, const void *bytes, size_t length)
{
    http_server *server = call->server;
    call->status = status;
    call->type = type;
    call->bytes = bytes;
    call->length = length;
    pthread_mutex_lock(&server->lock);
    call->answered = true;
    eventfd_write(server->bell_fd, 1);
    pthread_mutex_unlock(&server->lock);
}

void http_answer(http_call *call, unsigned status, const char *type, char *body)
{
    state_of(call)->owned = body;
    conclude(state_of(call), status, type, body, strlen(body));
}

void http_answer_constant(http_call *call, const char *type, const void *bytes, size_t length)
{
    conclude(state_of(call), MHD_HTTP_OK, type, bytes, length);
}

void http_answer_json_text(http_call *call, unsigned status, char *text)
{
    http_answer(call, status, "application/json", text);
}

void http_answer_json(http_call *call, unsigned status, cJSON *json)
{
    http_answer_json_text(call, status, json_finish(json));
}

void http_answer_nothing(http_call *call)
{
    conclude(state_of(call), MHD_HTTP_NO_CONTENT, NULL, "", 0);
}

void http_answer_stream(http_call *call, const char *type, const http_stream *source)
{
    state_of(call)->stream = *source;
    conclude(state_of(call), MHD_HTTP_OK, type, NULL, 0);
}

static const char *error_name(http_error error)
{
    switch (error) {
    case HTTP_UNAUTHORIZED:
        return "unauthorized";
    case HTTP_FORBIDDEN:
        return "forbidden";
    case HTTP_NOT_FOUND:
        return "not_found";
    case HTTP_WRONG_METHOD:
        return "wrong_method";
    case HTTP_CONFLICT:
        return "conflict";
    case HTTP_TOO_LARGE:
        return "too_large";
    case HTTP_TOO_MANY:
        return "too_many";
    case HTTP_STOPPING:
        return "stopping";
    case HTTP_NOT_SAVED:
        return "not_saved";
    case HTTP_INVALID:
        break;
    }
    return "invalid";
}

bool http_refuse(http_call *call, http_error error, const char *format, ...)
{
    sicp_error cause;
    va_list arguments;
    va_start(arguments, format);
    sicp_fail_list(&cause, format, arguments);
    va_end(arguments);
    if (error == HTTP_UNAUTHORIZED)
        http_add_header(call, "WWW-Authenticate", "Bearer realm=\"sicp2mqtt\"");
    if (error == HTTP_TOO_MANY)
        http_add_header(call, "Retry-After", "%d", RETRY_AFTER_S);
    cJSON *json = cJSON_CreateObject();
    json_add_text(json, "error", error_name(error));
    json_add_text(json, "message", cause.message);
    http_answer_json(call, error, json);
    return false;
}

static void suspend(call_state *call)
{
    call->suspended = true;
    call->server->mhd.suspend_connection(call->connection->handle);
}

static ssize_t read_stream(void *context, uint64_t position, char *buffer, size_t capacity)
{
    (void)position;
    call_state *call = context;
    if (call->hung_up)
        return MHD_CONTENT_READER_END_WITH_ERROR;
    if (call->unsent_from == call->unsent.length) {
        sicp_text_free(&call->unsent);
        call->unsent_from = 0;
        call->woken = false;
        if (call->server->closing || !call->stream.read(call->stream.context, &call->unsent))
            return MHD_CONTENT_READER_END_OF_STREAM;
    }
    size_t left = call->unsent.length - call->unsent_from;
    size_t length = left < capacity ? left : capacity;
    if (length)
        memcpy(buffer, call->unsent.bytes + call->unsent_from, length);
    else
        suspend(call);
    call->unsent_from += length;
    return (ssize_t)length;
}

static bool send_answer(call_state *call)
{
    const http_library *mhd = &call->server->mhd;
    struct MHD_Response *response = sicp_require(
        call->stream.read
            ? mhd->create_response_from_callback(MHD_SIZE_UNKNOWN, STREAM_BLOCK_BYTES, read_stream, call, NULL)
            : mhd->create_response_from_buffer(call->length, (void *)call->bytes, MHD_RESPMEM_PERSISTENT));
    if (call->type)
        mhd->add_response_header(response, "Content-Type", call->type);
    for (size_t i = 0; i < SICP_COUNT(constant_headers); i++)
        mhd->add_response_header(response, constant_headers[i][0], constant_headers[i][1]);
    for (size_t i = 0; i < call->header_count; i++)
        mhd->add_response_header(response, call->headers[i].name, call->headers[i].value);
    bool queued = mhd->queue_response(call->connection->handle, call->status, response) == MHD_YES;
    mhd->destroy_response(response);
    /* From here on only the client can keep us waiting. */
    if (!call->stream.read)
        call->connection->idle_since_ms = clock_ms();
    return queued;
}

static bool is_answered(call_state *call)
{
    pthread_mutex_lock(&call->server->lock);
    bool answered = call->answered;
    pthread_mutex_unlock(&call->server->lock);
    return answered;
}

static bool handler_is_due(const call_state *call, int64_t now_ms)
{
    return call->next && (call->next_ms <= now_ms || call->server->closing);
}

bool call_proceed(call_state *call)
{
    call->connection->idle_since_ms = NEVER;
    while (handler_is_due(call, clock_ms())) {
        http_handler *handler = call->next;
        call->next = NULL;
        if (call->server->closing)
            http_refuse(&call->public, HTTP_STOPPING, "the gateway is stopping");
        else
            handler(call->server->context, &call->public);
    }
    if (is_answered(call))
        return send_answer(call);
    suspend(call);
    return true;
}

bool call_is_due(call_state *call, int64_t now_ms)
{
    if (call->stream.read)
        return call->woken || call->hung_up || call->server->closing;
    return handler_is_due(call, now_ms) || is_answered(call);
}
