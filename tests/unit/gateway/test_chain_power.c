/* Standby, warm-up and Wake-on-LAN, in simulated time. */
#include "rig.h"

static const char *const serial = "displays: {a: /dev/ttyS9}";
static const char *const lan = "displays: {a: 192.0.2.10}";
static const char *const lan_with_mac = "displays: {a: {link: 192.0.2.10, mac: 02:00:00:00:00:01}}";

static rig *start(const char *yaml, const char *dialect, const char *power, sim_habits habits)
{
    rig *r = rig_new(yaml, dialect);
    r->panels[0].habits = habits;
    rig_touch(r, 0, "power", power);
    rig_run(r, 30000);
    return r;
}

static void assert_history(const rig *r, const char *power, const char *availability)
{
    assert_string_equal(sicp_text_get(&r->power_history), power);
    assert_string_equal(sicp_text_get(&r->availability_history), availability);
}

static void run_morning_scene(rig *r)
{
    rig_send(r, 0, "volume=15;source=HDMI 2;power=ON");
    rig_expect(r, "power ok ON");
    rig_expect(r, "volume ok 15");
    rig_expect(r, "source ok HDMI 2");
    rig_run(r, 60000);
}

static void test_a_slow_start_and_stop_flap_nothing_however_the_display_behaves(void **state)
{
    (void)state;
    for (int busy = SIM_BUSY_LAGS; busy <= SIM_BUSY_SILENT; busy++) {
        for (int on_lan = 0; on_lan <= 1; on_lan++) {
            sim_habits slow = {.warm_up_ms = 12000, .cool_down_ms = 12000, .busy = (sim_busy)busy};
            rig *r = start(on_lan ? lan : serial, "pd-q", "OFF", slow);
            run_morning_scene(r);
            assert_true(rig_offers(r, 0, "temperature"));
            rig_send(r, 0, "power=OFF");
            rig_expect(r, "power ok OFF");
            rig_run(r, 60000);
            assert_history(r, "OFF ON OFF", "online");
            rig_free(r);
        }
    }
}

static void test_power_off_comes_last(void **state)
{
    (void)state;
    rig *r = start(serial, "pd-q", "ON", (sim_habits){0});
    rig_send(r, 0, "power=OFF;volume=3");
    rig_expect(r, "volume ok 3");
    rig_expect(r, "power ok OFF");
    rig_free(r);
}

static void test_a_repeated_power_on_keeps_its_place_before_what_waits_for_it(void **state)
{
    (void)state;
    rig *r = start(serial, "pd-q", "OFF", (sim_habits){0});
    rig_send(r, 0, "power=ON;volume=3");
    rig_send(r, 0, "power=ON");
    rig_expect(r, "power superseded");
    rig_expect(r, "power ok ON");
    rig_expect(r, "volume ok 3");
    rig_free(r);
}

static void test_power_on_during_the_cool_down_waits_it_out(void **state)
{
    (void)state;
    rig *r = start(serial, "pd-q", "ON", (sim_habits){.cool_down_ms = 8000, .busy = SIM_BUSY_LEADS});
    rig_send(r, 0, "power=OFF");
    rig_expect(r, "power ok OFF");
    run_morning_scene(r);
    assert_history(r, "ON OFF ON", "online");
    rig_free(r);
}

static void test_a_sleeping_display_is_woken_although_packets_are_lost(void **state)
{
    (void)state;
    rig *r =
        start(lan_with_mac, "hitachi-ds", "OFF",
              (sim_habits){.standby = SIM_STANDBY_SILENT, .wake_packets_lost = 2, .wake_ms = 9000, .warm_up_ms = 8000});
    rig_assert_value(r, 0, "responding", "OFF");
    assert_int_equal(r->wakes, 0);
    run_morning_scene(r);
    assert_history(r, "OFF ON", "online");
    rig_free(r);
}

static void test_a_display_that_never_wakes_fails_all_at_its_start_timeout(void **state)
{
    (void)state;
    rig *r = start(lan_with_mac, "pd-q", "OFF", (sim_habits){.standby = SIM_STANDBY_SILENT, .wake_packets_lost = 1000});
    int64_t sent_ms = r->now_ms;
    rig_send(r, 0, "power=ON;volume=3");
    rig_expect(r, "power timeout");
    rig_expect(r, "volume standby");
    assert_in_range(r->last_result_ms - sent_ms, RIG_START_TIMEOUT_MS, RIG_START_TIMEOUT_MS + 10000);
    assert_history(r, "OFF", "online");
    rig_free(r);
}

static void test_a_serial_display_that_is_silent_in_standby_stays_online_and_can_be_turned_on(void **state)
{
    (void)state;
    rig *r = start(serial, "pd-q", "ON",
                   (sim_habits){.standby = SIM_STANDBY_POWER_ON, .warm_up_ms = 6000, .busy = SIM_BUSY_SILENT});
    rig_send(r, 0, "power=OFF");
    rig_expect(r, "power ok OFF");
    rig_run(r, 3600000);
    rig_assert_value(r, 0, "responding", "OFF");
    rig_send(r, 0, "volume=3");
    rig_expect(r, "volume standby");
    run_morning_scene(r);
    assert_history(r, "ON OFF ON", "online");
    rig_free(r);
}

static void test_power_on_is_tried_in_each_framing_on_a_display_never_heard(void **state)
{
    (void)state;
    rig *r = start(serial, "philips", "OFF", (sim_habits){.standby = SIM_STANDBY_POWER_ON});
    run_morning_scene(r);
    assert_history(r, "None ON", "offline online");
    rig_free(r);
}

static void test_a_lan_display_without_a_mac_is_offline_once_it_is_silent(void **state)
{
    (void)state;
    rig *r = start(lan, "planar-4k", "ON", (sim_habits){.standby = SIM_STANDBY_SILENT});
    rig_send(r, 0, "power=OFF");
    rig_expect(r, "power ok OFF");
    rig_run(r, 60000);
    assert_history(r, "ON OFF", "online offline");
    rig_free(r);
}

static void test_an_ignored_power_command_is_not_applied(void **state)
{
    (void)state;
    rig *r = start(serial, "pd-q", "ON", (sim_habits){0});
    rig_treat(r, 0, 0x18, SIM_IGNORE);
    rig_send(r, 0, "power=OFF");
    rig_expect(r, "power not_applied");
    assert_history(r, "ON", "online");
    rig_free(r);
}

static void test_a_toggle_goes_by_what_the_display_says_now(void **state)
{
    (void)state;
    rig *r = start(serial, "pd-q", "ON", (sim_habits){0});
    rig_run(r, 2000);
    rig_touch(r, 0, "power", "OFF");
    rig_send(r, 0, "power=toggle");
    rig_expect(r, "power ok ON");
    rig_free(r);
}

static void test_a_display_that_is_silent_for_forty_seconds_while_it_starts_is_waited_for(void **state)
{
    (void)state;
    rig *r = start(lan, "pd-q", "OFF", (sim_habits){.warm_up_ms = 40000, .busy = SIM_BUSY_SILENT});
    run_morning_scene(r);
    assert_history(r, "OFF ON", "online");
    rig_free(r);
}

static void test_a_power_that_is_refused_keeps_its_value_only_as_long_as_a_start_takes(void **state)
{
    (void)state;
    rig *r = start(serial, "pd-q", "ON", (sim_habits){0});
    rig_treat(r, 0, 0x19, SIM_REFUSE);
    rig_run(r, 14000);
    assert_history(r, "ON", "online");
    rig_run(r, RIG_START_TIMEOUT_MS);
    const sicp_state *seen = &chain_view(r->displays, 0)->state;
    assert_false(sicp_state_get(seen, seen->dialect->power).known);
    rig_free(r);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(test_a_slow_start_and_stop_flap_nothing_however_the_display_behaves),
        cmocka_unit_test(test_power_off_comes_last),
        cmocka_unit_test(test_a_repeated_power_on_keeps_its_place_before_what_waits_for_it),
        cmocka_unit_test(test_power_on_during_the_cool_down_waits_it_out),
        cmocka_unit_test(test_a_sleeping_display_is_woken_although_packets_are_lost),
        cmocka_unit_test(test_a_display_that_never_wakes_fails_all_at_its_start_timeout),
        cmocka_unit_test(test_a_serial_display_that_is_silent_in_standby_stays_online_and_can_be_turned_on),
        cmocka_unit_test(test_power_on_is_tried_in_each_framing_on_a_display_never_heard),
        cmocka_unit_test(test_a_lan_display_without_a_mac_is_offline_once_it_is_silent),
        cmocka_unit_test(test_an_ignored_power_command_is_not_applied),
        cmocka_unit_test(test_a_toggle_goes_by_what_the_display_says_now),
        cmocka_unit_test(test_a_display_that_is_silent_for_forty_seconds_while_it_starts_is_waited_for),
        cmocka_unit_test(test_a_power_that_is_refused_keeps_its_value_only_as_long_as_a_start_takes),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
