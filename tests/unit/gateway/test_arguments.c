#include "gateway/cli/arguments.h"

#include <setjmp.h>
#include <stddef.h>
#include <string.h>

#include <cmocka.h>

typedef struct {
    char line[128];
    char *argv[16];
    config_flags flags;
    bool json;
    int faults;
    cli_operands operands;
    int status;
} outcome;

static bool count_fault(void *context, const char *value, sicp_error *error)
{
    ++*(int *)context;
    return strcmp(value, "wrong") != 0 || sicp_fail(error, "no such fault");
}

static bool parse(const char *line, outcome *got)
{
    *got = (outcome){0};
    const cli_option options[] = {
        {.name = "json", .letter = 'j', .help = "", .flag = &got->json},
        {.name = "fault", .placeholder = "NAME", .help = "", .take = count_fault, .context = &got->faults},
    };
    const cli_syntax syntax = {"try", "", NULL, options, SICP_COUNT(options), &got->flags, CLI_FILE};
    int argc = 0;
    for (char *rest = memcpy(got->line, line, strlen(line)); rest;)
        got->argv[argc++] = strsep(&rest, " ");
    return cli_parse(&syntax, argc, got->argv, &got->operands, &got->status);
}

static void test_flags_and_operands_mix_in_any_order(void **state)
{
    (void)state;
    outcome got;
    assert_true(parse("try one -jc file two --broker=b --fault x --fault y three", &got));
    assert_true(got.json);
    assert_string_equal(got.flags.file, "file");
    assert_string_equal(got.flags.broker, "b");
    assert_int_equal(got.faults, 2);
    assert_int_equal(got.operands.count, 3);
    assert_string_equal(got.operands.items[0], "one");
    assert_string_equal(got.operands.items[2], "three");
}

static void test_negative_numbers_and_what_follows_two_dashes_are_operands(void **state)
{
    (void)state;
    static const char *const expected[] = {"-8", "treble=-8", "-", "--json", "--"};
    outcome got;
    assert_true(parse("try -8 treble=-8 - -- --json --", &got));
    assert_false(got.json);
    assert_int_equal(got.operands.count, SICP_COUNT(expected));
    for (size_t i = 0; i < SICP_COUNT(expected); i++)
        assert_string_equal(got.operands.items[i], expected[i]);
}

static void test_a_wrong_flag_is_bad_usage(void **state)
{
    (void)state;
    static const char *const lines[] = {"try -xj", "try --id 1", "try --json=1", "try a -c", "try --fault wrong"};
    for (size_t i = 0; i < SICP_COUNT(lines); i++) {
        outcome got;
        assert_false(parse(lines[i], &got));
        assert_int_equal(got.status, 2);
        assert_false(got.json);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(test_flags_and_operands_mix_in_any_order),
        cmocka_unit_test(test_negative_numbers_and_what_follows_two_dashes_are_operands),
        cmocka_unit_test(test_a_wrong_flag_is_bad_usage),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
