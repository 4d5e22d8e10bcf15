/* The few things that every user of cJSON here needs. */
#pragma once

#include "protocol/values/value.h"

#include <cJSON.h>

/* A plain value as JSON: a number for a number, an object for a schedule, null for NULL, else a string. */
cJSON *json_value(sicp_type type, const char *text);
/* Adds a string, or null for NULL. */
void json_add_text(cJSON *object, const char *key, const char *text);
/* The string under `key`, or NULL. */
const char *json_get_text(const cJSON *object, const char *key);
/* Prints on one line for free(), and deletes the tree. */
char *json_finish(cJSON *root);

enum {
    JSON_DEPTH_MAX = 16
};

/* Parses text from outside. Returns NULL, with the cause, if it is not one JSON value within the limit. */
cJSON *json_parse(const char *text, sicp_error *error);
