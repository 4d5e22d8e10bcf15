/* One page of a display's own timer, as JSON:
 *
 *   {"enabled":true,"on":"06:30","off":"22:00","source":"DisplayPort","days":["mon","fri"],"weekly":true,"tag":null}
 *
 * A write may name only some keys, and most keys are also plain properties, the parts. Other folders use value.h and
 * codec.h. */
#pragma once

#include "protocol/values/value.h"

enum {
    SICP_SCHEDULE_PARTS_MAX = 6
};

bool sicp_schedule_parse(const sicp_field *field, const sicp_sources *sources, const char *text, sicp_value *value,
                         sicp_error *error);
void sicp_schedule_format(const sicp_field *field, const sicp_sources *sources, const sicp_value *value,
                          char text[SICP_VALUE_TEXT_MAX]);

sicp_value sicp_schedule_get(const sicp_data *block, const sicp_field *field);
/* Changes the keys that the value names. */
void sicp_schedule_put(sicp_data *block, const sicp_field *field, const sicp_value *value);
/* True if what was read back holds all that the display had to keep of `wanted`. */
bool sicp_schedule_shows(const sicp_field *field, const sicp_value *wanted, const sicp_value *read);
/* True if the value names every key that the field has. */
bool sicp_schedule_is_whole(const sicp_field *field, const sicp_value *value);
/* Checks that a display with this report has a place for the value's tag. */
bool sicp_schedule_fits(const sicp_data *block, const sicp_field *field, const sicp_value *value, sicp_error *error);
/* Checks the rule between the source and the tag. */
bool sicp_schedule_check(const sicp_field *field, const uint8_t schedule[SICP_SCHEDULE_SIZE], sicp_error *error);

/* Makes a field for each key, named by the ending of its property: enabled, on and so on. Returns their count. */
size_t sicp_schedule_parts(const sicp_field *schedule, sicp_field parts[SICP_SCHEDULE_PARTS_MAX]);
/* Adds what goes with a part that was just put: days repeat weekly, and a source that needs a tag gets the first. */
void sicp_schedule_complete(sicp_data *block, const sicp_field *part, const sicp_value *value);
