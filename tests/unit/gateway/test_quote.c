#include "gateway/config/quote.h"

#include <setjmp.h>
#include <stddef.h>

#include <cmocka.h>

static void test_only_what_no_reader_mistakes_stands_bare(void **state)
{
    (void)state;
    static const char *const rows[][2] = {
        {"HDMI 1", "HDMI 1"},
        {"/dev/ttyUSB0", "/dev/ttyUSB0"},
        {"192.0.2.10:5000", "192.0.2.10:5000"},
        {"", "\"\""},
        {"No", "\"No\""},
        {"null", "\"null\""},
        {"012", "\"012\""},
        {"1.5", "\"1.5\""},
        {"12:30", "\"12:30\""},
        {"a: b", "\"a: b\""},
        {"a:", "\"a:\""},
        {"a, b", "\"a, b\""},
        {"a ", "\"a \""},
        {"Süd \"1\"\\", "\"Süd \\\"1\\\"\\\\\""},
        {"a\n\x7F", "\"a\\x0A\\x7F\""},
        {"\u2028\u2029\uFEFF", "\"\\L\\P\\uFEFF\""},
        {"\xE4x\xC2\x85\xF0", "\"?x???\""},
    };
    for (size_t i = 0; i < SICP_COUNT(rows); i++) {
        sicp_text yaml = {0};
        yaml_add_scalar(&yaml, rows[i][0]);
        assert_string_equal(sicp_text_get(&yaml), rows[i][1]);
        sicp_text_free(&yaml);
    }
}

static void test_a_pair_quotes_both_sides(void **state)
{
    (void)state;
    sicp_text yaml = {0};
    yaml_add_pair(&yaml, 0, "on", NULL);
    yaml_add_pair(&yaml, 2, "1", "#");
    assert_string_equal(sicp_text_get(&yaml), "\"on\":\n  \"1\": \"#\"\n");
    sicp_text_free(&yaml);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(test_only_what_no_reader_mistakes_stands_bare),
        cmocka_unit_test(test_a_pair_quotes_both_sides),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
