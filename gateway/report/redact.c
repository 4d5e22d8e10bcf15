#include "gateway/report/redact.h"

#include <ctype.h>
#include <string.h>

enum {
    BINARY_ADDRESS_MAX = 6,
    SECRET_MIN = 6, /* fewer bytes could turn up in another reply by chance */
};

/* An address in both of the forms in which displays give one. */
typedef struct {
    const char *digits;
    uint8_t bytes[BINARY_ADDRESS_MAX];
} stand_in;

static const stand_in mac_stand_in = {"020000000001", {0x02, 0, 0, 0, 0, 0x01}};
static const stand_in ip_stand_in = {"192000002001", {192, 0, 2, 1}};

static bool is_private(const sicp_field *field)
{
    return field->type == SICP_TYPE_TEXT && (field->form != SICP_FORM_PLAIN || strstr(field->property, "serial") ||
                                             strstr(field->property, "address") || strstr(field->property, "mac"));
}

static bool is_filler(uint8_t byte)
{
    return byte == 0 || byte == 0xFF || strchr(" .:-", byte);
}

static void replace_label(uint8_t *bytes, size_t length)
{
    for (size_t i = 0; i < length; i++) {
        if (!is_filler(bytes[i]))
            bytes[i] = isdigit(bytes[i]) ? '0' : 'X';
    }
}

/* An address of zeros says that there is none, which is worth knowing and no secret. */
static void replace_address(uint8_t *bytes, size_t length, const stand_in *by)
{
    bool is_text = length > BINARY_ADDRESS_MAX;
    bool is_blank = true;
    for (size_t i = 0; i < length; i++) {
        is_text = is_text && (isprint(bytes[i]) || (i >= BINARY_ADDRESS_MAX && is_filler(bytes[i])));
        is_blank = is_blank && (bytes[i] == 0 || bytes[i] == '0');
    }
    const char *digit = by->digits;
    for (size_t i = 0; i < length && !is_blank; i++) {
        if (!is_text)
            bytes[i] = i < BINARY_ADDRESS_MAX ? by->bytes[i] : 0;
        else if (!is_filler(bytes[i]))
            bytes[i] = (uint8_t)(*digit ? *digit++ : '0');
    }
}

/* A label may repeat the serial number. */
static void replace_elsewhere(transcript *record, const uint8_t *secret, const uint8_t *by, size_t length)
{
    while (length && is_filler(secret[length - 1]))
        length--;
    for (size_t i = 0; i < record->count && length >= SECRET_MIN; i++) {
        for (size_t h = 0; h < record->entries[i].heard_count; h++) {
            sicp_data *data = &record->entries[i].heard[h].frame.data;
            for (size_t at = 0; at + length <= data->length; at++) {
                if (memcmp(data->bytes + at, secret, length) == 0)
                    memcpy(data->bytes + at, by, length);
            }
        }
    }
}

/* A display that departs from its dialect may start the value early, so only small selector bytes stay before it. */
static void replace_value(transcript *record, sicp_data *data, const sicp_field *field)
{
    bool as_expected = sicp_block_get(data, field).known;
    size_t start = 0;
    while (start < field->report_at && start < data->length && (as_expected || data->bytes[start] < ' '))
        start++;
    size_t length = data->length - start;
    sicp_data before = *data;
    if (field->form == SICP_FORM_PLAIN)
        replace_label(data->bytes + start, length);
    else
        replace_address(data->bytes + start, length, field->form == SICP_FORM_MAC ? &mac_stand_in : &ip_stand_in);
    sicp_data after = *data;
    replace_elsewhere(record, before.bytes + start, after.bytes + start, length);
}

/* `request` is NULL for a frame that came out of turn, which may then answer any get with its opcode. */
static const sicp_field *private_field(const sicp_dialect *dialect, const sicp_frame *request, const sicp_frame *frame)
{
    for (const sicp_field *field = dialect->fields; field < dialect->fields + dialect->field_count; field++) {
        const sicp_frame *get = is_private(field) ? &dialect->commands[field->command].get : NULL;
        if (get && get->opcode == frame->opcode && (!request || is_same_get(request, get)))
            return field;
    }
    return NULL;
}

/* Every framing ends with the data and the checksum. */
static void rewrite_wire(heard_frame *heard)
{
    size_t checksum_at = heard->length - 1;
    memcpy(heard->wire + checksum_at - heard->frame.data.length, heard->frame.data.bytes, heard->frame.data.length);
    heard->wire[checksum_at] = sicp_checksum(heard->wire, checksum_at);
}

void redact(transcript *record, const sicp_catalog *catalog, const sicp_dialect *dialect)
{
    for (transcript_entry *entry = record->entries; entry < record->entries + record->count; entry++) {
        for (size_t h = 0; h < entry->heard_count; h++) {
            sicp_frame *frame = &entry->heard[h].frame;
            const sicp_frame *request = frame->opcode == entry->request.opcode ? &entry->request : NULL;
            const sicp_field *field = private_field(dialect, request, frame);
            /* The serial number is among the probes, which are asked whether the dialect has them or not. */
            field = field ? field : private_field(sicp_catalog_generic(catalog), request, frame);
            if (field && !sicp_frame_is_status(frame))
                replace_value(record, &frame->data, field);
        }
    }
    for (transcript_entry *entry = record->entries; entry < record->entries + record->count; entry++) {
        for (size_t h = 0; h < entry->heard_count; h++)
            rewrite_wire(&entry->heard[h]);
    }
}
