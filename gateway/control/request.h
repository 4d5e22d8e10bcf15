/* A change that is asked of one property of one display, from its arrival to its one result. */
#pragma once

#include "protocol/values/state.h"

typedef enum {
    RESULT_OK,
    RESULT_SUPERSEDED,
    RESULT_INVALID_VALUE,
    RESULT_UNKNOWN_PROPERTY,
    RESULT_READ_ONLY,
    RESULT_UNSUPPORTED,
    RESULT_STANDBY,
    RESULT_REFUSED,
    RESULT_NOT_APPLIED,
    RESULT_TIMEOUT,
    RESULT_UNREACHABLE,
    RESULT_QUEUE_FULL,
} result_code;

/* "ok", "superseded", or the `error` of a result, such as "invalid_value". */
const char *result_name(result_code code);

/* The message of RESULT_STANDBY. */
extern const char result_in_standby[];

/* How far the tries of one write have come. */
typedef struct {
    int64_t since_ms;       /* the first */
    int64_t holds_until_ms; /* no later request goes first before this */
    bool switching;         /* a change of player was acknowledged, so it is only read back… */
    int64_t rewrite_ms;     /* …until this */
} request_tries;

/* Of a request that was put back into the queue because the display was not ready for it. */
typedef struct {
    const sicp_dialect *dialect; /* to which `change` belongs */
    sicp_change change;
    request_tries tries;
    int64_t due_ms;
} request_retry;

typedef struct request {
    struct request *next;
    char *property;
    char *text;
    size_t display;     /* its place on the link */
    uint64_t message;   /* fields of one command that share this make one write */
    uint64_t broadcast; /* not 0: the whole chain has a request with this number, and one frame may serve them all */
    bool absolute;      /* a checked value that makes an earlier one for the property pointless */
    bool powers_on;
    int64_t not_before_ms;
    int64_t deadline_ms;  /* for its start */
    uint64_t sequence;    /* its place among the display's requests */
    request_retry *retry; /* NULL before its first try */
    void *origin;         /* the sender's, to route the result by */

    result_code result;
    char *answer; /* the confirmed value, which is NULL for an action; or the message of an error */
    sicp_type answer_type;
    bool changes_nothing; /* of a `standby` error: the display last reported the very value that was asked for */
} request;

/* A list in order of arrival. Starts as {0}. */
typedef struct {
    request *first, *last;
    size_t count;
} request_list;

request *request_new(const char *property, const char *text);
void request_free(request *pending);
/* Gives the request its result. `answer` is copied, and may be NULL. */
void request_conclude(request *pending, result_code result, const char *answer);

/* Checks the request against a display's dialect and fills `change`; or concludes it with an error and returns false.
 */
bool request_check(request *pending, const sicp_state *state, const sicp_sources *sources, sicp_change *change);
bool request_is_power(const request *pending);
/* Moves a power-on to the front of one message's requests and a power-off to the end. `is_on` decides for a toggle. */
void request_list_order_power(request_list *list, bool is_on);

void request_list_add(request_list *list, request *pending);
/* Takes out the request after `previous`, or the first if that is NULL. Returns NULL if there is none. */
request *request_list_take(request_list *list, request *previous);
/* Puts a request after `previous`, or first if that is NULL. */
void request_list_insert(request_list *list, request *previous, request *pending);
/* Moves all of `from` to the end of `to`. */
void request_list_move(request_list *to, request_list *from);
/* Gives all of `list` one result, and moves them to `concluded`. */
void request_list_conclude(request_list *list, result_code result, const char *answer, request_list *concluded);
