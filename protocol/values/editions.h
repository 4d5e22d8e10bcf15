/* Which commands a display has, and which edition of each, by what it has told about itself.
 *
 * A layout is the index of a command, or of one of its editions. Outside this folder, fields are always those of the
 * command itself, and values count their options as those fields do. */
#pragma once

#include "protocol/values/codec.h"

/* A display's reports, as a state or the simulator holds them. */
typedef struct {
    const sicp_dialect *dialect;
    const sicp_data *blocks;  /* by command */
    sicp_command_set known;   /* the commands whose block can be read */
    sicp_command_set unasked; /* those that may yet become known. Nothing is assumed in their place. */
} sicp_told;

/* The layouts that a display may have. The first is the one to go by; the others cannot be ruled out. */
typedef struct {
    int items[SICP_EDITIONS_MAX + 1];
    int count;
} sicp_layouts;

/* False if the command's `when` does not hold, or cannot be decided. */
bool sicp_told_has_command(const sicp_told *told, int command);
/* The command to ask first, if that would decide whether the display has `command`; else -1. */
int sicp_told_prerequisite(const sicp_told *told, int command);

sicp_layouts sicp_told_layouts(const sicp_told *told, int command);
/* The field in the layout to go by, or NULL if that lacks it. */
const sicp_field *sicp_told_field(const sicp_told *told, const sicp_field *field);
/* A property that leaves the command's edition open, or NULL. With `unasked`, only one that can still be asked for. */
const sicp_field *sicp_told_missing(const sicp_told *told, int command, bool unasked);

/* Reads a block. The value is unknown if the display's possible editions disagree about it. */
sicp_value sicp_told_get(const sicp_told *told, const sicp_field *field, const sicp_data *block);

/* The same property in another layout of its command, or NULL. */
const sicp_field *sicp_field_in(const sicp_dialect *dialect, int layout, const sicp_field *field);
/* A value of an edition's field, as its command's own field counts options. */
sicp_value sicp_value_from_edition(const sicp_dialect *dialect, const sicp_field *field, sicp_value value);
/* Turns a change into that of a layout. Fails if the layout lacks the property or the value. */
bool sicp_change_to_layout(const sicp_dialect *dialect, int layout, sicp_change *change, sicp_error *error);
