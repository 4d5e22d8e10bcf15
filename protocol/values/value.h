/* A property's value, and its text: read as people and flows send it, written in one way. */
#pragma once

#include "protocol/dialect/dialect.h"

enum {
    SICP_VALUE_TEXT_MAX = 255, /* with its NUL; Home Assistant takes no longer state */
    SICP_SOURCES_MAX = 64,
};

typedef struct {
    bool known;
    bool toggle; /* of a switch that is being set: the opposite of what it is */
    int number;  /* a number, or the index of an option; a switch is 0 or 1 */
    char text[SICP_DATA_MAX + 1];
    uint8_t schedule[SICP_SCHEDULE_SIZE]; /* laid out as in a report */
    uint8_t given[SICP_SCHEDULE_SIZE];    /* the bits of `schedule` that a write names */
} sicp_value;

/* A display's `sources:`. With count 0, or a NULL pointer to it, every source is offered under its own name. */
typedef struct {
    struct sicp_source {
        const char *source; /* the dialect's name for it */
        const char *name;
    } * items;
    size_t count;
} sicp_sources;

/* The name under which an option is offered, or NULL if `sources` leaves it out. */
const char *sicp_option_name(const sicp_field *field, const sicp_sources *sources, int index);
/* Fills `names`, which holds SICP_OPTIONS_MAX, with the options on offer, and returns their count. */
size_t sicp_option_names(const sicp_field *field, const sicp_sources *sources, const char **names);
/* The index of the option on offer that `typed` names; else -1, and a message that lists them. */
int sicp_option_parse(const sicp_field *field, const sicp_sources *sources, const char *typed, sicp_error *error);

/* The message of a refusal says what is allowed. A value out of range is refused, never clamped. */
bool sicp_value_parse(const sicp_field *field, const sicp_sources *sources, const char *text, sicp_value *value,
                      sicp_error *error);
/* Reads a switch of any field; false if `text` is none. */
bool sicp_value_parse_switch(const char *text, sicp_value *value);

/* Writes the plain value, such as ON, HDMI 1, 30 or a schedule's JSON. If it is unknown or not on offer, writes
 * "None" and returns false. */
bool sicp_value_format(const sicp_field *field, const sicp_sources *sources, const sicp_value *value,
                       char text[SICP_VALUE_TEXT_MAX]);
