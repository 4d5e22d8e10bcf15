/* Text as people write it and as programs must be given it: names, numbers, hex, UTF-8 and error messages. */
#pragma once

#include "support/memory.h"

#include <stdarg.h>
#include <stdbool.h>
#include <stdint.h>

enum {
    SICP_MESSAGE_MAX = 640
};

/* Why something failed, for people. Always one line of valid UTF-8. */
typedef struct {
    char message[SICP_MESSAGE_MAX];
} sicp_error;

/* Fills `error` and returns false. An argument may be the error's own message. */
bool sicp_fail(sicp_error *error, const char *format, ...) SICP_PRINTF(2, 3);
void sicp_fail_list(sicp_error *error, const char *format, va_list arguments) SICP_PRINTF(2, 0);

/* A growing string. Starts as {0}. */
typedef struct {
    char *bytes;
    size_t length;
    size_t capacity;
} sicp_text;

void sicp_text_add(sicp_text *text, const char *format, ...) SICP_PRINTF(2, 3);
/* Adds `item`, after `separator` unless the text is empty. */
void sicp_text_join(sicp_text *text, const char *separator, const char *item);
/* Adds bytes as "A6 01 00". */
void sicp_text_add_hex(sicp_text *text, const uint8_t *bytes, size_t length);
/* The string so far; "" if nothing was added. */
const char *sicp_text_get(const sicp_text *text) __attribute__((returns_nonnull));
/* Hands the string over for free() and leaves `text` empty. */
char *sicp_text_take(sicp_text *text) __attribute__((returns_nonnull));
void sicp_text_free(sicp_text *text);

/* True for valid UTF-8 without control characters, which is also what MQTT allows in a topic. */
bool sicp_is_printable(const char *text);
/* Replaces each byte of a control character or of invalid UTF-8 by '?'. */
void sicp_make_printable(char *text);
/* Drops surrounding space, in place, and returns the new start. */
char *sicp_trim(char *text);

/* Compares names, ignoring ASCII case, spaces, '_' and '-': "hdmi1" and "HDMI_1" are "HDMI 1". */
bool sicp_same_name(const char *a, const char *b);
/* Returns the one of `names` that `typed` is most likely a slip for, or NULL. */
const char *sicp_closest_name(const char *typed, const char *const *names, size_t count);

/* Reads on/true/yes/1 and off/false/no/0, in any case. */
bool sicp_parse_bool(const char *text, bool *value);
/* Reads a plain decimal such as -8, 030 or 29.6: no exponent, hex, infinity or comma. */
bool sicp_parse_decimal(const char *text, double *value);
/* Reads a whole decimal number from `low` to `high`; 01 and 1.0 are 1. */
bool sicp_parse_int(const char *text, long low, long high, long *value);
/* Reads 5 (seconds), 5s, 0.5 s, 500ms, 2min or 1h. */
bool sicp_parse_duration(const char *text, int64_t *milliseconds);
/* Reads bytes written as "A6 01", "a601", "0xA6, 0x01" or "A6:01". False if there are more than `capacity`. */
bool sicp_parse_hex(const char *text, uint8_t *bytes, size_t capacity, size_t *length);
