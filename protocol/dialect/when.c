#include "protocol/dialect/when.h"

#include "protocol/dialect/byte_pattern.h"
#include "support/text.h"

#include <fnmatch.h>
#include <string.h>

double sicp_version_in(const char *text)
{
    char number[SICP_DATA_MAX + 1] = {0};
    double version = 0;
    text += strcspn(text, "0123456789");
    size_t length = strspn(text, "0123456789");
    if (text[length] == '.' && text[length + 1] >= '0' && text[length + 1] <= '9')
        length += 1 + strspn(text + length + 1, "0123456789");
    memcpy(number, text, length < SICP_DATA_MAX ? length : SICP_DATA_MAX);
    return sicp_parse_decimal(number, &version) ? version : 0;
}

bool sicp_condition_has(const sicp_when_condition *condition, sicp_when_kind kind)
{
    for (size_t i = 0; i < condition->test_count; i++) {
        if (condition->tests[i].kind == kind)
            return true;
    }
    return false;
}

static bool passes(const sicp_when_test *test, const char *text)
{
    switch (test->kind) {
    case SICP_WHEN_GLOB:
    case SICP_WHEN_NOT_GLOB:
        return (fnmatch(test->pattern, text, FNM_CASEFOLD) == 0) == (test->kind == SICP_WHEN_GLOB);
    case SICP_WHEN_FROM:
    case SICP_WHEN_BEFORE:
        return (sicp_version_in(text) >= sicp_version_in(test->pattern)) == (test->kind == SICP_WHEN_FROM);
    default:
        return false;
    }
}

bool sicp_condition_passes_text(const sicp_when_condition *condition, const char *text)
{
    for (size_t i = 0; i < condition->test_count; i++) {
        if (passes(&condition->tests[i], text))
            return true;
    }
    return false;
}

bool sicp_condition_passes_report(const sicp_when_condition *condition, const sicp_data *report)
{
    for (size_t i = 0; i < condition->test_count; i++) {
        if (sicp_byte_pattern_matches(condition->tests[i].pattern, report))
            return true;
    }
    return false;
}
