/* Times of day and dates, as text and as bytes. A time is minutes since midnight, and a date reads like 20210410. */
#pragma once

#include "protocol/values/value.h"

/* Reads 6:30, 06:30 or 06:30:00. Other seconds are dropped if `any_seconds`, and else refused. */
bool sicp_time_parse(const char *text, bool any_seconds, int *minutes);
/* An hour and a minute. Hour 24 or minute 60 means that no time is set. */
sicp_value sicp_time_get(const uint8_t *bytes);
void sicp_time_put(const sicp_value *value, uint8_t *bytes);

/* Reads 2021-04-10, if the field's bytes can hold it. */
bool sicp_date_parse(const sicp_field *field, const char *text, int *date);
sicp_value sicp_date_get(const sicp_field *field, const uint8_t *bytes);
void sicp_date_put(const sicp_field *field, int date, uint8_t *bytes);
