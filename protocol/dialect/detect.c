#include "protocol/dialect/detect.h"

#include "protocol/dialect/byte_pattern.h"
#include "protocol/values/codec.h"

#include <fnmatch.h>
#include <stdlib.h>
#include <string.h>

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

static bool passes(const sicp_test *test, const sicp_field *field, const sicp_data *report)
{
    if (!report || test->kind == SICP_TEST_REFUSED)
        return !report && test->kind == SICP_TEST_REFUSED;
    if (!field)
        return test->kind == SICP_TEST_ANSWERED || sicp_byte_pattern_matches(test->pattern, report) != test->negated;

    sicp_value value = sicp_block_get(report, field);
    if (test->kind == SICP_TEST_LABEL)
        return value.known && fnmatch(test->pattern, value.text, FNM_CASEFOLD) == 0;
    return test->kind == SICP_TEST_ANSWERED || value.known == (test->kind == SICP_TEST_IN_RANGE);
}

/* How a rule stands after some probes. */
typedef struct {
    size_t strength;     /* 0 if it cannot hold; while it is open, the most that it can reach */
    sicp_probe_set open; /* the probes that it still waits for */
} standing;

static standing judge_rule(const sicp_dialect *dialect, const sicp_rule *rule, const sicp_answers *answers,
                           sicp_probe_set asked)
{
    enum {
        LABEL = 1 << 13,
        USERS = 1 << 14
    };
    standing result = {.strength = rule->condition_count | (dialect->built_in ? 0 : USERS)};
    for (size_t c = 0; c < rule->condition_count; c++) {
        const sicp_condition *condition = &rule->conditions[c];
        sicp_probe_set probe = 1U << condition->probe;
        if (!(asked & probe)) {
            result.open |= probe;
            for (size_t t = 0; t < condition->test_count; t++)
                result.strength |= condition->tests[t].kind == SICP_TEST_LABEL ? LABEL : 0;
            continue;
        }
        const sicp_field *field = condition->property ? sicp_dialect_field(dialect, condition->property) : NULL;
        const sicp_data *report = answers->answered & probe ? &answers->reports[condition->probe] : NULL;
        size_t t = 0;
        while (t < condition->test_count && !passes(&condition->tests[t], field, report))
            t++;
        if (t == condition->test_count)
            return (standing){0};
        if (condition->tests[t].kind == SICP_TEST_LABEL)
            result.strength |= LABEL;
    }
    return result;
}

/* One look at a display, in which only the probes in `asked` count. */
typedef struct {
    const sicp_catalog *catalog;
    const sicp_framing *framing;
    const sicp_answers *answers;
    sicp_probe_set asked;
} evidence;

/* The owner of the strongest rule that is known to hold. `dialect` is NULL if there is none, or two tie. */
typedef struct {
    const sicp_dialect *dialect;
    size_t strength;
    int rule;
} leader;

static leader find_leader(const evidence *seen)
{
    leader best = {0};
    for (size_t d = 0; d < sicp_catalog_count(seen->catalog); d++) {
        const sicp_dialect *dialect = sicp_catalog_at(seen->catalog, d);
        for (size_t r = 0; r < dialect->rule_count && sicp_dialect_speaks(dialect, seen->framing); r++) {
            standing rule = judge_rule(dialect, &dialect->rules[r], seen->answers, seen->asked);
            if (!rule.open && rule.strength > best.strength)
                best = (leader){dialect, rule.strength, (int)r};
            else if (!rule.open && rule.strength == best.strength && best.dialect != dialect)
                best.dialect = NULL;
        }
    }
    return best;
}

static bool can_unseat(leader best, const sicp_dialect *dialect, standing rule)
{
    return rule.open && dialect != best.dialect &&
           (rule.strength > best.strength || (rule.strength == best.strength && best.dialect));
}

/* Returns -1 if no open rule can unseat the leader. The strongest of those that can must be settled in any case, so
 * this takes one of its probes: the one that most of them wait for. A probe that is a set elsewhere comes last, so
 * that a stranger has failed the rule before it is sent one. */
static int choose_probe(const evidence *seen, leader best)
{
    standing strongest = {0};
    int waiting[SICP_PROBE_COUNT] = {0};
    for (size_t d = 0; d < sicp_catalog_count(seen->catalog); d++) {
        const sicp_dialect *dialect = sicp_catalog_at(seen->catalog, d);
        for (size_t r = 0; r < dialect->rule_count && sicp_dialect_speaks(dialect, seen->framing); r++) {
            standing rule = judge_rule(dialect, &dialect->rules[r], seen->answers, seen->asked);
            if (!can_unseat(best, dialect, rule))
                continue;
            if (rule.strength > strongest.strength)
                strongest = rule;
            for (int probe = 0; probe < SICP_PROBE_COUNT; probe++)
                waiting[probe] += (int)(rule.open >> probe & 1);
        }
    }
    int chosen = -1;
    for (int probe = 0; probe < SICP_PROBE_COUNT; probe++) {
        if (sicp_probe_is_a_set_elsewhere(probe))
            waiting[probe] = 0;
        if (strongest.open >> probe & 1 && (chosen < 0 || waiting[probe] > waiting[chosen]))
            chosen = probe;
    }
    return chosen;
}

/* Forgets one refusal after another, and keeps those without which the outcome would be open again. */
static sicp_probe_set find_deciding_refusals(evidence seen)
{
    for (int probe = 0; probe < SICP_PROBE_COUNT; probe++) {
        evidence without = seen;
        without.asked &= ~(1U << probe) | seen.answers->answered;
        if (without.asked != seen.asked && choose_probe(&without, find_leader(&without)) < 0)
            seen = without;
    }
    return seen.asked & ~seen.answers->answered;
}

const sicp_dialect *sicp_detect(const sicp_catalog *catalog, const sicp_framing *framing, const sicp_answers *answers)
{
    leader best = find_leader(&(evidence){catalog, framing, answers, ~(sicp_probe_set)0});
    return best.dialect ? best.dialect : sicp_catalog_generic(catalog);
}

sicp_verdict sicp_detect_step(const sicp_catalog *catalog, const sicp_framing *framing, const sicp_answers *answers)
{
    evidence seen = {catalog, framing, answers, answers->answered | answers->refused};
    leader best = find_leader(&seen);
    sicp_verdict verdict = {.rule = best.dialect ? best.rule : -1, .next_probe = choose_probe(&seen, best)};
    if (verdict.next_probe < 0) {
        verdict.dialect = best.dialect ? best.dialect : sicp_catalog_generic(catalog);
        verdict.deciding_refusals = find_deciding_refusals(seen);
    }
    return verdict;
}

static void describe_test(sicp_text *text, const sicp_test *test)
{
    static const char *const words[] = {
        [SICP_TEST_ANSWERED] = "answered",
        [SICP_TEST_REFUSED] = "refused",
        [SICP_TEST_IN_RANGE] = "in range",
        [SICP_TEST_OUT_OF_RANGE] = "out of range",
    };
    if (test->kind == SICP_TEST_BYTES || test->kind == SICP_TEST_LABEL)
        sicp_text_add(text, "%s\"%s\"", test->negated ? "not " : "", test->pattern);
    else
        sicp_text_add(text, "%s", words[test->kind]);
}

char *sicp_rule_describe(const sicp_dialect *dialect, int rule)
{
    sicp_text text = {0};
    for (size_t c = 0; c < dialect->rules[rule].condition_count; c++) {
        const sicp_condition *condition = &dialect->rules[rule].conditions[c];
        const sicp_frame *get = &sicp_probes[condition->probe];
        sicp_text_join(&text, ", ", condition->property ? condition->property : "");
        if (!condition->property) {
            sicp_text_add(&text, "%02X%s", get->opcode, get->data.length ? " " : "");
            sicp_text_add_hex(&text, get->data.bytes, get->data.length);
        }
        for (size_t t = 0; t < condition->test_count; t++) {
            sicp_text_add(&text, "%s", t ? " or " : ": ");
            describe_test(&text, &condition->tests[t]);
        }
    }
    return sicp_text_take(&text);
}
