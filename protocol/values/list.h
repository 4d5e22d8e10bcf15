/* Several of a field's options: a bit for each, or a byte for each in an order that matters. */
#pragma once

#include "protocol/values/value.h"

/* Reads "mon,tue", a JSON array, and for bits also a run such as "mon-fri". */
bool sicp_list_parse(const sicp_field *field, const sicp_sources *sources, const char *text, sicp_value *value,
                     sicp_error *error);
void sicp_list_format(const sicp_field *field, const sicp_sources *sources, const sicp_value *value,
                      char text[SICP_VALUE_TEXT_MAX]);
/* False if `name` is an option of the list, and not in its value. `likely` is the index to look at first. */
bool sicp_list_admits(const sicp_field *list, const sicp_value *value, const char *name, int likely);

/* Leaves out repetitions, and bytes that the dialect does not list. */
sicp_value sicp_list_get(const sicp_data *block, const sicp_field *field);
void sicp_list_put(sicp_data *block, const sicp_field *field, const sicp_value *value);
