/* One field within a block. */
#include "protocol/values/codec.h"
#include "protocol/values/field_bytes.h"
#include "protocol/values/schedule.h"

#include <stdio.h>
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
        raw = raw << 8 | bytes[i];
    return raw;
}

static sicp_value get_number(const sicp_field *field, const uint8_t *bytes)
{
    int raw = sicp_bytes_raw(field, bytes);
    /* Wrapping makes two's complement a matter of `first`. */
    int steps = (int)((unsigned)(raw - field->first_raw) & ((1U << 8 * field->report_size) - 1));
    if (field->form != SICP_FORM_PLAIN && raw == 0)
        return (sicp_value){0};
    if (field->form == SICP_FORM_WALL_COLUMNS)
        steps = (raw - 1) % field->wall_stride;
    if (field->form == SICP_FORM_WALL_ROWS)
        steps = (raw - 1) / field->wall_stride;
    if (steps > (field->high - field->low) / field->step)
        return (sicp_value){0};
    return (sicp_value){.known = true, .number = field->low + steps * field->step};
}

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

bool sicp_block_has(const sicp_data *block, const sicp_field *field)
{
    return block->length >= field->report_at + field->report_size;
}

sicp_value sicp_block_get(const sicp_data *block, const sicp_field *field)
{
    const uint8_t *bytes = block->bytes + field->report_at;
    sicp_value value = {0};
    if (!sicp_block_has(block, field) || sicp_field_is_derived(field))
        return value;

    switch (field->type) {
    case SICP_TYPE_NUMBER:
        return get_number(field, bytes);
    case SICP_TYPE_TEXT:
        return (field->form == SICP_FORM_MAC ? get_mac : get_text)(bytes, (size_t)(block->length - field->report_at));
    case SICP_TYPE_SCHEDULE:
        memcpy(value.schedule, bytes, field->report_size);
        memset(value.given, 0xFF, field->report_size);
        value.known = sicp_schedule_is_valid(field, value.schedule);
        return value;
    case SICP_TYPE_SWITCH:
    case SICP_TYPE_CHOICE:
        value.number = sicp_bytes_option(field, bytes, SICP_FROM_DISPLAY);
        value.known = value.number >= 0;
        return value;
    case SICP_TYPE_ACTION:
        break;
    }
    return value;
}

static void put_number(const sicp_field *field, int number, uint8_t *bytes)
{
    int raw = field->first_raw + (number - field->low) / field->step;
    int wall = bytes[0] ? bytes[0] - 1 : 0;
    if (field->form == SICP_FORM_WALL_COLUMNS) {
        int rows_above = wall - wall % field->wall_stride;
        raw = rows_above + number <= UINT8_MAX ? rows_above + number : number;
    }
    if (field->form == SICP_FORM_WALL_ROWS)
        raw = (number - 1) * field->wall_stride + wall % field->wall_stride + 1;
    for (size_t i = field->report_size; i-- > 0; raw >>= 8)
        bytes[i] = (uint8_t)raw;
}

static void put_text(sicp_data *block, const sicp_field *field, const char *text)
{
    uint8_t *bytes = block->bytes + field->report_at;
    size_t room = (size_t)(SICP_DATA_MAX - field->report_at);
    size_t length = 0;
    if (field->form != SICP_FORM_MAC || !sicp_parse_hex(text, bytes, room, &length)) {
        length = strnlen(text, room);
        memcpy(bytes, text, length);
    }
    block->length = (uint8_t)(field->report_at + length);
}

void sicp_block_put(sicp_data *block, const sicp_field *field, const sicp_value *value)
{
    static const uint8_t unlisted[SICP_CODE_MAX] = {0xFF, 0xFF, 0xFF, 0xFF};
    uint8_t *bytes = block->bytes + field->report_at;
    if (field->type == SICP_TYPE_NUMBER) {
        put_number(field, value->number, bytes);
    } else if (field->type == SICP_TYPE_TEXT) {
        put_text(block, field, value->text);
    } else if (field->type == SICP_TYPE_SCHEDULE) {
        for (size_t i = 0; i < field->report_size; i++)
            sicp_bytes_copy(&bytes[i], &value->schedule[i], 1, value->given[i]);
    } else if (field->option_count) {
        const sicp_code *code = &field->options[value->number].report;
        sicp_bytes_copy(bytes, code->length ? code->bytes : unlisted, field->report_size, field->mask);
    }
}

bool sicp_change_shows(const sicp_change *change, const sicp_data *block)
{
    const sicp_field *field = change->field;
    sicp_value read = sicp_block_get(block, field);
    if (field->type == SICP_TYPE_SCHEDULE) {
        sicp_value wanted = change->value;
        sicp_schedule_ignore_unused(field, &wanted);
        for (size_t i = 0; i < field->report_size; i++) {
            if ((read.schedule[i] ^ wanted.schedule[i]) & wanted.given[i])
                return false;
        }
        return true;
    }
    /* Where the manual lists no report for an option, all that can show is that it is none of the others. */
    if (field->option_count && field->options[change->value.number].report.length == 0)
        return !read.known;
    return read.known && read.number == change->value.number;
}

static bool check_order(const sicp_dialect *dialect, const char *const *names, const sicp_data *block,
                        sicp_error *error)
{
    for (; names[0] && names[1]; names++) {
        sicp_value lower = sicp_block_get(block, sicp_dialect_field(dialect, names[0]));
        sicp_value upper = sicp_block_get(block, sicp_dialect_field(dialect, names[1]));
        if (lower.known && upper.known && lower.number > upper.number)
            return sicp_fail(error, "%s (%d) must not be above %s (%d); send both in one command to move them together",
                             names[0], lower.number, names[1], upper.number);
    }
    return true;
}

/* A wall's position is the number just before its size, and its rows follow its columns. */
static bool check_wall(const sicp_field *columns, const sicp_data *block, sicp_error *error)
{
    const sicp_field *position = columns - 1;
    sicp_value at = sicp_block_get(block, position);
    sicp_value wide = sicp_block_get(block, columns);
    sicp_value high = sicp_block_get(block, columns + 1);
    if (position->type != SICP_TYPE_NUMBER || !at.known || !wide.known || !high.known ||
        at.number <= wide.number * high.number)
        return true;
    return sicp_fail(error, "%s %d is outside a wall of %dx%d; send position and size in one command to change both",
                     position->property, at.number, wide.number, high.number);
}

bool sicp_block_check(const sicp_dialect *dialect, int command, const sicp_data *block, sicp_error *error)
{
    const sicp_command *rules = &dialect->commands[command];
    for (int i = 0; i < rules->field_count; i++) {
        const sicp_field *field = &dialect->fields[rules->first_field + i];
        if (i > 0 && field->form == SICP_FORM_WALL_COLUMNS && !check_wall(field, block, error))
            return false;
        if (field->type == SICP_TYPE_SCHEDULE &&
            !sicp_schedule_check(field, sicp_block_get(block, field).schedule, error))
            return false;
    }
    return check_order(dialect, rules->ordered, block, error);
}
