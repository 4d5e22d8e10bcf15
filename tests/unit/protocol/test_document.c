#include "support.h"

/* The text under the key "v", or the message of the refusal. */
static const char *value_in(const char *bytes, size_t length)
{
    static sicp_error answer;
    sicp_arena arena = {0};
    const sicp_node *root = sicp_document_parse(&arena, "f.yaml", bytes, length, &answer);
    const sicp_node *node = sicp_node_get(root, "v");
    if (root)
        sicp_fail(&answer, "%s", node ? node->text : "no v");
    sicp_arena_free(&arena);
    return answer.message;
}

#define VALUE_IN(literal) value_in(literal, sizeof(literal) - 1)

/* Takes the text. */
static const char *value_in_text(sicp_text *text)
{
    const char *value = value_in(text->bytes, text->length);
    sicp_text_free(text);
    return value;
}

static sicp_text repeated(const char *head, const char *item, int count, const char *tail)
{
    sicp_text text = {0};
    sicp_text_add(&text, "%s", head);
    for (int i = 0; i < count; i++)
        sicp_text_add(&text, "%s", item);
    sicp_text_add(&text, "%s", tail);
    return text;
}

TEST(test_files_as_editors_save_them)
{
    assert_string_equal(VALUE_IN("\xEF\xBB\xBFv: é\n"), "é");
    assert_string_equal(VALUE_IN("a: 1\r\nv: é\r\n"), "é");
    assert_string_equal(VALUE_IN("a: 1\rv: é"), "é");
    assert_string_equal(VALUE_IN("\xFF\xFEv\0:\0 \0\xE9\0"), "é");
    assert_string_equal(VALUE_IN("\xFE\xFF\0v\0:\0 \0\xE9"), "é");
    assert_string_equal(VALUE_IN("v\0:\0 \0\xE9\0"), "é");
    assert_string_equal(VALUE_IN("\0v\0:\0 \0\xE9"), "é");
    assert_string_equal(VALUE_IN("---\nV: é\n...\n---\n"), "é");
    assert_string_equal(VALUE_IN("{\"v\":\"\\u00e9\"}"), "é");
}

TEST(test_scalars_stay_text)
{
    assert_string_equal(VALUE_IN("v: 012345"), "012345");
    assert_string_equal(VALUE_IN("v: no"), "no");
    assert_string_equal(VALUE_IN("v: 2.10"), "2.10");
}

TEST(test_a_map_s_own_keys_beat_merged_ones)
{
    assert_string_equal(VALUE_IN("a: &a {v: 1}\n<<: *a\n"), "1");
    assert_string_equal(VALUE_IN("a: &a {v: 1}\n<<: *a\nv: 2\n"), "2");
    assert_string_equal(VALUE_IN("{\"<<\": {\"v\": 1}}"), "no v");
}

TEST(test_wrong_forms_name_the_line_and_the_cause)
{
    assert_contains(VALUE_IN("a: 1\nv: caf\xE9 noir\n"),
                    "f.yaml:2: invalid trailing UTF-8 octet; save the file as UTF-8");
    assert_string_equal(VALUE_IN("a:\n\tv: 1\n"), "f.yaml:2: a tab indents this line; YAML needs spaces");
    assert_string_equal(VALUE_IN("v: 1\n\nv: 2\n"), "f.yaml:3: duplicate key \"v\"; the first is on line 1");
    assert_contains(VALUE_IN("a: 1\nv: \"open\n"), "from line 2; check the indentation and the quotes");
    assert_contains(VALUE_IN("a: 1\n v: 2\n"), "f.yaml:2: mapping values are not allowed");
    assert_contains(VALUE_IN("a: 1\nv: !secret x\n"), "f.yaml:2: tags such as !secret are not supported");
    assert_contains(VALUE_IN("a: 1\nv: *x\n"), "f.yaml:2: this alias has no anchor");
    assert_contains(VALUE_IN("v: &x [*x]\n"), "f.yaml:1: this alias has no anchor");
    assert_contains(VALUE_IN("v: \"a\\0b\"\n"), "f.yaml:1: a text must not hold a NUL");
    assert_contains(VALUE_IN("[a]: 1\n"), "f.yaml:1: a key must be plain text");
    assert_contains(VALUE_IN("a: 1\n<<: b\n"), "f.yaml:2: << must hold \"key: value\" pairs");
    assert_contains(VALUE_IN("v: 1\n---\nv: 2\n"), "f.yaml:3: a second YAML document");
}

TEST(test_what_comes_along_with_copy_and_paste)
{
    assert_contains(VALUE_IN("a: 1\nv:\xC2\xA0x\nb: 2\n"), "f.yaml:2: a no-break space");
    assert_contains(VALUE_IN("a:\n\xC2\xA0\xC2\xA0v: 1\n"), "f.yaml:2: a no-break space");
    assert_string_equal(VALUE_IN("v: 5\xC2\xA0m\n"), "5\xC2\xA0m");
    assert_contains(VALUE_IN("{\n\t\"a\": \"1\"\n\t\"v\": 2\n}"), "f.yaml:3: did not find expected ',' or '}'");
    assert_contains(VALUE_IN("```yaml\nv: 1\n```\n"), "f.yaml:1: this is a Markdown fence");
}

TEST(test_json_s_escape_of_an_emoji)
{
    assert_string_equal(VALUE_IN("{\"v\": \"\\ud83d\\udcfa \\\\\\uD83D\\uDE00\"}"), "📺 \\😀");
    assert_string_equal(VALUE_IN("v: \\ud83d\\udcfa"), "\\ud83d\\udcfa");
    assert_contains(VALUE_IN("v: \"\\ud83d\""), "f.yaml:1: found invalid Unicode character escape");
}

TEST(test_a_duplicate_key_shows_no_secret)
{
    assert_string_equal(VALUE_IN("{password:x, password:x}"),
                        "f.yaml:1: duplicate key \"password\"; the first is on line 1");
}

TEST(test_the_size_limit)
{
    sicp_text text = repeated("v: 1\n#", "comment ", SICP_DOCUMENT_BYTES_MAX / 8, "");
    assert_string_equal(value_in(text.bytes, SICP_DOCUMENT_BYTES_MAX), "1");
    assert_string_equal(value_in(text.bytes, SICP_DOCUMENT_BYTES_MAX + 1), "f.yaml: larger than the limit of 1024 KiB");
    sicp_text_free(&text);
}

TEST(test_the_depth_limit)
{
    assert_string_equal(VALUE_IN("v: 1\na: [[[[[[[[[[[[[[[]]]]]]]]]]]]]]]"), "1");
    sicp_text text = repeated("v: 1\na: ", "[", 100000, "");
    assert_string_equal(value_in_text(&text), "f.yaml:2: nested more than 16 levels deep");
}

TEST(test_the_limits_on_entries_and_anchors)
{
    sicp_text text = repeated("v: 1\na: [", "0,", SICP_DOCUMENT_ITEMS_MAX, "]");
    assert_string_equal(value_in_text(&text), "1");
    text = repeated("v: 1\na: [", "0,", SICP_DOCUMENT_ITEMS_MAX + 1, "]");
    assert_contains(value_in_text(&text), "f.yaml:2: more than 4096 entries");
    text = repeated("a: [", "[&a 0, &b 0],", SICP_DOCUMENT_ITEMS_MAX, "]");
    assert_contains(value_in_text(&text), "more than 4096 anchors");
}

TEST(test_aliases_cannot_multiply_values)
{
    sicp_text text = {0};
    sicp_text_add(&text, "a0: &a0 x\n");
    for (int i = 1; i < 40; i++)
        sicp_text_add(&text, "a%d: &a%d [*a%d, *a%d]\n", i, i, i - 1, i - 1);
    assert_contains(value_in_text(&text), "more than 200000 values once aliases are expanded");
}

TEST(test_aliases_cannot_multiply_a_long_text)
{
    sicp_text text = repeated("a: &a ", "0123456789", 50000, "\nb: [");
    for (int i = 0; i < 100; i++)
        sicp_text_add(&text, "*a,");
    sicp_text_add(&text, "]");
    assert_contains(value_in_text(&text), "once aliases are expanded");
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(test_files_as_editors_save_them),
        cmocka_unit_test(test_scalars_stay_text),
        cmocka_unit_test(test_a_map_s_own_keys_beat_merged_ones),
        cmocka_unit_test(test_wrong_forms_name_the_line_and_the_cause),
        cmocka_unit_test(test_what_comes_along_with_copy_and_paste),
        cmocka_unit_test(test_json_s_escape_of_an_emoji),
        cmocka_unit_test(test_a_duplicate_key_shows_no_secret),
        cmocka_unit_test(test_the_size_limit),
        cmocka_unit_test(test_the_depth_limit),
        cmocka_unit_test(test_the_limits_on_entries_and_anchors),
        cmocka_unit_test(test_aliases_cannot_multiply_values),
        cmocka_unit_test(test_aliases_cannot_multiply_a_long_text),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
