/* How each property looks in Home Assistant: its name, its icon and its place on the device's page. */
#pragma once

#include "protocol/dialect/dialect.h"

typedef enum {
    DISCOVERY_MAIN,        /* among the controls or the sensors */
    DISCOVERY_MAIN_RARE,   /* likewise, but disabled until the user enables it */
    DISCOVERY_DETAIL,      /* under Configuration, or under Diagnostic if it is read-only */
    DISCOVERY_DETAIL_RARE, /* likewise, but disabled */
    DISCOVERY_EXTRA,       /* likewise, and left out of a large fleet */
    DISCOVERY_IDENTITY,    /* part of the device's own description, so no entity */
} discovery_place;

/* What a property means when it is an entity of one platform. A user's dialect may give it another type. */
typedef struct {
    const char *platform;
    const char *device_class; /* NULL for none; likewise the rest */
    const char *state_class;
    const char *unit;
    const char *mode;
} discovery_kind;

typedef struct {
    const char *property;
    const char *name;
    const char *icon; /* NULL where the device class brings one */
    discovery_place place;
    const discovery_kind *kind; /* may be NULL */
} discovery_presentation;

/* NULL for a property that is shown as its dialect describes it. */
const discovery_presentation *discovery_presentation_find(const char *property);
/* The same, and for a part of a schedule what all pages share. */
const discovery_presentation *discovery_presentation_of(const sicp_field *field);
/* The sensor that a setting has besides its control, under a name of its own; or NULL. */
const discovery_presentation *discovery_status_of(const char *property);

discovery_place discovery_place_of(const sicp_field *field);

/* The dialect's label, else the table's name, else the property in words: "Fan speed". For free(). */
char *discovery_name(const sicp_field *field);
