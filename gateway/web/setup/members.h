/* Holds the members of a request's JSON object to the names and types that openapi.yaml gives. */
#pragma once

#include "support/text.h"

#include <cJSON.h>

typedef enum {
    MEMBER_TEXT,
    MEMBER_INTEGER,
    MEMBER_TEXTS, /* a list of texts, or a map of them */
} member_type;

typedef struct {
    const char *name;
    member_type type;
    bool required;
} member_rule;

/* Drops the members that are null, which counts as left out. */
bool members_check(cJSON *object, const member_rule *rules, size_t count, sicp_error *error);
