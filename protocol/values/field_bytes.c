#include "protocol/values/field_bytes.h"

#include <string.h>

int sicp_bytes_option(const sicp_field *field, const uint8_t *bytes, sicp_sender sender)
{
    for (int i = 0; i < (int)field->option_count; i++) {
        const sicp_code *code = sender == SICP_FROM_HOST ? &field->options[i].set : &field->options[i].report;
        if (code->length && (bytes[0] & field->mask) == code->bytes[0] &&
            memcmp(bytes + 1, code->bytes + 1, code->length - 1U) == 0)
            return i;
    }
    return -1;
}

void sicp_bytes_copy(uint8_t *to, const uint8_t *from, size_t size, uint8_t mask)
{
    for (size_t i = 0; i < size; i++)
        to[i] = (uint8_t)((to[i] & ~mask) | (from[i] & mask));
}

int sicp_bytes_raw(const sicp_field *field, const uint8_t *bytes)
{
    int raw = 0;
    for (size_t i = 0; i < field->report_size; i++)
        raw = raw << 8 | bytes[field->low_first ? field->report_size - 1 - i : i];
    return raw;
}
