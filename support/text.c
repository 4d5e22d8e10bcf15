#include "support/text.h"

#include <ctype.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

void sicp_fail_list(sicp_error *error, const char *format, va_list arguments)
{
    sicp_error fresh;
    vsnprintf(fresh.message, sizeof fresh.message, format, arguments);
    sicp_make_printable(fresh.message);
    *error = fresh;
}

bool sicp_fail(sicp_error *error, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    sicp_fail_list(error, format, arguments);
    va_end(arguments);
    return false;
}

void sicp_text_add(sicp_text *text, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    int added = vsnprintf(NULL, 0, format, arguments);
    va_end(arguments);
    if (added <= 0)
        return;

    size_t needed = text->length + (size_t)added + 1;
    if (needed > text->capacity) {
        text->capacity = needed + needed / 2;
        text->bytes = sicp_require(realloc(text->bytes, text->capacity));
    }
    va_start(arguments, format);
    vsnprintf(text->bytes + text->length, (size_t)added + 1, format, arguments);
    va_end(arguments);
    text->length += (size_t)added;
}

void sicp_text_join(sicp_text *text, const char *separator, const char *item)
{
    sicp_text_add(text, "%s%s", text->length ? separator : "", item);
}

void sicp_text_add_hex(sicp_text *text, const uint8_t *bytes, size_t length)
{
    for (size_t i = 0; i < length; i++)
        sicp_text_add(text, "%s%02X", i ? " " : "", bytes[i]);
}

const char *sicp_text_get(const sicp_text *text)
{
    return text->bytes ? text->bytes : "";
}

char *sicp_text_take(sicp_text *text)
{
    char *bytes = text->bytes ? text->bytes : sicp_copy("");
    *text = (sicp_text){0};
    return bytes;
}

void sicp_text_free(sicp_text *text)
{
    free(text->bytes);
    *text = (sicp_text){0};
}

/* The length of the printable character at `text`, or 0. */
static size_t printable_length(const char *text)
{
    static const uint32_t smallest[] = {0, 0, 0xA0, 0x800, 0x10000};
    uint8_t lead = (uint8_t)text[0];
    if (lead < 0x80)
        return lead >= 0x20 && lead != 0x7F;
    if (lead < 0xC2 || lead > 0xF4)
        return 0;

    size_t length = lead < 0xE0 ? 2 : lead < 0xF0 ? 3 : 4;
    uint32_t code = lead & (0x7FU >> length);
    for (size_t i = 1; i < length; i++) {
        if (((uint8_t)text[i] & 0xC0) != 0x80)
            return 0;
        code = code << 6 | ((uint8_t)text[i] & 0x3FU);
    }
    bool surrogate = code >= 0xD800 && code <= 0xDFFF;
    bool noncharacter = (code >= 0xFDD0 && code <= 0xFDEF) || (code & 0xFFFE) == 0xFFFE;
    return code < smallest[length] || code > 0x10FFFF || surrogate || noncharacter ? 0 : length;
}

bool sicp_is_printable(const char *text)
{
    for (size_t length = 0; *text; text += length) {
        length = printable_length(text);
        if (!length)
            return false;
    }
    return true;
}

void sicp_make_printable(char *text)
{
    while (*text) {
        size_t length = printable_length(text);
        if (length)
            text += length;
        else
            *text++ = '?';
    }
}

char *sicp_trim(char *text)
{
    while (isspace((unsigned char)*text))
        text++;
    size_t length = strlen(text);
    while (length && isspace((unsigned char)text[length - 1]))
        text[--length] = '\0';
    return text;
}

/* Every look-up of a property comes here for each field, where strspn and tolower would take most of the time. */
static const char *skip_separators(const char *text)
{
    while (*text == ' ' || *text == '_' || *text == '-')
        text++;
    return text;
}

static int ascii_lower(char letter)
{
    return letter >= 'A' && letter <= 'Z' ? letter - 'A' + 'a' : letter;
}

bool sicp_same_name(const char *a, const char *b)
{
    for (;; a++, b++) {
        a = skip_separators(a);
        b = skip_separators(b);
        if (ascii_lower(*a) != ascii_lower(*b))
            return false;
        if (!*a)
            return true;
    }
}

static size_t smaller(size_t a, size_t b)
{
    return a < b ? a : b;
}

static size_t edit_distance(const char *a, const char *b)
{
    size_t row[64];
    size_t length = strlen(b);
    if (length >= SICP_COUNT(row) || strlen(a) >= SICP_COUNT(row))
        return SIZE_MAX;

    for (size_t j = 0; j <= length; j++)
        row[j] = j;
    for (; *a; a++) {
        size_t diagonal = row[0]++;
        for (size_t j = 1; j <= length; j++) {
            size_t replaced = diagonal + (tolower((unsigned char)*a) != tolower((unsigned char)b[j - 1]));
            diagonal = row[j];
            row[j] = smaller(replaced, smaller(row[j], row[j - 1]) + 1);
        }
    }
    return row[length];
}

const char *sicp_closest_name(const char *typed, const char *const *names, size_t count)
{
    const char *closest = NULL;
    size_t limit = strlen(typed) < 4 ? 2 : 3;
    for (size_t i = 0; i < count; i++) {
        size_t distance = edit_distance(typed, names[i]);
        if (distance < limit) {
            limit = distance;
            closest = names[i];
        }
    }
    return closest;
}

bool sicp_parse_bool(const char *text, bool *value)
{
    static const char *const words[] = {"off", "on", "false", "true", "no", "yes", "0", "1"};
    for (size_t i = 0; i < SICP_COUNT(words); i++) {
        if (strcasecmp(text, words[i]) == 0) {
            *value = i % 2;
            return true;
        }
    }
    return false;
}

/* Reads the decimal that `text` starts with and returns what follows it, or NULL. */
static const char *read_decimal(const char *text, double *value)
{
    char *end = NULL;
    *value = strtod(text, &end);
    size_t length = (size_t)(end - text);
    return length && length <= strspn(text, "+-.0123456789") ? end : NULL;
}

bool sicp_parse_decimal(const char *text, double *value)
{
    const char *rest = read_decimal(text, value);
    return rest && !*rest;
}

bool sicp_parse_int(const char *text, long low, long high, long *value)
{
    double number = 0;
    if (!sicp_parse_decimal(text, &number) || number < (double)low || number > (double)high)
        return false;
    *value = (long)number;
    return (double)*value == number;
}

bool sicp_parse_duration(const char *text, int64_t *milliseconds)
{
    static const struct {
        const char *name;
        double milliseconds;
    } units[] = {{"", 1e3}, {"ms", 1}, {"s", 1e3}, {"sec", 1e3}, {"m", 60e3}, {"min", 60e3}, {"h", 3600e3}};

    double number = 0;
    const char *unit = read_decimal(text, &number);
    if (!unit || number < 0 || number > 1e9)
        return false;
    unit += strspn(unit, " ");
    for (size_t i = 0; i < SICP_COUNT(units); i++) {
        if (strcasecmp(unit, units[i].name) == 0) {
            *milliseconds = (int64_t)(number * units[i].milliseconds + 0.5);
            return true;
        }
    }
    return false;
}

bool sicp_parse_hex(const char *text, uint8_t *bytes, size_t capacity, size_t *length)
{
    *length = 0;
    while (*(text += strspn(text, " \t\r\n,:-"))) {
        if (strncasecmp(text, "0x", 2) == 0)
            text += 2;
        size_t digits = strspn(text, "0123456789abcdefABCDEF");
        if (digits == 0 || (digits > 1 && digits % 2))
            return false;
        for (size_t i = 0; i < digits; i += 2) {
            if (*length == capacity)
                return false;
            char pair[3] = {0};
            memcpy(pair, text + i, digits == 1 ? 1 : 2);
            bytes[(*length)++] = (uint8_t)strtoul(pair, NULL, 16);
        }
        text += digits;
    }
    return true;
}
