/* Values to bytes and back. A block is the data of one command, laid out as in its report. */
#pragma once

#include "protocol/values/value.h"

/* The value is unknown if the block ends before the field, or holds what the dialect does not list. */
sicp_value sicp_block_get(const sicp_data *block, const sicp_field *field);
/* True if the block reaches the field, whatever it holds there. */
bool sicp_block_has(const sicp_data *block, const sicp_field *field);
/* Changes the field's bits and no others. An option that has no report becomes FF bytes. */
void sicp_block_put(sicp_data *block, const sicp_field *field, const sicp_value *value);

/* A field that has bytes of its own, and its new value. */
typedef struct {
    const sicp_field *field;
    sicp_value value;
} sicp_change;

/* Changes to fields of one command, which make one set. */
typedef struct {
    const sicp_dialect *dialect;
    const sicp_change *changes;
    size_t count;
} sicp_write;

/* True if the set cannot be built, or its rules not checked, without the block as it is now. */
bool sicp_write_needs_block(const sicp_write *write);

/* Builds the set, without an id. Fields that are not written go back byte for byte from `block`, which may be NULL if
 * it is not known. `expected` is the block as the display should report it afterwards. Fails if a rule across fields
 * is broken or a needed field is unknown. */
bool sicp_write_encode(const sicp_write *write, const sicp_data *block, sicp_frame *set, sicp_data *expected,
                       sicp_error *error);

/* True if a block that was read back shows the change. */
bool sicp_change_shows(const sicp_change *change, const sicp_data *block);

typedef enum {
    SICP_SET_OTHER_COMMAND, /* another opcode, selector or page */
    SICP_SET_MALFORMED,     /* too short, or an option that the dialect does not list */
    SICP_SET_TOO_HIGH,
    SICP_SET_TOO_LOW,
    SICP_SET_VALID,
} sicp_set_verdict;

/* Reads a set as a display would, by the layout of a command or of an edition. Fills `changes`, which holds
 * SICP_FIELDS_MAX, with the fields that it writes; one that is out of range is there with an unknown value. */
sicp_set_verdict sicp_set_decode(const sicp_dialect *dialect, int command, const sicp_frame *set, sicp_change *changes,
                                 size_t *count);

/* Checks a block against its command's rules across fields. */
bool sicp_block_check(const sicp_dialect *dialect, int command, const sicp_data *block, sicp_error *error);
