/* A display family as its file describes it: how it is recognised, its commands and their fields.
 * docs/dialects.md gives the file format. A dialect never changes once it is loaded, so threads may share it. */
#pragma once

#include "protocol/dialect/command_set.h"
#include "protocol/wire/frame.h"
#include "support/document.h"

enum {
    SICP_FIELDS_MAX = 128,
    SICP_OPTIONS_MAX = 256,
    SICP_CODE_MAX = 4,
    SICP_NAME_MAX = 48, /* of a property or an option, with its NUL */
    SICP_SCHEDULE_SIZE = 8,
};

/* The few bytes that stand for an option. Length 0 means that there are none. */
typedef struct {
    uint8_t length;
    uint8_t bytes[SICP_CODE_MAX];
} sicp_code;

typedef struct {
    const char *name;
    sicp_code set;
    sicp_code report;
    bool needs_tag; /* a schedule's source that must come with a playlist or URL number */
} sicp_option;

typedef enum {
    SICP_TYPE_NUMBER,
    SICP_TYPE_SWITCH, /* its options are OFF and ON, in that order */
    SICP_TYPE_CHOICE,
    SICP_TYPE_TEXT,
    SICP_TYPE_SCHEDULE, /* its options are the sources */
    SICP_TYPE_ACTION,   /* has no state; may take one of its options */
} sicp_type;

/* How a field's value is found, where that is not the plain way of its type. */
typedef enum {
    SICP_FORM_PLAIN,
    SICP_FORM_WALL_COLUMNS, /* share a byte: (rows - 1) x the most columns + columns */
    SICP_FORM_WALL_ROWS,
    SICP_FORM_MAC, /* six bytes or twelve hex digits, shown as 02:00:00:aa:bb:01 */
    /* These have no bytes of their own. The loader adds them. */
    SICP_FORM_MUTE, /* volume 0, where the dialect has no mute */
    SICP_FORM_VOLUME_UP,
    SICP_FORM_VOLUME_DOWN,
    SICP_FORM_RESPONDING,
    SICP_FORM_STAGE, /* the property `state`; its options are those of sicp_stage */
} sicp_form;

/* One property of a display, and where it lies in its command. */
typedef struct {
    const char *property;
    const char *label; /* NULL unless the file gives one; likewise the next two */
    const char *unit;
    const char *example; /* the simulator's first value */
    sicp_type type;
    sicp_form form;
    int command;
    bool readable;
    bool writable;
    bool optional; /* some displays end the report before it, and then must not be sent it */
    uint8_t report_at, report_size;
    uint8_t set_at, set_size;
    uint8_t mask;   /* the bits of a one-byte field */
    sicp_code keep; /* sent in place of a field that is not being written */
    int low, high, step;
    int first_raw; /* what stands for `low` on the wire */
    int wall_stride;
    int page; /* of a schedule */
    const sicp_option *options;
    size_t option_count;
} sicp_field;

typedef enum {
    SICP_POLL_CORE,
    SICP_POLL_SETTINGS,
    SICP_POLL_ONCE,
} sicp_poll;

typedef struct {
    const char *name;
    bool has_get, has_set;
    sicp_frame get;     /* without an id */
    sicp_frame set;     /* without an id; its data holds the constant bytes, and zeros for the fields */
    sicp_data report;   /* likewise, for a report; up to where a text starts */
    uint8_t report_min; /* a shorter report is no answer */
    /* For each byte of a set: 0, or the place from 1 of the report's byte that goes back there unchanged. */
    uint8_t carried[SICP_DATA_MAX];
    bool mirrored; /* a set is laid out like a report */
    sicp_poll poll;
    int settle_ms;             /* how long a write may take to show in the report */
    const char *changes;       /* the property that an action changes, or NULL */
    const char *ordered[4];    /* properties whose values must not fall from one to the next; ends with NULL */
    const char *since_label;   /* the command exists only where this text property is a version… */
    const char *since_version; /* …at least this high */
    int first_field, field_count;
} sicp_command;

typedef enum {
    SICP_TEST_ANSWERED,
    SICP_TEST_REFUSED, /* or not answered */
    SICP_TEST_BYTES,   /* `pattern` is hex in which ?? is any byte and a closing * any more */
    SICP_TEST_LABEL,   /* `pattern` is a glob for the text of `property` */
    SICP_TEST_IN_RANGE,
    SICP_TEST_OUT_OF_RANGE,
} sicp_test_kind;

typedef struct {
    sicp_test_kind kind;
    const char *pattern;
    bool negated; /* of a pattern: the get is answered, and the answer does not fit */
} sicp_test;

/* Holds if the answer to a harmless get passes any of the tests. */
typedef struct {
    int probe; /* index into sicp_probes */
    const char *property;
    const sicp_test *tests;
    size_t test_count;
} sicp_condition;

/* Holds if all of its conditions do. */
typedef struct {
    const sicp_condition *conditions;
    size_t condition_count;
} sicp_rule;

typedef struct {
    const char *name;
    const char *description; /* "" if the file gives none; likewise the next two */
    const char *maker;
    const char *basis; /* what the file rests on: a manual, captures or other projects' code */
    const char *file_text;
    size_t file_length;
    bool built_in;
    bool broadcast; /* id 0 addresses every display */
    const sicp_framing *framings[SICP_FRAMING_COUNT];
    size_t framing_count;
    const sicp_rule *rules;
    size_t rule_count;
    const sicp_command *commands;
    int command_count;
    const sicp_field *fields;
    int field_count;
    const sicp_field *power; /* every dialect has it */
} sicp_dialect;

/* Names compare by sicp_same_name. These return NULL, or -1, if there is no such thing. */
const sicp_field *sicp_dialect_field(const sicp_dialect *dialect, const char *property);
int sicp_field_option(const sicp_field *field, const char *name);

/* Like sicp_dialect_field, with a message that lists the dialect's properties. */
const sicp_field *sicp_dialect_require_field(const sicp_dialect *dialect, const char *property, sicp_error *error);

bool sicp_dialect_speaks(const sicp_dialect *dialect, const sicp_framing *framing);
/* The commands that have a get and are polled at this rate. */
sicp_command_set sicp_dialect_polled(const sicp_dialect *dialect, sicp_poll poll);
/* True for a field that the loader added, which has no bytes of its own. */
bool sicp_field_is_derived(const sicp_field *field);
/* "number", "switch", "choice", "text", "schedule" or "action". */
const char *sicp_type_name(sicp_type type);
