/* Builds a command's set from changes, and reads one back into them. */
#include "protocol/values/codec.h"
#include "protocol/values/field_bytes.h"
#include "protocol/values/schedule.h"

#include <string.h>

static const sicp_command *command_of(const sicp_write *write)
{
    return &write->dialect->commands[write->changes[0].field->layout];
}

static const sicp_field *field_at(const sicp_write *write, int index)
{
    return &write->dialect->fields[command_of(write)->first_field + index];
}

static const sicp_change *change_of(const sicp_write *write, const sicp_field *field)
{
    for (size_t i = write->count; i-- > 0;) {
        if (write->changes[i].field == field)
            return &write->changes[i];
    }
    return NULL;
}

/* Columns and rows share a byte, so writing one writes both. */
static bool byte_is_written(const sicp_write *write, const sicp_field *field)
{
    return change_of(write, field) || (field->form == SICP_FORM_WALL_COLUMNS && change_of(write, field + 1)) ||
           (field->form == SICP_FORM_WALL_ROWS && change_of(write, field - 1));
}

static bool writes_a_number(const sicp_write *write)
{
    for (size_t i = 0; i < write->count; i++) {
        if (write->changes[i].field->type == SICP_TYPE_NUMBER)
            return true;
    }
    return false;
}

static bool needs_old_value(const sicp_write *write, const sicp_field *field)
{
    const sicp_change *change = change_of(write, field);
    if (!change)
        return !field->keep.length || byte_is_written(write, field);
    return field->type == SICP_TYPE_SCHEDULE && !sicp_schedule_is_whole(field, &change->value);
}

static bool carries_bytes(const sicp_command *command)
{
    return memcmp(command->carried, (uint8_t[SICP_DATA_MAX]){0}, SICP_DATA_MAX) != 0;
}

bool sicp_write_needs_block(const sicp_write *write)
{
    for (int i = 0; i < command_of(write)->field_count; i++) {
        const sicp_field *field = field_at(write, i);
        bool in_a_rule = field->type == SICP_TYPE_NUMBER && !change_of(write, field) && writes_a_number(write);
        bool shares_byte = field->type == SICP_TYPE_LIST && !field->ordered;
        bool may_have_tag = field->type == SICP_TYPE_SCHEDULE && field->report_size < SICP_SCHEDULE_SIZE;
        if (needs_old_value(write, field) || field->optional || field->spare || shares_byte || in_a_rule ||
            may_have_tag)
            return true;
    }
    return carries_bytes(command_of(write));
}

static bool fail_unknown_fields(const sicp_write *write, sicp_error *error)
{
    sicp_text all = {0};
    for (int i = 0; i < command_of(write)->field_count; i++)
        sicp_text_join(&all, ", ", field_at(write, i)->property);
    sicp_fail(error,
              "the display takes these together and has not told the others' values; send all in one command: %s",
              sicp_text_get(&all));
    sicp_text_free(&all);
    return false;
}

static bool is_set_by_option(const sicp_field *field)
{
    return field->option_count &&
           (field->type == SICP_TYPE_CHOICE || field->type == SICP_TYPE_SWITCH || field->type == SICP_TYPE_ACTION);
}

static bool has_own_set_codes(const sicp_field *field)
{
    for (size_t i = 0; is_set_by_option(field) && i < field->option_count; i++) {
        if ((field->options[i].set.length || field->set_size != field->report_size) &&
            memcmp(&field->options[i].set, &field->options[i].report, sizeof(sicp_code)) != 0)
            return true;
    }
    return false;
}

/* Returns false if the field must go back unchanged and that cannot be done. */
static bool encode_field(const sicp_write *write, const sicp_field *field, const sicp_data *block,
                         const sicp_data *expected, uint8_t *bytes)
{
    const sicp_change *change = change_of(write, field);
    const uint8_t *from = expected->bytes + field->report_at;
    bool by_option = is_set_by_option(field);
    if (needs_old_value(write, field) && !block)
        return false;

    if (!byte_is_written(write, field) && field->keep.length) {
        from = field->keep.bytes;
    } else if (change && by_option) {
        from = field->options[change->value.number].set.bytes;
    } else if (!change && (has_own_set_codes(field) || byte_is_written(write, field))) {
        sicp_value old = sicp_block_get(block, field);
        if (!old.known || (by_option && !field->options[old.number].set.length))
            return false;
        if (by_option)
            from = field->options[old.number].set.bytes;
    }
    sicp_bytes_copy(bytes, from, field->set_size, field->mask);
    if (field->type == SICP_TYPE_SCHEDULE)
        bytes[0] = (uint8_t)(field->page << 4 | (bytes[0] & 0x0F));
    return true;
}

/* Bytes and bits that no field owns go back too. */
static void carry_unowned(const sicp_write *write, const sicp_data *block, sicp_frame *set)
{
    const sicp_command *command = command_of(write);
    for (size_t i = 0; i < SICP_DATA_MAX; i++) {
        if (command->carried[i])
            set->data.bytes[i] = block->bytes[command->carried[i] - 1];
    }
    for (int i = 0; i < command->field_count; i++) {
        const sicp_field *field = field_at(write, i);
        if (field->mask != 0xFF && command->field_count > 1)
            set->data.bytes[field->set_at] = block->bytes[field->report_at];
    }
}

/* A field whose size differs between displays is sent as long as it was reported. */
static uint8_t size_to_send(const sicp_field *field, const sicp_data *expected)
{
    int most = field->ordered ? field->high : field->set_size;
    int reported = expected->length - field->report_at;
    return (uint8_t)(field->spare && reported < most ? reported : most);
}

static bool apply_change(const sicp_change *change, sicp_data *expected, sicp_error *error)
{
    const sicp_field *field = change->field;
    if (!sicp_block_has(expected, field))
        return sicp_fail(error, "this display has no %s", field->property);
    if (field->type == SICP_TYPE_SCHEDULE && !sicp_schedule_fits(expected, field, &change->value, error))
        return false;
    if (field->ordered && change->value.number > size_to_send(field, expected))
        return sicp_fail(error, "this display's %s has only %d places", field->property, size_to_send(field, expected));
    sicp_block_put(expected, field, &change->value);
    return true;
}

/* A part is edited alone, so what is amiss in another does not stand in its way. */
static bool touches_rules(const sicp_write *write)
{
    return writes_a_number(write) ||
           (field_at(write, 0)->type == SICP_TYPE_SCHEDULE && change_of(write, field_at(write, 0)));
}

bool sicp_write_encode(const sicp_write *write, const sicp_data *block, sicp_frame *set, sicp_data *expected,
                       sicp_error *error)
{
    const sicp_command *command = command_of(write);
    *expected = block ? *block : command->report;
    *set = command->set;
    for (size_t i = 0; i < write->count; i++) {
        if (!apply_change(&write->changes[i], expected, error))
            return false;
    }
    if (block)
        carry_unowned(write, block, set);
    else if (carries_bytes(command))
        return sicp_fail(error, "the display takes other bytes with this one, and has not told them");
    for (int i = 0; i < command->field_count; i++) {
        const sicp_field *field = field_at(write, i);
        if (!sicp_block_has(expected, field)) {
            set->data.length = field->set_at;
            break;
        }
        if (!encode_field(write, field, block, expected, set->data.bytes + field->set_at))
            return fail_unknown_fields(write, error);
        if ((field->spare || field->ordered) && field->set_at + field->set_size == set->data.length)
            set->data.length = (uint8_t)(field->set_at + size_to_send(field, expected));
    }
    /* A report that is longer than the dialect knows has fields that we must not drop. */
    for (size_t i = command->report.length; command->mirrored && i < expected->length; i++)
        set->data.bytes[set->data.length++] = expected->bytes[i];

    return !touches_rules(write) || sicp_block_check(write->dialect, write->changes[0].field->layout, expected, error);
}

static bool is_for_command(const sicp_command *command, const sicp_field *first, const sicp_frame *set)
{
    size_t selector = first->set_size ? first->set_at : command->set.data.length;
    if (!command->has_set || set->opcode != command->set.opcode || set->data.length < selector)
        return false;
    for (size_t i = 0; i < selector; i++) {
        if (!command->carried[i] && set->data.bytes[i] != command->set.data.bytes[i])
            return false;
    }
    return first->type != SICP_TYPE_SCHEDULE || set->data.bytes[first->set_at] >> 4 == first->page;
}

static sicp_set_verdict decode_field(const sicp_field *field, const sicp_data *set, sicp_value *value)
{
    const uint8_t *bytes = set->bytes + field->set_at;
    if (!is_set_by_option(field) && field->type != SICP_TYPE_ACTION) {
        size_t size =
            set->length - field->set_at < field->set_size ? (size_t)(set->length - field->set_at) : field->set_size;
        sicp_data block = {.length = (uint8_t)(field->report_at + size)};
        memcpy(block.bytes + field->report_at, bytes, size);
        *value = sicp_block_get(&block, field);
        value->known |= value->cleared && (field->clearable || field->type == SICP_TYPE_TIME);
    } else {
        int index = field->option_count ? sicp_bytes_option(field, bytes, SICP_FROM_HOST) : 0;
        *value = (sicp_value){.known = index >= 0, .number = index};
    }
    if (value->known || field->type != SICP_TYPE_NUMBER)
        return value->known ? SICP_SET_VALID : SICP_SET_MALFORMED;
    return sicp_bytes_raw(field, bytes) < field->first_raw ? SICP_SET_TOO_LOW : SICP_SET_TOO_HIGH;
}

sicp_set_verdict sicp_set_decode(const sicp_dialect *dialect, int command, const sicp_frame *set, sicp_change *changes,
                                 size_t *count)
{
    const sicp_command *layout = &dialect->commands[command];
    const sicp_field *fields = &dialect->fields[layout->first_field];
    *count = 0;
    if (!is_for_command(layout, fields, set))
        return SICP_SET_OTHER_COMMAND;

    sicp_set_verdict verdict = SICP_SET_VALID;
    for (const sicp_field *field = fields; field < fields + layout->field_count; field++) {
        const uint8_t *bytes = set->data.bytes + field->set_at;
        if (set->data.length < field->set_at + (field->ordered ? 1 : field->set_size - field->spare))
            return field->optional ? verdict : SICP_SET_MALFORMED;
        if (field->keep.length && !field->keep_applies && memcmp(bytes, field->keep.bytes, field->keep.length) == 0)
            continue;
        sicp_change *change = &changes[(*count)++];
        change->field = field;
        sicp_set_verdict found = decode_field(field, &set->data, &change->value);
        if (verdict == SICP_SET_VALID)
            verdict = found;
    }
    return verdict;
}
