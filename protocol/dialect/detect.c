#include "protocol/dialect/detect.h"

#include "protocol/values/codec.h"

#include <ctype.h>
#include <fnmatch.h>
#include <stdlib.h>
#include <string.h>

const sicp_frame sicp_probes[SICP_PROBE_COUNT] = {
    {.opcode = 0xAD},
    {.opcode = 0xA1, .data = {1, {0x00}}},
    {.opcode = 0xA1, .data = {1, {0x01}}},
    {.opcode = 0xA1, .data = {1, {0x02}}},
    {.opcode = 0xA2, .data = {1, {0x00}}},
    {.opcode = 0xA2, .data = {1, {0x01}}},
    {.opcode = 0x15},
    {.opcode = 0x33},
    {.opcode = 0x35},
    {.opcode = 0x45},
    {.opcode = 0x1D},
    {.opcode = 0x2F},
    {.opcode = 0x23},
    {.opcode = 0xA4},
    {.opcode = 0xB7},
};

int sicp_probe_find(const sicp_frame *get)
{
    for (int i = 0; i < SICP_PROBE_COUNT; i++) {
        if (sicp_probes[i].opcode == get->opcode && sicp_data_equal(&sicp_probes[i].data, &get->data))
            return i;
    }
    return -1;
}

sicp_probe_set sicp_detect_probes(const sicp_catalog *catalog, const sicp_framing *framing)
{
    sicp_probe_set set = 0;
    for (size_t d = 0; d < sicp_catalog_count(catalog); d++) {
        const sicp_dialect *dialect = sicp_catalog_at(catalog, d);
        for (size_t r = 0; r < dialect->rule_count && sicp_dialect_speaks(dialect, framing); r++) {
            for (size_t c = 0; c < dialect->rules[r].condition_count; c++)
                set |= 1U << dialect->rules[r].conditions[c].probe;
        }
    }
    return set;
}

bool sicp_pattern_is_valid(const char *pattern)
{
    for (; *(pattern += strspn(pattern, " ")) && strcmp(pattern, "*") != 0; pattern += 2) {
        if (strncmp(pattern, "??", 2) != 0 &&
            !(isxdigit((unsigned char)pattern[0]) && isxdigit((unsigned char)pattern[1])))
            return false;
    }
    return true;
}

static bool pattern_matches(const char *pattern, const sicp_data *data)
{
    size_t at = 0;
    for (; *(pattern += strspn(pattern, " ")); pattern += 2, at++) {
        if (*pattern == '*')
            return true;
        char pair[3] = {pattern[0], pattern[1]};
        if (at == data->length || (*pair != '?' && strtoul(pair, NULL, 16) != data->bytes[at]))
            return false;
    }
    return at == data->length;
}

static bool passes(const sicp_test *test, const sicp_field *field, const sicp_data *report)
{
    if (!report || test->kind == SICP_TEST_REFUSED)
        return !report && test->kind == SICP_TEST_REFUSED;
    if (!field)
        return test->kind == SICP_TEST_ANSWERED || pattern_matches(test->pattern, report) != test->negated;

    sicp_value value = sicp_block_get(report, field);
    if (test->kind == SICP_TEST_LABEL)
        return value.known && fnmatch(test->pattern, value.text, FNM_CASEFOLD) == 0;
    return test->kind == SICP_TEST_ANSWERED || value.known == (test->kind == SICP_TEST_IN_RANGE);
}

/* 0 if the rule does not hold. */
static size_t strength(const sicp_dialect *dialect, const sicp_rule *rule, const sicp_answers *answers)
{
    enum {
        LABEL = 1 << 13,
        USERS = 1 << 14
    };
    size_t result = rule->condition_count | (dialect->built_in ? 0 : USERS);
    for (size_t c = 0; c < rule->condition_count; c++) {
        const sicp_condition *condition = &rule->conditions[c];
        const sicp_field *field = condition->property ? sicp_dialect_field(dialect, condition->property) : NULL;
        const sicp_data *report =
            answers->answered >> condition->probe & 1 ? &answers->reports[condition->probe] : NULL;
        size_t t = 0;
        while (t < condition->test_count && !passes(&condition->tests[t], field, report))
            t++;
        if (t == condition->test_count)
            return 0;
        if (condition->tests[t].kind == SICP_TEST_LABEL)
            result |= LABEL;
    }
    return result;
}

const sicp_dialect *sicp_detect(const sicp_catalog *catalog, const sicp_framing *framing, const sicp_answers *answers)
{
    const sicp_dialect *generic = sicp_catalog_generic(catalog);
    const sicp_dialect *best = generic;
    size_t best_strength = 0;
    for (size_t d = 0; d < sicp_catalog_count(catalog); d++) {
        const sicp_dialect *dialect = sicp_catalog_at(catalog, d);
        for (size_t r = 0; r < dialect->rule_count && sicp_dialect_speaks(dialect, framing); r++) {
            size_t found = strength(dialect, &dialect->rules[r], answers);
            if (found > best_strength) {
                best = dialect;
                best_strength = found;
            } else if (found == best_strength && best != dialect) {
                best = generic;
            }
        }
    }
    return best;
}
