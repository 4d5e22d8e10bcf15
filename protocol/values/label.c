#include "protocol/values/label.h"

#include <arpa/inet.h>
#include <stdio.h>
#include <string.h>

enum {
    ADDRESS_DIGITS = 12
};

/* Labels come padded with NULs or spaces, and may hold anything. */
static sicp_value get_text(const uint8_t *bytes, size_t length)
{
    char spaced[SICP_DATA_MAX + 1] = {0};
    for (size_t i = 0; i < length; i++)
        spaced[i] = (char)(bytes[i] ? bytes[i] : ' ');
    sicp_value value = {0};
    snprintf(value.text, sizeof value.text, "%s", sicp_trim(spaced));
    sicp_make_printable(value.text);
    value.known = value.text[0] != '\0';
    return value;
}

static sicp_value get_mac(const uint8_t *bytes, size_t length)
{
    uint8_t mac[6] = {0};
    sicp_value value = {0};
    if (length == sizeof mac)
        memcpy(mac, bytes, sizeof mac);
    else if (!sicp_parse_hex(get_text(bytes, length).text, mac, sizeof mac, &length) || length != sizeof mac)
        return value;
    /* Neither a group address nor all zeros can be woken. */
    value.known = !(mac[0] & 1) && memcmp(mac, (uint8_t[sizeof mac]){0}, sizeof mac) != 0;
    snprintf(value.text, sizeof value.text, "%02x:%02x:%02x:%02x:%02x:%02x", mac[0], mac[1], mac[2], mac[3], mac[4],
             mac[5]);
    return value;
}

static sicp_value get_ipv4(const uint8_t *bytes, size_t length)
{
    sicp_value digits = get_text(bytes, length);
    sicp_value value = {0};
    int parts[4] = {0};
    if (length != SICP_COUNT(parts) &&
        (strlen(digits.text) != ADDRESS_DIGITS || strspn(digits.text, "0123456789") != ADDRESS_DIGITS))
        return value;
    for (size_t i = 0; i < SICP_COUNT(parts); i++) {
        const char *at = digits.text + 3 * i;
        parts[i] = length == SICP_COUNT(parts) ? bytes[i] : (at[0] - '0') * 100 + (at[1] - '0') * 10 + at[2] - '0';
        if (parts[i] > UINT8_MAX)
            return value;
        value.known |= parts[i] != 0;
    }
    snprintf(value.text, sizeof value.text, "%d.%d.%d.%d", parts[0], parts[1], parts[2], parts[3]);
    return value;
}

sicp_value sicp_label_get(const sicp_data *block, const sicp_field *field)
{
    const uint8_t *bytes = block->bytes + field->report_at;
    size_t length = (size_t)(block->length - field->report_at);
    if (field->form != SICP_FORM_PLAIN)
        return (field->form == SICP_FORM_MAC ? get_mac : get_ipv4)(bytes, length);
    sicp_value value = get_text(bytes, length);
    return !field->like || sicp_condition_passes_text(field->like, value.text) ? value : (sicp_value){0};
}

/* Returns the number of bytes, or 0 if the text is no address of the field's form. */
static size_t address_bytes(const sicp_field *field, const char *text, uint8_t address[6])
{
    size_t length = 0;
    if (field->form == SICP_FORM_IPV4)
        return inet_pton(AF_INET, text, address) == 1 ? 4 : 0;
    return field->form == SICP_FORM_MAC && sicp_parse_hex(text, address, 6, &length) ? length : 0;
}

void sicp_label_put(sicp_data *block, const sicp_field *field, const char *text)
{
    uint8_t address[6];
    char digits[ADDRESS_DIGITS + 1] = "";
    size_t length = address_bytes(field, text, address);
    const void *bytes = address;
    for (size_t i = 0; field->in_digits && i < length; i++)
        snprintf(digits + strlen(digits), sizeof digits - strlen(digits),
                 field->form == SICP_FORM_MAC ? "%02X" : "%03d", address[i]);
    if (!length || field->in_digits) {
        bytes = length ? digits : text;
        length = strlen(bytes);
    }
    size_t room = (size_t)(SICP_DATA_MAX - field->report_at);
    length = length < room ? length : room;
    memcpy(block->bytes + field->report_at, bytes, length);
    block->length = (uint8_t)(field->report_at + length);
}
