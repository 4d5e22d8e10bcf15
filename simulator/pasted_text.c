#include "simulator/pasted_text.h"

#include "support/memory.h"

#include <stdint.h>
#include <string.h>

typedef enum {
    BYTES,
    UTF_16_LOW_FIRST, /* what Windows PowerShell's > writes */
    UTF_16_HIGH_FIRST,
} encoding;

static encoding encoding_of(const uint8_t *bytes, size_t length)
{
    if (length < 2)
        return BYTES;
    if ((bytes[0] == 0xFF && bytes[1] == 0xFE) || (bytes[0] && !bytes[1]))
        return UTF_16_LOW_FIRST;
    return (bytes[0] == 0xFE && bytes[1] == 0xFF) || (!bytes[0] && bytes[1]) ? UTF_16_HIGH_FIRST : BYTES;
}

/* A terminal and Windows may each have put a CR before an LF. Any other CR ends a line by itself. */
static void unify_line_ends(char *text)
{
    char *out = text;
    while (*text) {
        size_t returns = strspn(text, "\r");
        if (returns == 0) {
            *out++ = *text++;
            continue;
        }
        size_t kept = text[returns] == '\n' ? 0 : returns;
        memset(out, '\n', kept);
        out += kept;
        text += returns;
    }
    *out = '\0';
}

char *pasted_text_to_ascii(const char *bytes, size_t length)
{
    const uint8_t *in = (const uint8_t *)bytes;
    encoding form = encoding_of(in, length);
    size_t width = form == BYTES ? 1 : 2;
    char *text = sicp_alloc(length + 1, 1);
    for (size_t i = 0; i < length / width; i++, in += width) {
        int code = form == BYTES ? in[0] : form == UTF_16_LOW_FIRST ? in[1] << 8 | in[0] : in[0] << 8 | in[1];
        text[i] = (char)((code >= ' ' && code <= '~') || code == '\n' || code == '\r' ? code : ' ');
    }
    unify_line_ends(text);
    return text;
}
