/* One field within a block. */
#include "protocol/values/calendar.h"
#include "protocol/values/codec.h"
#include "protocol/values/field_bytes.h"
#include "protocol/values/label.h"
#include "protocol/values/list.h"
#include "protocol/values/schedule.h"

#include <string.h>

static bool is_wall(const sicp_field *field)
{
    return field->form == SICP_FORM_WALL_COLUMNS || field->form == SICP_FORM_WALL_ROWS;
}

static sicp_value get_number(const sicp_field *field, const uint8_t *bytes)
{
    int raw = sicp_bytes_raw(field, bytes);
    /* Wrapping makes two's complement a matter of `first`. */
    int steps = (int)((unsigned)(raw - field->first_raw) & ((1U << 8 * field->report_size) - 1));
    if (is_wall(field) && raw == 0)
        return (sicp_value){.cleared = true};
    if (field->form == SICP_FORM_WALL_COLUMNS)
        steps = (raw - 1) % field->wall_stride;
    if (field->form == SICP_FORM_WALL_ROWS)
        steps = (raw - 1) / field->wall_stride;
    if (steps > (field->high - field->low) / field->step)
        return (sicp_value){0};
    return (sicp_value){.known = true, .number = field->low + steps * field->step};
}

static sicp_value get_option(const sicp_field *field, const uint8_t *bytes)
{
    int index = sicp_bytes_option(field, bytes, SICP_FROM_DISPLAY);
    if (index < 0 && field->type == SICP_TYPE_NAMED_NUMBER)
        return get_number(field, bytes);
    if (index < 0)
        return (sicp_value){.cleared = field->clearable && bytes[0] == 0};
    return (sicp_value){.known = true, .named = field->type == SICP_TYPE_NAMED_NUMBER, .number = index};
}

bool sicp_block_has(const sicp_data *block, const sicp_field *field)
{
    return block->length >= field->report_at + field->report_size - field->spare;
}

sicp_value sicp_block_get(const sicp_data *block, const sicp_field *field)
{
    const uint8_t *bytes = block->bytes + field->report_at;
    if (!sicp_block_has(block, field) || !sicp_field_has_bytes(field))
        return (sicp_value){0};

    switch (field->type) {
    case SICP_TYPE_NUMBER:
        return get_number(field, bytes);
    case SICP_TYPE_TEXT:
        return sicp_label_get(block, field);
    case SICP_TYPE_SCHEDULE:
        return sicp_schedule_get(block, field);
    case SICP_TYPE_SWITCH:
    case SICP_TYPE_CHOICE:
    case SICP_TYPE_NAMED_NUMBER:
        return get_option(field, bytes);
    case SICP_TYPE_TIME:
        return sicp_time_get(bytes);
    case SICP_TYPE_DATE:
        return sicp_date_get(field, bytes);
    case SICP_TYPE_COLOR:
        return (sicp_value){.known = true, .number = sicp_bytes_raw(field, bytes)};
    case SICP_TYPE_LIST:
        return sicp_list_get(block, field);
    case SICP_TYPE_ACTION:
        break;
    }
    return (sicp_value){0};
}

static void put_raw(const sicp_field *field, int raw, uint8_t *bytes)
{
    for (size_t i = 0; i < field->report_size; i++, raw >>= 8)
        bytes[field->low_first ? i : field->report_size - 1 - i] = (uint8_t)raw;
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
    put_raw(field, raw, bytes);
}

static void put_option(const sicp_field *field, const sicp_value *value, uint8_t *bytes)
{
    static const uint8_t unlisted[SICP_CODE_MAX] = {0xFF, 0xFF, 0xFF, 0xFF};
    static const uint8_t none[SICP_CODE_MAX] = {0};
    const sicp_code *code = &field->options[value->number].report;
    sicp_bytes_copy(bytes,
                    value->cleared ? none
                    : code->length ? code->bytes
                                   : unlisted,
                    field->report_size, field->mask);
}

void sicp_block_put(sicp_data *block, const sicp_field *field, const sicp_value *value)
{
    uint8_t *bytes = block->bytes + field->report_at;
    if (field->type == SICP_TYPE_NUMBER || (field->type == SICP_TYPE_NAMED_NUMBER && !value->named))
        put_number(field, value->number, bytes);
    else if (field->type == SICP_TYPE_TEXT)
        sicp_label_put(block, field, value->text);
    else if (field->type == SICP_TYPE_SCHEDULE)
        sicp_schedule_put(block, field, value);
    else if (field->type == SICP_TYPE_TIME)
        sicp_time_put(value, bytes);
    else if (field->type == SICP_TYPE_DATE)
        sicp_date_put(field, value->number, bytes);
    else if (field->type == SICP_TYPE_COLOR)
        put_raw(field, value->number, bytes);
    else if (field->type == SICP_TYPE_LIST)
        sicp_list_put(block, field, value);
    else if (field->option_count)
        put_option(field, value, bytes);
    if (field->form == SICP_FORM_SCHEDULE_PART)
        sicp_schedule_complete(block, field, value);
}

bool sicp_change_shows(const sicp_change *change, const sicp_data *block)
{
    const sicp_field *field = change->field;
    const sicp_value *wanted = &change->value;
    sicp_value read = sicp_block_get(block, field);
    if (field->type == SICP_TYPE_SCHEDULE)
        return sicp_schedule_shows(field, wanted, &read);
    if (wanted->cleared)
        return read.cleared;
    /* A report may have more places than a set can fill. */
    if (field->ordered && block->length - field->report_at > field->high && read.number > wanted->number) {
        sicp_data filled = *block;
        filled.length = (uint8_t)(field->report_at + field->high);
        read = sicp_block_get(&filled, field);
    }
    /* Where the manual lists no report for an option, all that can show is that it is none of the others. */
    bool is_option = field->type == SICP_TYPE_CHOICE || field->type == SICP_TYPE_SWITCH;
    if (is_option && field->options[wanted->number].report.length == 0)
        return !read.known;
    return read.known && sicp_value_equal(&read, wanted);
}

static bool check_order(const sicp_dialect *dialect, int layout, const sicp_data *block, sicp_error *error)
{
    for (const char *const *names = dialect->commands[layout].ordered; names[0] && names[1]; names++) {
        sicp_value lower = sicp_block_get(block, sicp_layout_field(dialect, layout, names[0]));
        sicp_value upper = sicp_block_get(block, sicp_layout_field(dialect, layout, names[1]));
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
    return check_order(dialect, command, block, error);
}
