/* Undoes what browsers, mail programs and Windows do to a text whose meaning is all in ASCII. */
#pragma once

#include <stddef.h>

/* Takes UTF-8, UTF-16 or a code page, with any line ends. Returns, for free(), the same lines ended by LF, in which
 * every character that is not printable ASCII has become a space. */
char *pasted_text_to_ascii(const char *bytes, size_t length);
