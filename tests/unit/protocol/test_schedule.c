#include "support.h"

static const char *const weekdays = "01 06 1E 16 00 0A 3F 00";

static const char *set_schedule(const char *dialect, const char *json, const char *block)
{
    char pair[400] = "schedule_3=";
    strncat(pair, json, sizeof pair - strlen(pair) - 1);
    return set_bytes(built_in(dialect), pair, block);
}

TEST(test_a_schedule_as_people_write_it)
{
    assert_string_equal(set_schedule("pd-q",
                                     "{\"enabled\":true,\"on\":\"06:30\",\"off\":\"22:00\",\"source\":\"DisplayPort\","
                                     "\"days\":[\"mon\",\"fri\"]}",
                                     "00 18 3C 18 3C 00 00 00"),
                        "5A 31 06 1E 16 00 0A 23 00");
    assert_string_equal(
        set_schedule("pd-q", "{\r\n\t\"On\": \"7:05:00\",\n\t\"days\": [\"Sunday\", \"TUES\"]\n}", weekdays),
        "5A 31 07 05 16 00 0A 85 00");
}

TEST(test_keys_that_are_not_named_stay)
{
    assert_string_equal(set_schedule("pd-q", "{\"enabled\":false}", weekdays), "5A 30 06 1E 16 00 0A 3F 00");
    assert_string_equal(set_schedule("pd-q", "{\"weekly\":false}", weekdays), "5A 31 06 1E 16 00 0A 3E 00");
    assert_contains(set_schedule("pd-q", "{\"enabled\":false}", NULL), "has not told");
}

TEST(test_null_clears_a_time_or_the_source)
{
    assert_string_equal(set_schedule("pd-q", "{\"off\":null,\"source\":null,\"days\":[]}", weekdays),
                        "5A 31 06 1E 18 3C 00 00 00");
    assert_string_equal(
        reported(built_in("pd-q"), "schedule_1", "00 18 3C 18 3C 00 00 00"),
        "{\"enabled\":false,\"on\":null,\"off\":null,\"source\":null,\"days\":[],\"weekly\":false,\"tag\":null}");
}

TEST(test_a_published_schedule_can_be_sent_back)
{
    const char *json = reported(built_in("hitachi-ds"), "schedule_3", "01 17 3B 00 00 16 C2 07");
    assert_string_equal(set_schedule("hitachi-ds", json, NULL), "5A 31 17 3B 00 00 16 C2 07");
}

TEST(test_mistakes_name_the_key_and_what_is_allowed)
{
    static const char *const cases[][2] = {
        {"{\"on\":\"24:00\"}", "schedule_3: on must be a time from 00:00 to 23:59, or null, not \"24:00\""},
        {"{\"off\":\"6:60\"}", "schedule_3: off must be a time"},
        {"{\"on\":630}", "schedule_3: on must be a time"},
        {"{\"days\":[\"mo\"]}", "schedule_3: days must be a list of mon, tue, wed, thu, fri, sat, sun, not \"mo\""},
        {"{\"source\":\"Tuner\"}", "schedule_3: source cannot be \"Tuner\"; use one of: HDMI 1,"},
        {"{\"enabled\":\"maybe\"}", "schedule_3: enabled must be true or false"},
        {"{\"tag\":8}", "schedule_3: tag must be a whole number from 0 to 7"},
        {"{\"dais\":[]}", "schedule_3: unknown key \"dais\"; did you mean \"days\"?"},
        {"{}", "schedule_3 must be JSON such as {\"enabled\":true,"},
        {"{\"on\":", "schedule_3 must be JSON such as"},
        {"ON", "schedule_3 must be JSON such as"},
    };
    for (size_t i = 0; i < SICP_COUNT(cases); i++)
        assert_contains(set_schedule("pd-q", cases[i][0], weekdays), cases[i][1]);
}

TEST(test_a_player_needs_its_tag)
{
    assert_contains(set_schedule("hitachi-ds", "{\"source\":\"Browser\"}", weekdays), "Browser needs a \"tag\"");
    assert_string_equal(set_schedule("hitachi-ds", "{\"source\":\"Browser\",\"tag\":2}", weekdays),
                        "5A 31 06 1E 16 00 10 3F 02");
}

TEST(test_a_short_schedule_takes_no_tag_and_returns_one_that_was_reported)
{
    assert_string_equal(set_schedule("philips", "{\"enabled\":false}", "01 06 1E 16 00 0A 3F"),
                        "5A 30 06 1E 16 00 0A 3F");
    assert_string_equal(set_schedule("philips", "{\"enabled\":false}", "01 06 1E 16 00 16 3F 04"),
                        "5A 30 06 1E 16 00 16 3F 04");
    assert_contains(set_schedule("philips", "{\"tag\":1}", "01 06 1E 16 00 0A 3F"), "have no tag");
}

TEST(test_a_report_that_json_cannot_say_is_unknown)
{
    assert_string_equal(reported(built_in("pd-q"), "schedule_1", "01 19 00 16 00 0A 3F 00"), "None");
    assert_string_equal(reported(built_in("pd-q"), "schedule_1", "01 06 00 16 00 77 3F 00"), "None");
    assert_string_equal(reported(built_in("pd-q"), "schedule_1", "01 06 00 16 00 0A 3F"), "None");
}

TEST(test_a_renamed_source_stays_text_in_json)
{
    sicp_sources sources = {(struct sicp_source[]){{"DisplayPort", "\"Bar\" \\ 📺"}}, 1};
    const sicp_field *field = field_of(built_in("pd-q"), "schedule_1");
    sicp_value value;
    sicp_error error;
    char json[SICP_VALUE_TEXT_MAX];
    assert_true(sicp_value_parse(field, &sources, "{\"source\":\"\\\"Bar\\\" \\\\ \\ud83d\\udcfa\"}", &value, &error));
    sicp_value_format(field, &sources, &value, json);
    assert_contains(json, "\"source\":\"\\\"Bar\\\" \\\\ 📺\",");
}

TEST(test_reading_back_looks_only_at_what_was_written)
{
    sicp_change change = {.field = field_of(built_in("hitachi-ds"), "schedule_1")};
    sicp_error error;
    assert_true(sicp_value_parse(change.field, NULL, "{\"source\":\"VGA\",\"tag\":null}", &change.value, &error));
    sicp_data stale_tag = data_of("01 06 1E 16 00 05 3F 03");
    sicp_data other_source = data_of(weekdays);
    assert_true(sicp_change_shows(&change, &stale_tag));
    assert_false(sicp_change_shows(&change, &other_source));
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(test_a_schedule_as_people_write_it),
        cmocka_unit_test(test_keys_that_are_not_named_stay),
        cmocka_unit_test(test_null_clears_a_time_or_the_source),
        cmocka_unit_test(test_a_published_schedule_can_be_sent_back),
        cmocka_unit_test(test_mistakes_name_the_key_and_what_is_allowed),
        cmocka_unit_test(test_a_player_needs_its_tag),
        cmocka_unit_test(test_a_short_schedule_takes_no_tag_and_returns_one_that_was_reported),
        cmocka_unit_test(test_a_report_that_json_cannot_say_is_unknown),
        cmocka_unit_test(test_a_renamed_source_stays_text_in_json),
        cmocka_unit_test(test_reading_back_looks_only_at_what_was_written),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
