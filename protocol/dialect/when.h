/* Conditions on what a display has told about itself, as `when`, `since` and `like` give them. */
#pragma once

#include "protocol/wire/frame.h"

typedef enum {
    SICP_WHEN_GLOB,
    SICP_WHEN_NOT_GLOB,
    SICP_WHEN_FROM, /* a version */
    SICP_WHEN_BEFORE,
    SICP_WHEN_UNKNOWN,
    SICP_WHEN_BYTES, /* a byte pattern for the command's own report */
} sicp_when_kind;

typedef struct {
    sicp_when_kind kind;
    const char *pattern;
} sicp_when_test;

/* Holds if what the display has told for `property` passes any of the tests. */
typedef struct {
    const char *property; /* NULL for the command's own report */
    const sicp_when_test *tests;
    size_t test_count;
    bool starts_rule;
} sicp_when_condition;

/* Rules, one after another. It holds if all conditions of any rule do, or if it has none. */
typedef struct {
    const sicp_when_condition *conditions;
    size_t count;
} sicp_when;

/* The number in a text such as V2.03, or 0. Versions compare as decimals: 1.88, 2.03, 2.10. */
double sicp_version_in(const char *text);

bool sicp_condition_has(const sicp_when_condition *condition, sicp_when_kind kind);
bool sicp_condition_passes_text(const sicp_when_condition *condition, const char *text);
bool sicp_condition_passes_report(const sicp_when_condition *condition, const sicp_data *report);
