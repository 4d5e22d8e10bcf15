#include "support.h"

/* What a typed value is published as, or the message of the refusal. */
static const char *read_as(const char *dialect, const char *property, const sicp_sources *sources, const char *typed)
{
    static sicp_error answer;
    const sicp_field *field = field_of(built_in(dialect), property);
    sicp_value value;
    if (!sicp_value_parse(field, sources, typed, &value, &answer))
        return answer.message;
    sicp_value_format(field, sources, &value, answer.message);
    return value.toggle ? "toggle" : answer.message;
}

static void assert_all_read_as(const char *property, const char *const *typed, const char *expected)
{
    for (; *typed; typed++)
        assert_string_equal(read_as("pd-q", property, NULL, *typed), expected);
}

#define TEXTS(...) ((const char *const[]){__VA_ARGS__, NULL})

TEST(test_switches_as_people_send_them)
{
    assert_all_read_as("power", TEXTS("ON", "on", "On", "true", "True", "1", "yes", " on\r\n", "\"ON\"", "'on'"), "ON");
    assert_all_read_as("power", TEXTS("OFF", "off", "false", "0", "no", "\" off \""), "OFF");
    assert_all_read_as("power", TEXTS("toggle", "TOGGLE"), "toggle");
    assert_string_equal(read_as("pd-q", "power", NULL, "2"), "power must be ON, OFF or TOGGLE, not \"2\"");
    assert_string_equal(read_as("pd-q", "power", NULL, ""), "power must be ON, OFF or TOGGLE, not \"\"");
}

TEST(test_numbers_as_people_send_them)
{
    assert_all_read_as("volume", TEXTS("30", "30.0", "29.6", "30.4", "030", "+30", " 30\n", "\"30\""), "30");
    assert_all_read_as("volume", TEXTS("100", "100.4"), "100");
    assert_string_equal(read_as("planar-classic", "tint", NULL, "-49.6"), "-50");
    assert_string_equal(read_as("philips", "color_temperature_kelvin", NULL, "6549"), "6500");
    assert_string_equal(read_as("philips", "color_temperature_kelvin", NULL, "6550"), "6600");
}

TEST(test_a_number_out_of_range_is_refused_not_clamped)
{
    for (const char *const *typed =
             TEXTS("101", "100.5", "-1", "", "loud", "0x1E", "1e1", "nan", "inf", "3,5", "3 0", "4294967326", "None");
         *typed; typed++)
        assert_contains(read_as("pd-q", "volume", NULL, *typed), "volume must be a number from 0 to 100, not");
    assert_contains(read_as("planar-classic", "volume", NULL, "61"), "from 0 to 60");
    assert_contains(read_as("planar-classic", "sharpness", NULL, "55"), "from 0 to 20");
    assert_contains(read_as("philips", "color_temperature_kelvin", NULL, "10040"), "from 2000 to 10000");
}

TEST(test_options_as_people_send_them)
{
    assert_all_read_as("source", TEXTS("HDMI 1", "hdmi1", "HDMI_1", "hdmi-1", " \"HDMI 1\" "), "HDMI 1");
    assert_all_read_as("pixel_shift", TEXTS("30 s", "30s"), "30 s");
    assert_all_read_as("cold_start", TEXTS("off", "OFF", "false", "False"), "off");
}

TEST(test_a_wrong_option_lists_the_right_ones)
{
    assert_string_equal(read_as("planar-classic", "source", NULL, "HDMI 2"),
                        "source cannot be \"HDMI 2\"; use one of: HDMI 1, DVI-D, VGA, USB, Component, Video");
    assert_contains(read_as("pd-q", "pixel_shift", NULL, "15 s"), "60 s, …, 880 s, 890 s, 900 s");
}

TEST(test_a_refusal_is_one_line_of_valid_text)
{
    assert_contains(read_as("pd-q", "volume", NULL, "a\nb\xFF\x1B"), "not \"a?b??\"");
}

TEST(test_an_action_takes_a_press_and_never_an_off)
{
    const sicp_field *field = field_of(built_in("pd-q"), "auto_adjust");
    sicp_value value;
    sicp_error error;
    for (const char *const *typed = TEXTS("", "PRESS", "true", "1"); *typed; typed++)
        assert_true(sicp_value_parse(field, NULL, *typed, &value, &error));
    assert_false(sicp_value_parse(field, NULL, "false", &value, &error));
    assert_string_equal(error.message, "auto_adjust takes PRESS, true or nothing, not \"false\"");
    assert_string_equal(set_bytes(built_in("planar-classic"), "remote_key=7", NULL), "DB 07");
    assert_string_equal(set_bytes(built_in("philips"), "remote_key=volume_up", NULL), "FE 10 00");
}

TEST(test_sources_narrow_and_rename)
{
    sicp_sources sources = {(struct sicp_source[]){{"displayport", "Laptop"}, {"hdmi1", "hdmi1"}, {"Tuner", "TV"}}, 3};
    assert_string_equal(read_as("pd-q", "source", &sources, "laptop"), "Laptop");
    assert_string_equal(read_as("pd-q", "source", &sources, "DisplayPort"), "Laptop");
    assert_string_equal(read_as("pd-q", "source", &sources, "VGA"),
                        "source cannot be \"VGA\"; use one of: Laptop, HDMI 1");
}

TEST(test_a_new_name_beats_another_source_s_own)
{
    sicp_sources sources = {(struct sicp_source[]){{"HDMI 1", "HDMI 2"}, {"HDMI 2", "HDMI 1"}}, 2};
    const sicp_field *source = field_of(built_in("pd-q"), "source");
    sicp_error error;
    assert_string_equal(source->options[sicp_option_parse(source, &sources, "HDMI 2", &error)].name, "HDMI 1");
}

TEST(test_a_source_that_is_named_twice_is_offered_once)
{
    sicp_sources sources = {(struct sicp_source[]){{"HDMI 1", "Player"}, {"hdmi1", "Box"}}, 2};
    const char *names[SICP_OPTIONS_MAX];
    assert_int_equal(sicp_option_names(field_of(built_in("pd-q"), "source"), &sources, names), 1);
}

TEST(test_labels_lose_their_padding_and_stay_text)
{
    const sicp_dialect *dialect = built_in("pd-q");
    assert_string_equal(reported(dialect, "model", "20 41 42 00 00 20"), "AB");
    assert_string_equal(reported(dialect, "model", "41 00 22 0A FF C3 A9"), "A \"??é");
    assert_string_equal(reported(dialect, "model", "00 00"), "None");
}

TEST(test_a_mac_address_is_read_as_bytes_or_as_digits)
{
    const sicp_dialect *philips = built_in("philips");
    assert_string_equal(reported(philips, "mac_address", "01 01 06 02 00 00 AA BB 01"), "02:00:00:aa:bb:01");
    assert_string_equal(reported(philips, "mac_address", "01 01 06 303230303030414142423031"), "02:00:00:aa:bb:01");
    assert_string_equal(reported(philips, "mac_address", "01 01 06 00 00 00 00 00 00"), "None");
    assert_string_equal(reported(philips, "mac_address", "01 01 06 FF FF FF FF FF FF"), "None");
    assert_int_equal(philips->commands[field_of(philips, "mac_address")->command].report_min, 3);
}

TEST(test_what_the_dialect_does_not_list_is_unknown)
{
    assert_string_equal(reported(built_in("planar-classic"), "source", "FD FF"), "None");
    assert_string_equal(reported(built_in("planar-classic"), "volume", "3D"), "None");
    assert_string_equal(reported(built_in("planar-classic"), "treble", "29 32"), "None");
    assert_string_equal(reported(built_in("pd-q"), "audio_out_volume", "14"), "None");
    assert_string_equal(reported(built_in("pd-q"), "picture_format", "F3"), "full");
}

TEST(test_durations_and_hex_as_people_write_them)
{
    int64_t milliseconds = 0;
    for (const char *const *typed = TEXTS("5", "5s", "5 S", "5000ms", "5.0sec"); *typed; typed++) {
        assert_true(sicp_parse_duration(*typed, &milliseconds));
        assert_int_equal(milliseconds, 5000);
    }
    for (const char *const *typed = TEXTS("", "-1", "5 days", "s"); *typed; typed++)
        assert_false(sicp_parse_duration(*typed, &milliseconds));

    uint8_t bytes[2];
    size_t length = 0;
    for (const char *const *typed = TEXTS("A6 01", "a601", "0xA6, 0x01", "A6:01", "A6 1"); *typed; typed++) {
        assert_true(sicp_parse_hex(*typed, bytes, sizeof bytes, &length));
        assert_string_equal(hex_of(bytes, length), "A6 01");
    }
    for (const char *const *typed = TEXTS("A60", "G6", "0x", "A6 01 02"); *typed; typed++)
        assert_false(sicp_parse_hex(*typed, bytes, sizeof bytes, &length));
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(test_switches_as_people_send_them),
        cmocka_unit_test(test_numbers_as_people_send_them),
        cmocka_unit_test(test_a_number_out_of_range_is_refused_not_clamped),
        cmocka_unit_test(test_options_as_people_send_them),
        cmocka_unit_test(test_a_wrong_option_lists_the_right_ones),
        cmocka_unit_test(test_a_refusal_is_one_line_of_valid_text),
        cmocka_unit_test(test_an_action_takes_a_press_and_never_an_off),
        cmocka_unit_test(test_sources_narrow_and_rename),
        cmocka_unit_test(test_a_new_name_beats_another_source_s_own),
        cmocka_unit_test(test_a_source_that_is_named_twice_is_offered_once),
        cmocka_unit_test(test_labels_lose_their_padding_and_stay_text),
        cmocka_unit_test(test_a_mac_address_is_read_as_bytes_or_as_digits),
        cmocka_unit_test(test_what_the_dialect_does_not_list_is_unknown),
        cmocka_unit_test(test_durations_and_hex_as_people_write_them),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
