/* A command from the bytes that a user sent, and its results as JSON. */
#pragma once

#include "gateway/fleet/command.h"

#include <cJSON.h>

enum {
    COMMAND_BYTES_MAX = 16 * 1024,
    COMMAND_PROPERTIES_MAX = 128,
    COMMAND_TRANSACTION_MAX = 256,
};

/* With a `property`, which must outlive the command, the bytes are its plain value; with NULL, a JSON object. On
 * failure there are no requests, but there may be a transaction. Free the command in either case. */
bool json_read_command(const char *property, const char *bytes, size_t length, command *parsed, sicp_error *error);

/* Such as {"property":"volume","status":"ok","value":20}. */
cJSON *json_result(const command_result *result);
