/* Builds a command's set from changes, and reads one back into them. */
#include "protocol/values/codec.h"
#include "protocol/values/field_bytes.h"

#include <string.h>

static const sicp_command *command_of(const sicp_write *write)
{
    return &write->dialect->commands[write->changes[0].field->command];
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
    for (size_t i = 0; field->type == SICP_TYPE_SCHEDULE && i < field->report_size; i++) {
        if (change->value.given[i] != 0xFF)
            return true;
    }
    return false;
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
        bool may_have_tag = field->type == SICP_TYPE_SCHEDULE && field->report_size < SICP_SCHEDULE_SIZE;
        if (needs_old_value(write, field) || field->optional || in_a_rule || may_have_tag)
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

static bool has_own_set_codes(const sicp_field *field)
{
    for (size_t i = 0; field->type != SICP_TYPE_SCHEDULE && i < field->option_count; i++) {
        if (memcmp(&field->options[i].set, &field->options[i].report, sizeof(sicp_code)) != 0)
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
    bool by_option = field->option_count && field->type != SICP_TYPE_SCHEDULE;
    if (needs_old_value(write, field) && !block)
        return false;

    if (!byte_is_written(write, field) && field->keep.length) {
        from = field->keep.bytes;
    } else if (change && by_option) {
        from = field->options[change->value.number].set.bytes;
    } else if (!change && (has_own_set_codes(field) || byte_is_written(write, field))) {
        sicp_value old = sicp_block_get(block, field);
        if (!old.known)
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

bool sicp_write_encode(const sicp_write *write, const sicp_data *block, sicp_frame *set, sicp_data *expected,
                       sicp_error *error)
{
    const sicp_command *command = command_of(write);
    *expected = block ? *block : command->report;
    *set = command->set;
    for (size_t i = 0; i < write->count; i++) {
        if (!sicp_block_has(expected, write->changes[i].field))
            return sicp_fail(error, "this display has no %s", write->changes[i].field->property);
        sicp_block_put(expected, write->changes[i].field, &write->changes[i].value);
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
    }
    /* A report that is longer than the dialect knows has fields that we must not drop. */
    for (size_t i = command->report.length; command->mirrored && i < expected->length; i++)
        set->data.bytes[set->data.length++] = expected->bytes[i];

    bool touches_rules = writes_a_number(write) || write->changes[0].field->type == SICP_TYPE_SCHEDULE;
    return !touches_rules || sicp_block_check(write->dialect, write->changes[0].field->command, expected, error);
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

static sicp_set_verdict decode_field(const sicp_field *field, const uint8_t *bytes, sicp_value *value)
{
    if (field->type == SICP_TYPE_NUMBER || field->type == SICP_TYPE_SCHEDULE) {
        sicp_data block = {.length = SICP_DATA_MAX};
        memcpy(block.bytes + field->report_at, bytes, field->set_size);
        if (field->type == SICP_TYPE_SCHEDULE)
            block.bytes[field->report_at] &= 0x0F;
        *value = sicp_block_get(&block, field);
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
        if (set->data.length < field->set_at + field->set_size)
            return field->optional ? verdict : SICP_SET_MALFORMED;
        if (field->keep.length && memcmp(bytes, field->keep.bytes, field->keep.length) == 0)
            continue;
        sicp_change *change = &changes[(*count)++];
        change->field = field;
        sicp_set_verdict found = decode_field(field, bytes, &change->value);
        if (verdict == SICP_SET_VALID)
            verdict = found;
    }
    return verdict;
}
