#include "gateway/link/greeting.h"

#include <string.h>

enum {
    ASCII_END = 0x7F,
    WORDS_MIN = 2,
};

/* Telnet puts a NUL after a lone CR. */
bool greeting_may_hold(uint8_t byte)
{
    return byte >= ' ' || byte == '\0' || strchr("\a\b\t\n\f\r\033", byte);
}

void greeting_take(greeting *heard, uint8_t byte)
{
    heard->over = heard->over || !greeting_may_hold(byte);
    if (heard->over)
        return;
    heard->length++;
    if (byte == '\0' || byte >= ASCII_END)
        return;
    heard->ascii++;
    size_t end = strlen(heard->words);
    if (byte > ' ' && end + 2 < sizeof heard->words) {
        if (heard->in_space && end)
            heard->words[end++] = ' ';
        heard->words[end] = (char)byte;
    }
    heard->in_space = byte <= ' ';
}

/* What arrives at a wrong baud rate is mostly 00 and bytes from 80 on. */
const char *greeting_words(const greeting *heard)
{
    bool readable = !heard->over && 2 * heard->ascii > heard->length && strlen(heard->words) >= WORDS_MIN;
    return readable ? heard->words : "";
}
