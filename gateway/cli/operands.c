#include "gateway/cli/operands.h"

#include <stdlib.h>
#include <string.h>

uint8_t *operands_read_hex(const cli_operands *operands, size_t *length, sicp_error *error)
{
    size_t capacity = 1;
    for (size_t i = 0; i < operands->count; i++)
        capacity += strlen(operands->items[i]);
    uint8_t *bytes = sicp_alloc(capacity, 1);
    *length = 0;
    for (size_t i = 0; i < operands->count; i++) {
        size_t added = 0;
        if (!sicp_parse_hex(operands->items[i], bytes + *length, capacity - *length, &added) || added == 0) {
            sicp_fail(error, "\"%.80s\" is not hex; write bytes as A6 01, a601 or 0xA6,0x01", operands->items[i]);
            free(bytes);
            return NULL;
        }
        *length += added;
    }
    return bytes;
}

static bool take_framing(void *context, const char *name, sicp_error *error)
{
    const sicp_framing **framing = context;
    *framing = sicp_framing_find(name);
    if (*framing)
        return true;
    sicp_text names = {0};
    for (size_t i = 0; i < SICP_FRAMING_COUNT; i++)
        sicp_text_join(&names, ", ", sicp_framings[i].name);
    sicp_fail(error, "unknown framing \"%.64s\"; use one of: %s", name, sicp_text_get(&names));
    sicp_text_free(&names);
    return false;
}

cli_option framing_option(const sicp_framing **framing)
{
    return (cli_option){.name = "framing",
                        .placeholder = "NAME",
                        .help = "header, sized or sized-no-group (default: found out)",
                        .take = take_framing,
                        .context = framing};
}
