/* One HTTP request and its answer. A handler gets the call once the whole body is in. It answers at once, or hands the
 * call to any other thread to answer later; the call lives until then, even if its client has gone. */
#pragma once

#include "gateway/base/ip_address.h"
#include "support/text.h"

#include <cJSON.h>

enum {
    HTTP_BODY_MAX = 16 * 1024
};

typedef struct {
    const char *method;
    const char *path; /* still percent-encoded, without the query */
    const char *body; /* followed by a NUL; empty if it is too large */
    size_t body_length;
    bool body_too_large;
    ip_address peer;

    /* For the handlers' own use. */
    char *key; /* from the path; freed with the call */
    bool logged_in;
    struct {
        uint64_t session; /* 0 unless it came with a browser's cookie */
        uint64_t rules_number;
    } login;
} http_call;

typedef void http_handler(void *context, http_call *call);

/* ---- On the server's thread. The first three return NULL for what the request does not have. ---- */

const char *http_header(const http_call *call, const char *name);
const char *http_cookie(const http_call *call, const char *name);
const char *http_query(const http_call *call, const char *name);

/* Hands the call to `next` at `until_ms`, in place of an answer now. */
void http_delay(http_call *call, int64_t until_ms, http_handler *next);

/* The source of an answer that has no end. */
typedef struct {
    /* Adds what there is to send, and returns false to end the answer. It is asked only when all that it gave before
     * has been sent; after it has added nothing, not until http_wake. */
    bool (*read)(void *context, sicp_text *text);
    void (*close)(void *context);
    void *context;
} http_stream;

void http_answer_stream(http_call *call, const char *type, const http_stream *source);
void http_wake(http_call *call);

/* ---- On the thread that has the call. After an answer the call must not be touched. ---- */

void http_add_header(http_call *call, const char *name, const char *format, ...) SICP_PRINTF(3, 4);

enum {
    HTTP_OK = 200,
    HTTP_CREATED = 201,
    HTTP_ACCEPTED = 202,
};

/* Takes `body`, which is for free(). */
void http_answer(http_call *call, unsigned status, const char *type, char *body);
void http_answer_constant(http_call *call, const char *type, const void *bytes, size_t length);
/* These take `text` and `json`. */
void http_answer_json_text(http_call *call, unsigned status, char *text);
void http_answer_json(http_call *call, unsigned status, cJSON *json);
void http_answer_nothing(http_call *call);

typedef enum {
    HTTP_INVALID = 400,
    HTTP_UNAUTHORIZED = 401,
    HTTP_FORBIDDEN = 403,
    HTTP_NOT_FOUND = 404,
    HTTP_WRONG_METHOD = 405,
    HTTP_CONFLICT = 409,
    HTTP_TOO_LARGE = 413,
    HTTP_TOO_MANY = 429,
    HTTP_STOPPING = 503,
    HTTP_NOT_SAVED = 507,
} http_error;

/* Answers {"error": …, "message": …}. Returns false, so that a check can end with it. */
bool http_refuse(http_call *call, http_error error, const char *format, ...) SICP_PRINTF(3, 4);
