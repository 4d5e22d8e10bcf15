/* Commands that depend on what a display tells about itself, and rare settings, in simulated time. */
#include "rig.h"

enum {
    MINUTE_MS = 60000,
    HOUR_MS = 60 * MINUTE_MS,
};

#define WALL "tiling_columns=3;tiling_rows=2"

static rig *philips(const char *version)
{
    rig *r = rig_new("displays: {a: {link: /dev/ttyS9, dialect: philips}}", "philips");
    rig_touch(r, 0, "sicp_version", version);
    return r;
}

static size_t first_sent(const rig *r, uint8_t opcode)
{
    size_t at = 0;
    while (at < r->sent_count && r->sent[at].frame.opcode != opcode)
        at++;
    return at;
}

static void assert_panel(const rig *r, const char *property, const char *expected)
{
    char text[SICP_VALUE_TEXT_MAX];
    sim_display_get(&r->panels[0], property, text);
    assert_string_equal(text, expected);
}

static void test_no_command_is_sent_that_is_newer_than_the_display(void **state)
{
    (void)state;
    static const uint8_t newer[] = {0x46, 0x47, 0x57, 0x59, 0x63, 0x65, 0x71, 0x76, 0x77, 0x7A, 0x82, 0x87, 0xAB, 0xBA};
    rig *r = philips("V1.99");
    r->panels[0].habits = (sim_habits){.warm_up_ms = 20000, .busy = SIM_BUSY_LEADS};
    rig_touch(r, 0, "power", "OFF");
    rig_run(r, MINUTE_MS);
    rig_send(r, 0, "power=ON;freeze=ON;restart;mute=ON");
    rig_expect(r, "power ok ON");
    rig_expect(r, "freeze unsupported");
    rig_expect(r, "restart unsupported");
    rig_expect(r, "mute ok ON");
    rig_run(r, HOUR_MS);
    for (size_t i = 0; i < SICP_COUNT(newer); i++)
        assert_int_equal(rig_count_sent(r, 1, newer[i]), 0);
    rig_assert_value(r, 0, "pixel_shift", "off");
    rig_free(r);
}

static void test_a_write_asks_for_the_version_only_if_its_bytes_depend_on_it(void **state)
{
    (void)state;
    rig *r = philips("V2.03");
    rig_send(r, 0, "volume=30");
    rig_expect(r, "volume ok 30");
    assert_int_equal(rig_count_sent(r, 1, 0xA2), 0);
    rig_send(r, 0, WALL);
    rig_expect(r, "tiling_columns ok 3");
    rig_expect(r, "tiling_rows ok 2");
    assert_int_equal(r->sent[first_sent(r, 0x22)].frame.data.bytes[3], 0x08);
    rig_free(r);
}

static void test_a_lost_reply_does_not_choose_the_edition(void **state)
{
    (void)state;
    rig *r = philips("2.10");
    rig_send(r, 0, "volume=30");
    rig_expect(r, "volume ok 30");
    r->lost_replies = 1;
    rig_send(r, 0, "source=HDMI 2");
    rig_expect(r, "source ok HDMI 2");
    assert_int_equal(r->sent[first_sent(r, 0xAC)].frame.data.bytes[1], 0x00);
    rig_free(r);
}

static void test_a_display_that_hides_its_version_keeps_all_but_its_wall(void **state)
{
    (void)state;
    for (sim_treatment how = SIM_REFUSE; how <= SIM_NO_ANSWER; how++) {
        rig *r = philips("2.10");
        rig_treat(r, 0, 0xA2, how);
        rig_send(r, 0, WALL ";source=HDMI 2;backlight=OFF");
        rig_expect(r, "tiling_columns invalid_value");
        rig_expect(r, "tiling_rows invalid_value");
        rig_expect(r, "source ok HDMI 2");
        rig_expect(r, "backlight ok OFF");
        rig_run(r, MINUTE_MS);
        rig_assert_value(r, 0, "signal", "ON");
        rig_assert_value(r, 0, "mac_address", "02:00:00:aa:bb:01");
        assert_int_equal(rig_count_sent(r, 1, 0x22), 0);
        rig_free(r);
    }
}

static void test_what_a_starting_display_does_not_tell_yet_decides_nothing(void **state)
{
    (void)state;
    rig *r = philips("2.10");
    rig_touch(r, 0, "power", "OFF");
    rig_run(r, MINUTE_MS);
    rig_treat(r, 0, 0xA2, SIM_REFUSE);
    rig_treat(r, 0, 0x46, SIM_REFUSE);
    rig_send(r, 0, "power=ON;mute=ON;freeze=ON");
    rig_expect(r, "power ok ON");
    rig_run(r, 8000);
    rig_treat(r, 0, 0xA2, SIM_OBEY);
    rig_treat(r, 0, 0x46, SIM_OBEY);
    rig_expect(r, "mute ok ON");
    rig_expect(r, "freeze ok ON");
    assert_panel(r, "volume", "20");
    rig_free(r);
}

static void test_a_display_without_its_own_mute_is_muted_by_volume(void **state)
{
    (void)state;
    for (int from_standby = 0; from_standby <= 1; from_standby++) {
        rig *r = philips("V2.03");
        rig_treat(r, 0, 0x46, SIM_REFUSE);
        rig_treat(r, 0, 0x33, SIM_REFUSE);
        rig_touch(r, 0, "power", from_standby ? "OFF" : "ON");
        rig_run(r, 1000);
        int64_t sent_ms = r->now_ms;
        rig_send(r, 0, "power=ON;mute=ON");
        rig_expect(r, "power ok ON");
        rig_expect(r, "mute ok ON");
        assert_panel(r, "volume", "0");
        rig_send(r, 0, "mute=toggle");
        rig_expect(r, "mute ok OFF");
        assert_panel(r, "volume", "20");
        assert_int_equal(rig_count_sent(r, 1, 0x47), 0);
        assert_in_range(r->now_ms - sent_ms, 0, from_standby ? 15000 : 2000);
        rig_free(r);
    }
}

static void test_a_chain_tells_all_its_core_values_before_any_setting(void **state)
{
    (void)state;
    rig *r =
        rig_new("displays: {a: {link: /dev/ttyS9, dialect: philips}, b: {link: /dev/ttyS9, id: 2, dialect: philips}}",
                "philips");
    /* Eight core gets and the version. */
    rig_run(r, (int64_t)2 * 9 * RIG_EXCHANGE_MS);
    rig_assert_value(r, 0, "signal", "ON");
    rig_assert_value(r, 1, "signal", "ON");
    rig_free(r);
}

static void test_rare_settings_wait_for_the_start_and_are_announced_together(void **state)
{
    (void)state;
    rig *r = philips("2.10");
    chain_step step;
    int announcements = 0;
    while ((step = chain_next(r->displays, r->now_ms)).kind == STEP_EXCHANGE) {
        const display_view *view = chain_view(r->displays, 0);
        announcements += chain_take_change(r->displays, 0) && view->settled;
        assert_true(view->settled || step.exchange.frame.opcode != 0x8B);
        exchange_reply reply = {.outcome = EXCHANGE_REPORT};
        assert_true(sim_display_answer(&r->panels[0], &step.exchange.frame, r->now_ms, &reply.frame));
        chain_done(r->displays, &reply, ++r->now_ms);
    }
    assert_int_equal(announcements, 1);
    assert_true(chain_take_change(r->displays, 0));
    rig_assert_value(r, 0, "time_zone", "Europe/London");
    rig_free(r);
}

static void test_a_rare_setting_is_read_four_times_an_hour_and_one_that_is_lacking_never(void **state)
{
    (void)state;
    rig *r = philips("2.10");
    rig_treat(r, 0, 0x62, SIM_REFUSE);
    rig_run(r, 2 * (int64_t)MINUTE_MS);
    rig_forget_sent(r);
    rig_touch(r, 0, "source", "VGA");
    rig_run(r, HOUR_MS);
    assert_int_equal(rig_count_sent(r, 1, 0x19), 720);
    assert_int_equal(rig_count_sent(r, 1, 0x87), 60);
    assert_int_equal(rig_count_sent(r, 1, 0x8B), 4);
    assert_int_equal(rig_count_sent(r, 1, 0x62), 0);
    rig_free(r);
}

static void test_a_rare_setting_that_is_refused_during_the_start_is_found_after_it(void **state)
{
    (void)state;
    rig *r = philips("2.10");
    rig_treat(r, 0, 0x8B, SIM_REFUSE);
    rig_run(r, MINUTE_MS);
    rig_treat(r, 0, 0x8B, SIM_OBEY);
    rig_run(r, MINUTE_MS);
    rig_assert_value(r, 0, "time_zone", "Europe/London");
    rig_free(r);
}

static void test_quick_edits_of_one_schedule_page_lose_none(void **state)
{
    (void)state;
    static const char *const edits[] = {"schedule_2_on=06:30", "schedule_2_off=22:00:00", "schedule_2_days=mon-fri",
                                        "schedule_2_source=HDMI 2", "schedule_2_enabled=ON"};
    static const char *const results[] = {"schedule_2_on ok 06:30", "schedule_2_off ok 22:00",
                                          "schedule_2_days ok mon,tue,wed,thu,fri", "schedule_2_source ok HDMI 2",
                                          "schedule_2_enabled ok ON"};
    rig *r = philips("2.10");
    rig_run(r, MINUTE_MS);
    rig_touch(r, 0, "schedule_2_tag", "3");
    r->lost_replies = 2;
    for (size_t i = 0; i < SICP_COUNT(edits); i++)
        rig_send(r, 0, edits[i]);
    for (size_t i = 0; i < SICP_COUNT(results); i++)
        rig_expect(r, results[i]);
    assert_panel(r, "schedule_2",
                 "{\"enabled\":true,\"on\":\"06:30\",\"off\":\"22:00\",\"source\":\"HDMI 2\","
                 "\"days\":[\"mon\",\"tue\",\"wed\",\"thu\",\"fri\"],\"weekly\":true,\"tag\":3}");
    rig_free(r);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(test_no_command_is_sent_that_is_newer_than_the_display),
        cmocka_unit_test(test_a_write_asks_for_the_version_only_if_its_bytes_depend_on_it),
        cmocka_unit_test(test_a_lost_reply_does_not_choose_the_edition),
        cmocka_unit_test(test_a_display_that_hides_its_version_keeps_all_but_its_wall),
        cmocka_unit_test(test_what_a_starting_display_does_not_tell_yet_decides_nothing),
        cmocka_unit_test(test_a_display_without_its_own_mute_is_muted_by_volume),
        cmocka_unit_test(test_a_chain_tells_all_its_core_values_before_any_setting),
        cmocka_unit_test(test_rare_settings_wait_for_the_start_and_are_announced_together),
        cmocka_unit_test(test_a_rare_setting_is_read_four_times_an_hour_and_one_that_is_lacking_never),
        cmocka_unit_test(test_a_rare_setting_that_is_refused_during_the_start_is_found_after_it),
        cmocka_unit_test(test_quick_edits_of_one_schedule_page_lose_none),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
