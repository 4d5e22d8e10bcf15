#include "gateway/config/quote.h"

#include <ctype.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

#define LETTERS "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ"
#define DIGITS "0123456789"

static bool is_keyword(const char *text)
{
    static const char *const words[] = {"y", "n", "yes", "no", "on", "off", "true", "false", "null"};
    for (size_t i = 0; i < SICP_COUNT(words); i++) {
        if (strcasecmp(text, words[i]) == 0)
            return true;
    }
    return false;
}

/* No number or date starts as an IPv4 address does. */
static bool starts_with_two_dotted_numbers(const char *text)
{
    size_t first = strspn(text, DIGITS);
    if (!first || text[first] != '.')
        return false;
    return text[first + 1 + strspn(text + first + 1, DIGITS)] == '.';
}

static bool can_stand_bare(const char *text)
{
    size_t length = strspn(text, LETTERS DIGITS " _-./:");
    if (!length || text[length] || strchr(" :", text[length - 1]) || strstr(text, ": "))
        return false;
    return (strchr(LETTERS "/", *text) && !is_keyword(text)) || starts_with_two_dotted_numbers(text);
}

/* Adds the character that starts `text`, and returns its length. */
static size_t add_escaped(sicp_text *yaml, const char *text)
{
    unsigned char lead = (unsigned char)*text;
    if (lead < 0x80) {
        if (iscntrl(lead))
            sicp_text_add(yaml, "\\x%02X", lead);
        else
            sicp_text_add(yaml, "%s%c", lead == '"' || lead == '\\' ? "\\" : "", lead);
        return 1;
    }
    char character[5] = {0};
    memcpy(character, text, strnlen(text, lead < 0xE0 ? 2 : lead < 0xF0 ? 3 : 4));
    bool printable = sicp_is_printable(character);
    /* YAML 1.1 takes the first two for line breaks, and the third for a byte-order mark. */
    const char *written = !printable                         ? "?"
                          : strcmp(character, "\u2028") == 0 ? "\\L"
                          : strcmp(character, "\u2029") == 0 ? "\\P"
                          : strcmp(character, "\uFEFF") == 0 ? "\\uFEFF"
                                                             : character;
    sicp_text_add(yaml, "%s", written);
    return printable ? strlen(character) : 1;
}

void yaml_add_scalar(sicp_text *yaml, const char *text)
{
    if (can_stand_bare(text)) {
        sicp_text_add(yaml, "%s", text);
        return;
    }
    sicp_text_add(yaml, "\"");
    while (*text)
        text += add_escaped(yaml, text);
    sicp_text_add(yaml, "\"");
}

void yaml_add_pair(sicp_text *yaml, int indent, const char *key, const char *value)
{
    sicp_text_add(yaml, "%*s", indent, "");
    yaml_add_scalar(yaml, key);
    sicp_text_add(yaml, value ? ": " : ":");
    if (value)
        yaml_add_scalar(yaml, value);
    sicp_text_add(yaml, "\n");
}
