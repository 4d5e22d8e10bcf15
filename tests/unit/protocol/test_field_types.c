/* Times, dates, colours, lists and numbers with names, as people and flows write them. */
#include "displays.h"

static const char *set(const char *pairs, const char *block)
{
    return display_set_bytes(display_with(built_in("philips"), "sicp_version=2.10 model=10BDL3051T"), pairs, block);
}

static const char *shown(const char *property, const char *block)
{
    return display_reports(display_with(built_in("philips"), "sicp_version=2.10 model=10BDL3051T"), property, block);
}

TEST(test_a_time)
{
    assert_string_equal(set("clock=6:05", NULL), "86 06 05");
    assert_string_equal(set("clock=\"23:59:59\"", NULL), "86 17 3B");
    assert_contains(set("clock=24:00", NULL), "a time from 00:00 to 23:59, not \"24:00\"");
    assert_contains(set("clock=None", NULL), "a time from 00:00 to 23:59, not");
    assert_string_equal(shown("auto_restart_time", "00 18 3C"), "None");
    assert_string_equal(set("auto_restart=ON", "00 03 1E"), "9F 01 03 1E");
}

TEST(test_a_date_has_its_century_last)
{
    assert_string_equal(set("date=2024-2-29", NULL), "96 1D 02 18 14");
    assert_contains(set("date=2023-02-29", NULL), "a date such as 2021-04-10");
    assert_contains(set("date=01/02/2024", NULL), "a date such as 2021-04-10");
    assert_string_equal(shown("date", "01 01 46 13"), "1970-01-01");
    assert_string_equal(shown("date", "00 00 00 00"), "None");
}

TEST(test_set_clock_is_the_date_and_then_the_time)
{
    sicp_change changes[2];
    const struct tm now = {.tm_year = 121, .tm_mon = 4, .tm_mday = 28, .tm_hour = 10, .tm_min = 8, .tm_sec = 59};
    sicp_state *display = display_with(built_in("philips"), "sicp_version=2.10");
    assert_int_equal(sicp_clock_changes(display->dialect, &now, changes), 2);
    static const char *const data[] = {"1C 05 15 14", "0A 08"};
    for (size_t i = 0; i < SICP_COUNT(data); i++) {
        sicp_frame frame;
        assert_true(sicp_state_encode(display, &changes[i], 1, &frame, &(sicp_data){0}, &(sicp_error){0}));
        assert_string_equal(hex_of(frame.data.bytes, frame.data.length), data[i]);
    }
}

TEST(test_a_color)
{
    static const char *const oranges[] = {"led_strip_color=255,128,0", "led_strip_color=#FF8000",
                                          "led_strip_color=[255, 128, 0]"};
    for (size_t i = 0; i < SICP_COUNT(oranges); i++)
        assert_string_equal(set(oranges[i], "01 00 00 00"), "F3 01 FF 80 00");
    assert_contains(set("led_strip_color=256,0,0", "01 00 00 00"), "red, green and blue from 0 to 255");
    assert_contains(set("led_strip_color=1,2,3,4", "01 00 00 00"), "red, green and blue from 0 to 255");
    assert_string_equal(set("led_strip=OFF", "01 FF 80 00"), "F3 00 FF 80 00");
}

TEST(test_an_ordered_list_is_as_long_as_the_display_s)
{
    assert_string_equal(set("failover=vga, hdmi2", "00 01 02 03"), "A5 05 0C 0C 0C");
    assert_contains(set("failover=VGA,OPS,USB", "00 01"), "has only 2 places");
    assert_contains(set("failover=VGA,SCART", "00 01"), "cannot be \"SCART\"");
    assert_string_equal(shown("failover", "05 0C 0C 0C"), "VGA,HDMI 2");
    assert_string_equal(shown("inputs", "02 0D 06 05"), "HDMI 1,HDMI 2");
}

TEST(test_a_schedule_s_days)
{
    static const char blank[] = "00 18 3C 18 3C 00 00 00";
    assert_string_equal(set("schedule_1_days=fri-mon", blank), "5A 10 18 3C 18 3C 00 E3 00");
    assert_string_equal(set("schedule_1_days=[\"Tuesday\", \"mon\"]", blank), "5A 10 18 3C 18 3C 00 07 00");
    assert_string_equal(set("schedule_1_days=None", "01 06 1E 16 00 0D FF 00"), "5A 11 06 1E 16 00 0D 00 00");
    assert_contains(set("schedule_1_days=someday", blank), "use one of: mon, tue");
}

TEST(test_a_number_with_names)
{
    assert_string_equal(set("switch_on_delay=255", NULL), "54 FF");
    assert_string_equal(set("switch_on_delay=AUTO", NULL), "54 01");
    assert_contains(set("switch_on_delay=1", NULL), "must be off, auto or a number from 2 to 255");
    assert_string_equal(shown("switch_on_delay", "02"), "2");
    assert_string_equal(shown("schedule_4_brightness", "FF"), "off");
}

TEST(test_a_number_with_its_low_byte_first)
{
    assert_string_equal(set("anytile_width=960", "01 0E 01 00 00 00 00 80 07 38 04"),
                        "4B 01 0E 01 00 00 00 00 C0 03 38 04");
}

TEST(test_an_option_s_second_name)
{
    assert_string_equal(set("touch_lock=ON", NULL), "1E 00");
    assert_string_equal(set("eco_mode=off", NULL), "64 00");
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(test_a_time),
        cmocka_unit_test(test_a_date_has_its_century_last),
        cmocka_unit_test(test_set_clock_is_the_date_and_then_the_time),
        cmocka_unit_test(test_a_color),
        cmocka_unit_test(test_an_ordered_list_is_as_long_as_the_display_s),
        cmocka_unit_test(test_a_schedule_s_days),
        cmocka_unit_test(test_a_number_with_names),
        cmocka_unit_test(test_a_number_with_its_low_byte_first),
        cmocka_unit_test(test_an_option_s_second_name),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
