/* A property as users see it, free of the wire: what discovery, `bridge/displays` and groups are built from. */
#pragma once

#include "protocol/values/state.h"

typedef struct {
    const sicp_field *field; /* for its name, type, label and unit */
    bool readable;           /* the display can be asked; a setting without a get still has a state once written */
    bool writable;
    int low, high, step;  /* of a number */
    const char **options; /* of a choice, an action, a list, a named number or a schedule's source */
    size_t option_count;
} sicp_exposed;

typedef struct {
    sicp_exposed *items;
    size_t count;
} sicp_exposure;

/* The properties on offer. The names belong to the dialect and to `sources`. */
sicp_exposure sicp_exposure_new(const sicp_state *state, const sicp_sources *sources);
void sicp_exposure_free(sicp_exposure *exposure);

const sicp_exposed *sicp_exposure_find(const sicp_exposure *exposure, const char *property);
/* Narrows `exposure` to the properties, ranges and options that `other` has too. */
void sicp_exposure_intersect(sicp_exposure *exposure, const sicp_exposure *other);
/* True if a plain value is within the range, or among the options. */
bool sicp_exposed_allows(const sicp_exposed *exposed, const char *text);
