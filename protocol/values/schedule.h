/* One page of a display's own timer, as JSON:
 *
 *   {"enabled":true,"on":"06:30","off":"22:00","source":"DisplayPort","days":["mon","fri"],"weekly":true,"tag":null}
 *
 * A write may name only some keys. Other folders use value.h and codec.h. */
#pragma once

#include "protocol/values/value.h"

bool sicp_schedule_parse(const sicp_field *field, const sicp_sources *sources, const char *text, sicp_value *value,
                         sicp_error *error);
void sicp_schedule_format(const sicp_field *field, const sicp_sources *sources, const sicp_value *value,
                          char text[SICP_VALUE_TEXT_MAX]);

/* True if the JSON can say what these bytes of a report say. */
bool sicp_schedule_is_valid(const sicp_field *field, const uint8_t schedule[SICP_SCHEDULE_SIZE]);
/* Checks the rule between the source and the tag. */
bool sicp_schedule_check(const sicp_field *field, const uint8_t schedule[SICP_SCHEDULE_SIZE], sicp_error *error);
/* Clears the bits of `given` that the display need not keep, so that they do not count when reading back. */
void sicp_schedule_ignore_unused(const sicp_field *field, sicp_value *value);
