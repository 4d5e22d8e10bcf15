/* The names under which a field's options are offered, which a display's `sources:` may narrow and change. */
#pragma once

#include "protocol/dialect/dialect.h"

enum {
    SICP_SOURCES_MAX = 64
};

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
/* The same without a message. */
int sicp_option_find(const sicp_field *field, const sicp_sources *sources, const char *typed);

/* True for `source`, and for any other field whose options are the display's sources. */
bool sicp_field_names_sources(const sicp_field *field);
bool sicp_sources_have(const sicp_sources *sources, const char *source);
