/* A display family as its file describes it: how it is recognised, its commands and their fields.
 * docs/dialects.md gives the file format. A dialect never changes once it is loaded, so threads may share it. */
#pragma once

#include "protocol/dialect/command_set.h"
#include "protocol/dialect/when.h"
#include "protocol/wire/frame.h"
#include "support/document.h"

enum {
    SICP_FIELDS_MAX = 512, /* with those of editions */
    SICP_EDITIONS_MAX = 8, /* of one command */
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
    const char *alias; /* another name that a write may use, or NULL */
    sicp_code set;     /* empty for a value that is shown, but never written */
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
    SICP_TYPE_TIME,
    SICP_TYPE_DATE,
    SICP_TYPE_COLOR,
    SICP_TYPE_LIST,         /* several of its options */
    SICP_TYPE_NAMED_NUMBER, /* a number, or one of its options */
} sicp_type;

/* How a field's value is found, where that is not the plain way of its type. */
typedef enum {
    SICP_FORM_PLAIN,
    SICP_FORM_WALL_COLUMNS, /* share a byte: (rows - 1) x the most columns + columns */
    SICP_FORM_WALL_ROWS,
    SICP_FORM_MAC,  /* six bytes or twelve hex digits, shown as 02:00:00:aa:bb:01 */
    SICP_FORM_IPV4, /* four bytes or twelve decimal digits, shown as 192.0.2.10 */
    /* These have no bytes of their own. The loader adds them. */
    SICP_FORM_MUTE, /* volume 0, where the dialect or the display has no mute */
    SICP_FORM_VOLUME_UP,
    SICP_FORM_VOLUME_DOWN,
    SICP_FORM_RESPONDING,
    SICP_FORM_STAGE,         /* the property `state`; its options are those of sicp_stage */
    SICP_FORM_SCHEDULE_PART, /* one key of a schedule, read and written in that schedule's bytes */
    SICP_FORM_SET_CLOCK,     /* writes the gateway's time to `clock` and `date` */
} sicp_form;

/* What one byte of a date holds. */
typedef enum {
    SICP_DATE_DAY,
    SICP_DATE_MONTH,
    SICP_DATE_YEAR, /* within its century */
    SICP_DATE_CENTURY,
    SICP_DATE_PARTS,
} sicp_date_part;

/* One property of a display, and where it lies in its command. */
typedef struct {
    const char *property;
    const char *label; /* NULL unless the file gives one; likewise the next two */
    const char *unit;
    const char *example; /* the simulator's first value */
    sicp_type type;
    sicp_form form;
    int command; /* whose get reads it, and whose block holds it */
    int layout;  /* the command that lays it out: the same, or an edition of it */
    bool readable;
    bool writable;
    bool optional;     /* some displays end the report before it, and then must not be sent it */
    bool rare;         /* few people need it */
    bool clearable;    /* a write can take its value away */
    bool ordered;      /* of a list: a byte for each item, in an order that matters; else a bit for each */
    bool counted;      /* of an ordered list: its first byte says how many follow */
    bool low_first;    /* of a number's bytes */
    bool in_digits;    /* of an address: the simulator sends characters rather than bytes */
    bool keep_applies; /* `keep` is a value like any other to the display */
    uint8_t report_at, report_size;
    uint8_t set_at, set_size;
    uint8_t spare;                       /* how many of its last bytes a display may leave out */
    uint8_t mask;                        /* the bits of a one-byte field */
    uint8_t date_parts[SICP_DATE_PARTS]; /* a sicp_date_part for each byte of a date */
    sicp_code keep;                      /* sent in place of a field that is not being written */
    sicp_code absent;                    /* reported by a display that lacks the property */
    int low, high, step; /* `high` is also a schedule's highest tag, and the usual length of a list's set */
    int first_raw;       /* what stands for `low` on the wire */
    int wall_stride;
    int page;                        /* from 1, in a command with pages */
    const char *supplied_by;         /* the list property in which the display tells which options it has, or NULL */
    const sicp_when_condition *like; /* a text that fails this belongs to another property; or NULL */
    const sicp_option *options;
    size_t option_count;
} sicp_field;

typedef enum {
    SICP_POLL_CORE,
    SICP_POLL_SETTINGS,
    SICP_POLL_ONCE,
    SICP_POLL_RARE,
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
    int settle_ms;          /* how long a write may take to show in the report */
    const char *changes;    /* the property that an action changes, or NULL */
    const char *ordered[4]; /* properties whose values must not fall from one to the next; ends with NULL */
    const char *hint;       /* a likely reason for a write that fails, or NULL */
    sicp_when when;         /* the displays that have the command; of an edition, those that take it */
    int first_field, field_count;
    int first_edition, edition_count; /* other layouts of its data, as indexes into the dialect's commands */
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

/* A pair of texts from a dialect file. */
typedef struct {
    const char *key;
    const char *text;
} sicp_note;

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
    const sicp_note *assumed; /* a property, and what counts as its value where a display does not tell */
    size_t assumed_count;
    const sicp_note *left_out; /* opcodes in hex, and why they are never sent */
    size_t left_out_count;
    /* Editions and their fields lie beyond the counts, so a loop meets each command and each property once. */
    const sicp_command *commands;
    int command_count;
    const sicp_field *fields;
    int field_count;
    sicp_command_set deciding;        /* their reports tell which other commands, editions and options a display has */
    const sicp_field *power;          /* every dialect has it */
    const sicp_field *mute_by_volume; /* for displays that lack the dialect's own mute, or NULL */
} sicp_dialect;

/* Names compare by sicp_same_name. These return NULL, or -1, if there is no such thing. */
const sicp_field *sicp_dialect_field(const sicp_dialect *dialect, const char *property);
/* The field among those of one command or edition. */
const sicp_field *sicp_layout_field(const sicp_dialect *dialect, int layout, const char *property);
int sicp_field_option(const sicp_field *field, const char *name);

/* Like sicp_dialect_field, with a message that lists the dialect's properties. */
const sicp_field *sicp_dialect_require_field(const sicp_dialect *dialect, const char *property, sicp_error *error);

bool sicp_dialect_speaks(const sicp_dialect *dialect, const sicp_framing *framing);
/* The commands that have a get and are polled at this rate. */
sicp_command_set sicp_dialect_polled(const sicp_dialect *dialect, sicp_poll poll);
/* The commands to read for a property: its own, and those that tell whether and how a display has it. */
sicp_command_set sicp_dialect_commands_for(const sicp_dialect *dialect, const char *property);
/* The command of the dialect's own mute, if a mute by volume stands in where a display lacks it; else -1. */
int sicp_dialect_replaceable_mute(const sicp_dialect *dialect);
/* Works out what the loader keeps in `deciding`. */
sicp_command_set sicp_dialect_find_deciding(const sicp_dialect *dialect);
/* True for a field that the loader added, which has no bytes of its own. */
bool sicp_field_is_derived(const sicp_field *field);
/* True for a field that lies in its command's bytes: one of the file's, or a part of a schedule. */
bool sicp_field_has_bytes(const sicp_field *field);
/* False for a part of a schedule. It can be named, but lists of properties leave it out: its schedule says the same. */
bool sicp_field_is_listed(const sicp_field *field);
/* True for what describes the one display and does not change: a text, or the list of what it has. */
bool sicp_field_is_label(const sicp_field *field);
/* "number", "switch", "choice", "text", "schedule", "action", "time", "date", "color", "list" or "named_number". */
const char *sicp_type_name(sicp_type type);
