/* The bytes of philips by version, platform and model, and reports that differ from the specification. */
#include "displays.h"

#include "protocol/values/exposed.h"

#define WALL "tiling=ON tiling_frame_compensation=OFF tiling_position=2 tiling_columns=3 tiling_rows=2"
#define EVERY_DAY "\"days\":[\"mon\",\"tue\",\"wed\",\"thu\",\"fri\",\"sat\",\"sun\"],\"weekly\":true"

static sicp_state *philips(const char *labels)
{
    return display_with(built_in("philips"), labels);
}

TEST(test_a_wall_s_size_byte_goes_by_version_and_bezel)
{
    assert_string_equal(display_set_bytes(philips("sicp_version=2.10"), WALL, NULL), "22 01 00 02 12");
    assert_string_equal(display_set_bytes(philips("sicp_version=V2.03"), WALL, NULL), "22 01 00 02 08");
    assert_string_equal(display_set_bytes(philips("sicp_version=V2.03 model=55BDL4050D"), WALL, NULL),
                        "22 01 00 02 08");
    assert_string_equal(display_set_bytes(philips("sicp_version=V1.99 model=BDL4675XU"), WALL, NULL), "22 01 00 02 12");
    assert_string_equal(display_reports(philips("sicp_version=2.10"), "tiling_columns", "01 00 02 08"), "8");
    assert_string_equal(display_reports(philips("sicp_version=V2.03"), "tiling_columns", "01 00 02 08"), "3");
    assert_contains(display_set_bytes(philips("sicp_version=V2.03"), "tiling_columns=6", "01 00 01 01"), "1 to 5");
}

TEST(test_without_a_version_only_what_is_the_same_in_all_editions_is_written_or_shown)
{
    assert_contains(display_set_bytes(philips(""), WALL, NULL), "depend on the display's sicp_version");
    assert_string_equal(display_set_bytes(philips(""), "tiling=OFF", "01 00 02 08"), "22 00 02 00 00");
    assert_string_equal(display_set_bytes(philips(""), "tiling_columns=3 tiling_rows=1", "01 00 01 01"),
                        "22 01 02 00 03");
    assert_string_equal(display_reports(philips(""), "tiling_columns", "01 00 02 08"), "None");
    assert_string_equal(display_set_bytes(philips(""), "source=HDMI 1", NULL), "AC 0D 09 01 00");
    assert_string_equal(display_set_bytes(philips(""), "volume=80", "14 14"), "44 50 14");
}

TEST(test_playlist_8_is_usb_autoplay)
{
    static const char *const with_autoplay[] = {"sicp_version=2.10", "sicp_version=V2.05", ""};
    for (size_t i = 0; i < SICP_COUNT(with_autoplay); i++) {
        assert_string_equal(display_reports(philips(with_autoplay[i]), "playlist", "16 08 01 00"), "8");
        assert_string_equal(display_set_bytes(philips(with_autoplay[i]), "playlist=8", "16 01 01 00"),
                            "AC 16 08 01 00");
    }
    assert_contains(display_set_bytes(philips("sicp_version=V2.03"), "playlist=8", "16 01 01 00"), "0 to 7");
}

TEST(test_a_new_source_starts_without_a_playlist_and_the_same_one_keeps_its_own)
{
    sicp_state *display = philips("sicp_version=2.10");
    assert_string_equal(display_set_bytes(display, "source=Browser", "16 03 01 00"), "AC 10 00 01 00");
    assert_string_equal(display_set_bytes(display, "source=Media Player", "16 03 01 00"), "AC 16 03 01 00");
}

TEST(test_1_99_has_no_playlist_and_may_report_its_source_in_second_place)
{
    sicp_state *display = philips("sicp_version=V1.99");
    assert_false(display_offers(display, "playlist"));
    assert_string_equal(display_reports(display, "source", "0D 0D 01 00"), "HDMI 1");
    assert_string_equal(display_reports(display, "source", "FD 0A 00 00"), "DisplayPort");
    assert_string_equal(display_set_bytes(display, "source=HDMI 2", "FD 0A 00 00"), "AC 06 09 01 00");
    assert_string_equal(display_reports(philips("sicp_version=V1.87"), "source", "FD 0A 00 00"), "None");
}

TEST(test_the_mac_address_is_read_in_both_forms)
{
    static const char *const reports[] = {"01 01 06 303230303030414142423031", "00 01 06 303230303030616162623031",
                                          "06 01 02 00 00 AA BB 01", "06 01 303230303030414142423031"};
    for (size_t i = 0; i < SICP_COUNT(reports); i++)
        assert_string_equal(display_reports(philips("sicp_version=2.10"), "mac_address", reports[i]),
                            "02:00:00:aa:bb:01");
}

TEST(test_a_schedule_s_report_may_repeat_its_page)
{
    assert_string_equal(display_reports(philips("sicp_version=2.10"), "schedule_1", "11 06 1E 16 00 0D FF 00"),
                        "{\"enabled\":true,\"on\":\"06:30\",\"off\":\"22:00\",\"source\":\"HDMI 1\"," EVERY_DAY
                        ",\"tag\":null}");
    assert_string_equal(display_reports(philips(""), "schedule_3_enabled", "30 06 1E 16 00 0D FF"), "OFF");
    assert_string_equal(display_set_bytes(philips(""), "schedule_3_enabled=ON", "30 06 1E 16 00 0D FF"),
                        "5A 31 06 1E 16 00 0D FF");
}

TEST(test_a_schedule_has_a_tag_where_its_report_has_one)
{
    sicp_state *display = philips("sicp_version=V2.05");
    assert_string_equal(display_reports(display, "schedule_2_tag", "01 06 1E 16 00 16 FF 08"), "8");
    assert_string_equal(display_set_bytes(display, "schedule_2={\"tag\":3}", "01 06 1E 16 00 16 FF 08"),
                        "5A 21 06 1E 16 00 16 FF 03");
    assert_contains(display_set_bytes(display, "schedule_2={\"tag\":3}", "01 06 1E 16 00 16 FF"), "have no tag");
    assert_false(display_offers(display, "schedule_2_tag"));
}

TEST(test_phoenix_2_has_its_own_ranges)
{
    static const char *const ways_to_tell[] = {"platform=Phoenix platform_version=Phoenix 2.0", "platform=Phoenix 2.0",
                                               "platform=Phoenix platform_version=2.0", "model=BDL4970EL"};
    for (size_t i = 0; i < SICP_COUNT(ways_to_tell); i++) {
        sicp_state *display = philips(ways_to_tell[i]);
        assert_string_equal(display_reports(display, "tint", "32 32 32 05 F6 32 01"), "-10");
        assert_string_equal(display_set_bytes(display, "bass=-8", "01 02"), "42 01 F8");
        assert_contains(display_set_bytes(display, "volume=61", "14 14"), "0 to 60");
    }
    sicp_state *older = philips("model=BDL4260EL platform=Phoenix platform_version=Phoenix 1.0");
    assert_string_equal(display_set_bytes(older, "volume=61", "14 14"), "44 3D 14");
    assert_contains(display_set_bytes(older, "bass=-8", "01 02"), "0 to 100");
}

TEST(test_dragon_1_0_has_one_temperature)
{
    sicp_state *display = philips("platform=Dragon platform_version=Dragon 1.0");
    assert_string_equal(display_reports(display, "temperature", "1C 00"), "28");
    assert_false(display_offers(display, "temperature_2"));
}

TEST(test_a_later_led_strip_cannot_dim)
{
    assert_string_equal(display_set_bytes(philips("model=10BDL3051T"), "led_strip_color=#ff8010", "01 00 00 00"),
                        "F3 01 FF 80 10");
    assert_string_equal(display_set_bytes(philips("model=10BDL4551T/00"), "led_strip_color=#ff8010", "01 00 00 00"),
                        "F3 01 FF FF 00");
}

TEST(test_a_command_is_offered_from_the_version_that_brought_it)
{
    static const struct {
        const char *property, *before, *since;
    } rows[] = {{"pixel_shift", "sicp_version=V1.98", "sicp_version=V1.99"},
                {"restart", "sicp_version=V2.01", "sicp_version=V2.02"},
                {"backlight", "sicp_version=V2.02", "sicp_version=V2.03"},
                {"boot_source", "sicp_version=V2.04", "sicp_version=V2.05"},
                {"freeze", "sicp_version=V2.05", "sicp_version=V2.06"},
                {"set_clock", "sicp_version=V2.06", "sicp_version=V2.07"},
                {"av_mute", "sicp_version=V2.08", "sicp_version=2.09"},
                {"mac_address", "sicp_version=2.09", "sicp_version=2.10"}};
    for (size_t i = 0; i < SICP_COUNT(rows); i++) {
        assert_false(display_offers(philips(rows[i].before), rows[i].property));
        assert_true(display_offers(philips(rows[i].since), rows[i].property));
    }
}

TEST(test_a_sensor_that_is_not_fitted_is_not_offered)
{
    sicp_state *display = philips("sicp_version=2.10");
    assert_string_equal(display_reports(display, "light_sensor", "FF"), "None");
    assert_string_equal(display_reports(display, "presence_sensor", "03"), "30 min");
    assert_false(display_offers(display, "light_sensor"));
    assert_true(display_offers(display, "presence_sensor"));
}

static void assert_options(const sicp_state *display, const sicp_sources *sources, const char *property,
                           const char *expected)
{
    sicp_exposure exposure = sicp_exposure_new(display, sources);
    const sicp_exposed *exposed = sicp_exposure_find(&exposure, property);
    sicp_text names = {0};
    for (size_t i = 0; exposed && i < exposed->option_count; i++)
        sicp_text_join(&names, ",", exposed->options[i]);
    assert_string_equal(sicp_text_get(&names), expected);
    sicp_text_free(&names);
    sicp_exposure_free(&exposure);
}

TEST(test_the_sources_are_the_display_s_inputs_unless_the_user_lists_them)
{
    sicp_state *display = philips("sicp_version=2.10");
    assert_string_equal(display_reports(display, "inputs", "04 0D 06 7F 16"), "HDMI 1,HDMI 2,Media Player");
    assert_options(display, NULL, "source", "HDMI 1,HDMI 2,Media Player");
    assert_options(display, NULL, "boot_source", "last,HDMI 1,HDMI 2,Media Player");
    assert_options(display, NULL, "schedule_1_source", "HDMI 1,HDMI 2,Media Player");
    assert_contains(display_set_bytes(display, "source=VGA", NULL), "its inputs are HDMI 1,HDMI 2,Media Player");
    assert_options(display, &(sicp_sources){.items = &(struct sicp_source){.source = "VGA", .name = "PC"}, .count = 1},
                   "source", "PC");

    display_reports(display, "source", "1E 00 01 00");
    assert_options(display, NULL, "source", "HDMI 1,HDMI 2,Media Player,Home");
}

TEST(test_a_rare_setting_is_shown_once_the_display_has_told_it)
{
    sicp_state *display = philips("sicp_version=2.10");
    assert_options(display, NULL, "fan", "");
    display_reports(display, "fan", "01");
    assert_options(display, NULL, "fan", "auto,low,medium,high");
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(test_a_wall_s_size_byte_goes_by_version_and_bezel),
        cmocka_unit_test(test_without_a_version_only_what_is_the_same_in_all_editions_is_written_or_shown),
        cmocka_unit_test(test_playlist_8_is_usb_autoplay),
        cmocka_unit_test(test_a_new_source_starts_without_a_playlist_and_the_same_one_keeps_its_own),
        cmocka_unit_test(test_1_99_has_no_playlist_and_may_report_its_source_in_second_place),
        cmocka_unit_test(test_the_mac_address_is_read_in_both_forms),
        cmocka_unit_test(test_a_schedule_s_report_may_repeat_its_page),
        cmocka_unit_test(test_a_schedule_has_a_tag_where_its_report_has_one),
        cmocka_unit_test(test_phoenix_2_has_its_own_ranges),
        cmocka_unit_test(test_dragon_1_0_has_one_temperature),
        cmocka_unit_test(test_a_later_led_strip_cannot_dim),
        cmocka_unit_test(test_a_command_is_offered_from_the_version_that_brought_it),
        cmocka_unit_test(test_a_sensor_that_is_not_fitted_is_not_offered),
        cmocka_unit_test(test_the_sources_are_the_display_s_inputs_unless_the_user_lists_them),
        cmocka_unit_test(test_a_rare_setting_is_shown_once_the_display_has_told_it),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
