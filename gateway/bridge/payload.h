/* A `set` message's payload as requests, not yet for any display. No I/O. */
#pragma once

#include "gateway/control/request.h"

enum {
    PAYLOAD_BYTES_MAX = 16 * 1024,
    PAYLOAD_PROPERTIES_MAX = SICP_FIELDS_MAX,
    PAYLOAD_TRANSACTION_MAX = 256,
};

typedef struct {
    request_list requests;
    char *transaction; /* as JSON; NULL if there is none */
} parsed_payload;

/* `property` is the topic's last level, or NULL for a JSON object. On failure there are no requests, but there may be a
 * transaction. */
bool payload_parse(const char *property, const char *bytes, size_t length, parsed_payload *parsed, sicp_error *error);
void payload_free(parsed_payload *parsed);
