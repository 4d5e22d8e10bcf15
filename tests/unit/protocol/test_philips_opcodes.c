/* Accounts for every opcode of SICP 2.10, and makes the table of docs/philips-commands.md from the dialect. */
#include "displays.h"

#include <stdio.h>
#include <stdlib.h>

/* The specification's command summary, and 86 to 89, 8C, 8D and AB, which only its chapters have. */
static const char specified[] =
    "0F 11 12 15 16 17 18 19 1A 1B 1C 1D 1E 1F 20 22 23 24 25 26 27 28 29 2A 2B 2C 2D 2E 2F 30 31 32 33 34 35 36 "
    "37 38 39 3A 3B 3C 3D 3E 3F 40 41 42 43 44 45 46 47 48 49 4A 4B 4C 4D 4E 4F 50 51 52 53 54 55 56 57 58 59 5A "
    "5B 5C 5D 5E 5F 60 61 62 63 64 65 66 67 68 69 6A 6B 6C 6D 6E 6F 70 71 72 73 74 75 76 77 78 79 7A 7B 7C 7D 81 "
    "82 84 85 86 87 88 89 8A 8B 8C 8D 8E 8F 91 92 93 94 95 96 9A 9B 9C 9D 9E 9F A1 A2 A3 A4 A5 A6 A7 A8 AB AC AD "
    "AE AF B1 B2 B3 B4 B6 B7 B8 B9 BA BB BC BD BE BF C0 C1 C2 C3 D0 D1 D2 D3 DD DE F1 F2 F3 F4 FB FC FD FE";
static const char table_start[] = "| Get | Set | Properties | From SICP | Read |\n";

static bool sends(const sicp_dialect *dialect, int opcode)
{
    for (const sicp_command *command = dialect->commands; command < dialect->commands + dialect->command_count;
         command++) {
        if ((command->has_get && command->get.opcode == opcode) || (command->has_set && command->set.opcode == opcode))
            return true;
    }
    return false;
}

static bool is_among(const char *hex, int opcode)
{
    char digits[3];
    snprintf(digits, sizeof digits, "%02X", (uint8_t)opcode);
    return strstr(hex, digits) != NULL;
}

static bool leaves_out(const sicp_dialect *dialect, int opcode)
{
    for (size_t i = 0; i < dialect->left_out_count; i++) {
        if (is_among(dialect->left_out[i].key, opcode))
            return true;
    }
    return false;
}

TEST(test_each_opcode_is_offered_or_left_out_with_a_reason_and_no_other_is_sent)
{
    const sicp_dialect *philips = built_in("philips");
    int count = 0;
    for (int opcode = 0; opcode <= UINT8_MAX; opcode++) {
        count += is_among(specified, opcode);
        if (sends(philips, opcode) + leaves_out(philips, opcode) != is_among(specified, opcode))
            fail_msg("opcode %02X is not accounted for, or not in the specification", opcode);
    }
    assert_int_equal(count, 178);
}

TEST(test_nothing_that_erases_locks_out_cuts_off_or_overheats_is_sent)
{
    const sicp_dialect *philips = built_in("philips");
    sicp_data harmful = data_of("56 2E 20 81 69 5C C0 60 73 94 9B BF");
    for (size_t i = 0; i < harmful.length; i++)
        assert_false(sends(philips, harmful.bytes[i]));
    sicp_state *display = display_with(philips, "sicp_version=2.10");
    assert_contains(display_set_bytes(display, "fan=off", NULL), "fan is never set to off");
    assert_string_equal(display_reports(display, "fan", "00"), "off");
}

static void add_row(sicp_text *table, const sicp_dialect *dialect, const sicp_command *command)
{
    static const char *const polls[] = {[SICP_POLL_CORE] = "core",
                                        [SICP_POLL_SETTINGS] = "settings",
                                        [SICP_POLL_ONCE] = "once",
                                        [SICP_POLL_RARE] = "rare"};
    const sicp_field *fields = &dialect->fields[command->first_field];
    sicp_text_add(table, "|");
    if (command->has_get)
        sicp_text_add(table, " %02X", command->get.opcode);
    if (command->get.data.length && !fields->page)
        sicp_text_add(table, " %s", hex_of(command->get.data.bytes, command->get.data.length));
    sicp_text_add(table, " |");
    if (command->has_set)
        sicp_text_add(table, " %02X", command->set.opcode);
    for (int i = 0; i < command->field_count; i++)
        sicp_text_add(table, "%s `%s`", i ? "," : " |", fields[i].property);
    sicp_text_add(table, "%s | %s | %s |\n", fields->page ? ", and likewise for the other numbers" : "",
                  command->when.count ? command->when.conditions->tests->pattern : "",
                  command->has_get ? polls[command->poll] : "");
}

static void add_tables(sicp_text *page, const sicp_dialect *dialect)
{
    sicp_text_add(page, "%s| --- | --- | --- | --- | --- |\n", table_start);
    for (int opcode = 0; opcode <= UINT8_MAX; opcode++) {
        for (const sicp_command *command = dialect->commands; command < dialect->commands + dialect->command_count;
             command++) {
            if ((command->has_get ? command->get : command->set).opcode == opcode &&
                dialect->fields[command->first_field].page <= 1)
                add_row(page, dialect, command);
        }
    }
    sicp_text_add(page, "\n| Never sent | Why |\n| --- | --- |\n");
    for (size_t i = 0; i < dialect->left_out_count; i++)
        sicp_text_add(page, "| %s | %s |\n", dialect->left_out[i].key, dialect->left_out[i].text);
}

TEST(test_the_page_s_tables_are_those_of_the_dialect)
{
    char *old = read_test_file("../docs/philips.md");
    const char *start = sicp_require(strstr(old, table_start));
    sicp_text page = {0};
    sicp_text_add(&page, "%.*s", (int)(start - old), old);
    add_tables(&page, built_in("philips"));
    if (getenv("SICP_REWRITE_DOCS")) {
        FILE *file = sicp_require(fopen(TESTS_DIR "/../docs/philips.md", "w"));
        assert_true(fputs(sicp_text_get(&page), file) >= 0 && fclose(file) == 0);
    } else if (strcmp(old, sicp_text_get(&page)) != 0) {
        fail_msg("docs/philips.md is out of date; run this test with SICP_REWRITE_DOCS=1");
    }
    sicp_text_free(&page);
    free(old);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(test_each_opcode_is_offered_or_left_out_with_a_reason_and_no_other_is_sent),
        cmocka_unit_test(test_nothing_that_erases_locks_out_cuts_off_or_overheats_is_sent),
        cmocka_unit_test(test_the_page_s_tables_are_those_of_the_dialect),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
