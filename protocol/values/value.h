/* A property's value, and its text: read as people and flows send it, written in one way. */
#pragma once

#include "protocol/values/options.h"

enum {
    SICP_VALUE_TEXT_MAX = 255, /* with its NUL; Home Assistant takes no longer state */
};

typedef struct {
    bool known;
    bool toggle;  /* of a switch that is being set: the opposite of what it is */
    bool cleared; /* there is no value, and rightly so: a time that is not set, an empty list. Known only in a write. */
    bool named;   /* of a named number: `number` is the index of a name */
    /* A number; the index of an option; 0 or 1 for a switch; minutes since midnight; a date as 20210410; a color as
     * 0xRRGGBB; the length of a list. */
    int number;
    uint8_t items[SICP_DATA_MAX]; /* of a list: indexes of options */
    char text[SICP_DATA_MAX + 1];
    uint8_t schedule[SICP_SCHEDULE_SIZE]; /* laid out as in a report */
    uint8_t given[SICP_SCHEDULE_SIZE];    /* the bits of `schedule` that a write names */
} sicp_value;

/* The message of a refusal says what is allowed. A value out of range is refused, never clamped. */
bool sicp_value_parse(const sicp_field *field, const sicp_sources *sources, const char *text, sicp_value *value,
                      sicp_error *error);
/* Reads a switch of any field; false if `text` is none. */
bool sicp_value_parse_switch(const char *text, sicp_value *value);

bool sicp_value_equal(const sicp_value *a, const sicp_value *b);

/* True if a plain value stands in JSON as it is, as a number or an object, and not as a string. */
bool sicp_value_text_is_json(sicp_type type, const char *text);

/* Writes the plain value, such as ON, HDMI 1, 30 or a schedule's JSON. If it is unknown or not on offer, writes
 * "None" and returns false. */
bool sicp_value_format(const sicp_field *field, const sicp_sources *sources, const sicp_value *value,
                       char text[SICP_VALUE_TEXT_MAX]);
