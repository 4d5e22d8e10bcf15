/* The text that a serial server sends when a connection opens, such as a banner or "Port already in use". No I/O. */
#pragma once

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

enum {
    GREETING_WORDS_MAX = 120
};

/* Starts as {0} with each connection. */
typedef struct {
    bool over;     /* a byte has come that is no text */
    size_t length; /* of the text before it */
    size_t ascii;  /* how much of that is ASCII, other than NUL */
    bool in_space;
    char words[GREETING_WORDS_MAX];
} greeting;

/* True for a byte that text in any usual encoding may hold. Each frame has some that it does not. */
bool greeting_may_hold(uint8_t byte);
void greeting_take(greeting *heard, uint8_t byte);
/* The start of the text as one line of ASCII, if the connection has brought readable text and nothing else; or "". */
const char *greeting_words(const greeting *heard);
