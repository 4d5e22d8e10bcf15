/* What a face asks of a display or a group, and what it gets back: one result for each property. */
#pragma once

#include "gateway/control/request.h"

typedef struct {
    request_list requests; /* one for each property; none if the command could not be read */
    const char *property;  /* if it was addressed to one property; names the result of an unreadable command */
    char *transaction;     /* the sender's mark, handed back unread in each result; may be NULL */
} command;

void command_free(command *self);

/* Good only during the call that hands it over. */
typedef struct {
    const char *key;
    const char *property; /* NULL if the command named none */
    const char *transaction;
    result_code code;  /* for a group: the first error; else superseded if any member's was; else ok */
    const char *value; /* the confirmed plain value; NULL after an error, for an action, or if members differ */
    sicp_type value_type;
    const char *message;       /* NULL unless it is an error */
    const char *const *failed; /* the keys of a group's members at fault; NULL unless it is a group's error */
    size_t failed_count;
    bool changes_nothing; /* an error, but each display at fault has the value already, as far as is known */
} command_result;

static inline bool result_is_error(result_code code)
{
    return code > RESULT_SUPERSEDED;
}

/* Gets the results of one command, each just after the listeners, and under the same rules. There is at least one, and
 * some may come before the command's submission returns. `context` must live until the call in which `last` is true. */
typedef struct {
    void (*on_result)(void *context, const command_result *result, bool last);
    void *context;
} command_sender;
