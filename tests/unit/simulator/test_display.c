#include "support.h"

#include <string.h>

static sicp_frame frame_of(uint8_t id, const char *hex)
{
    uint8_t bytes[SICP_DATA_MAX + 1];
    size_t length = 0;
    assert_true(sicp_parse_hex(hex, bytes, sizeof bytes, &length));
    sicp_frame frame = {.id = id, .opcode = bytes[0], .data.length = (uint8_t)(length - 1)};
    memcpy(frame.data.bytes, bytes + 1, length - 1);
    return frame;
}

/* Both are an opcode and its data; "" stands for no reply. */
static void expect_at(sim_display *display, int64_t now_ms, const char *request, const char *expected)
{
    sicp_frame frame = frame_of(1, request);
    sicp_frame reply = {0};
    bool answered = sim_display_answer(display, &frame, now_ms, &reply);
    uint8_t bytes[SICP_DATA_MAX + 1] = {reply.opcode};
    memcpy(bytes + 1, reply.data.bytes, reply.data.length);
    assert_hex(bytes, answered ? reply.data.length + 1U : 0, expected);
}

static void expect(sim_display *display, const char *request, const char *expected)
{
    expect_at(display, 0, request, expected);
}

static void test_a_source_is_reported_with_other_bytes_than_it_was_set(void **state)
{
    sim_display display = display_of(state, "philips-classic");
    expect(&display, "AC 09 01 01 00", "00 00");
    expect(&display, "AD", "AD FD 0B");
}

static void test_each_refusal_has_the_manuals_status(void **state)
{
    sim_display display = display_of(state, "planar-classic");
    expect(&display, "44 3D", "00 01");
    expect(&display, "42 29 32", "00 02");
    expect(&display, "2F", "00 03");
    expect(&display, "18 07", "00 04");
    expect(&display, "A2 09", "00 04");
    expect(&display, "32 10 10", "00 04");
    assert_value(&display, "volume", "20");
    assert_value(&display, "brightness", "80");
}

static void test_surplus_bytes_of_a_set_are_accepted(void **state)
{
    sim_display display = display_of(state, "iiyama");
    expect(&display, "44 16 17 00 00", "00 00");
    expect(&display, "45", "45 16 17");
}

static void test_standby_refuses_all_but_power(void **state)
{
    sim_display display = display_of(state, "philips");
    expect(&display, "18 01", "00 06");
    expect(&display, "45", "00 18");
    expect(&display, "44 01 01", "00 18");
    expect(&display, "19", "19 01");
    expect(&display, "18 02", "00 06");
    expect(&display, "45", "45 14 14");
}

static void test_only_a_dialect_with_broadcasts_obeys_id_0(void **state)
{
    sim_display obeys = display_of(state, "philips-classic");
    sim_display does_not = display_of(state, "planar-classic");
    sicp_frame request = frame_of(0, "18 01");
    sicp_frame reply;
    assert_false(sim_display_answer(&obeys, &request, 0, &reply));
    assert_false(sim_display_answer(&does_not, &request, 0, &reply));
    assert_value(&obeys, "power", "OFF");
    assert_value(&does_not, "power", "ON");
}

static void test_rules_across_fields_hold(void **state)
{
    sim_display display = display_of(state, "pd-q");
    expect(&display, "B8 20 10 18", "00 04");
    expect(&display, "22 01 02 05 11", "00 04");
    expect(&display, "22 01 02 04 11", "00 00");
    expect(&display, "22 00 02 00 00", "00 00");
    expect(&display, "23", "23 00 00 04 11");
}

static void test_volume_steps_are_counted_and_stop_at_the_end(void **state)
{
    sim_display display = display_of(state, "hitachi-ds");
    expect(&display, "44 63 05", "00 00");
    expect(&display, "41 01 00", "00 00");
    expect(&display, "41 01 00", "00 00");
    assert_value(&display, "volume", "100");
    expect(&display, "41 00 00", "00 00");
    assert_value(&display, "volume", "99");
    assert_int_equal(sim_display_writes(&display, "volume_up"), 2);
    assert_int_equal(sim_display_writes(&display, "volume_down"), 1);
}

static void test_schedule_pages_are_kept_apart(void **state)
{
    sim_display display = display_of(state, "pd-q");
    expect(&display, "5A 21 06 1E 16 00 0A 23 00", "00 00");
    expect(&display, "5B 02", "5B 01 06 1E 16 00 0A 23 00");
    expect(&display, "5B 01", "5B 00 18 3C 18 3C 00 00 00");
}

static void test_its_own_odd_value_is_taken_back_but_no_other(void **state)
{
    sim_display display = display_of(state, "philips-classic");
    sim_quirk report = {frame_of(0, "33"), SIM_REPORT, {5, {0x64, 0x00, 0x32, 0x32, 0x00}}};
    assert_true(sim_display_add_quirk(&display, &report));
    expect(&display, "32 10 00 32 33 00", "00 01");
    expect(&display, "32 10 00 32 32 00", "00 00");
    expect(&display, "33", "33 10 00 32 32 00");
}

static void test_a_warm_up_lasts_its_time_in_each_manner(void **state)
{
    static const struct {
        sim_busy busy;
        const char *power, *volume;
    } manners[] = {{SIM_BUSY_LAGS, "19 01", "00 03"},
                   {SIM_BUSY_LEADS, "19 02", "00 03"},
                   {SIM_BUSY_REFUSES, "00 03", "00 03"},
                   {SIM_BUSY_SILENT, "", ""}};
    for (size_t i = 0; i < SICP_COUNT(manners); i++) {
        sim_display display = display_of(state, "pd-q");
        display.habits = (sim_habits){.warm_up_ms = 8000, .busy = manners[i].busy};
        expect_at(&display, 0, "18 01", "00 00");
        expect_at(&display, 1000, "18 02", "00 00");
        expect_at(&display, 8999, "19", manners[i].power);
        expect_at(&display, 8999, "45", manners[i].volume);
        expect_at(&display, 9000, "19", "19 02");
        expect_at(&display, 9000, "45", "45 14 14");
    }
}

static void test_a_display_may_hear_only_power_on_in_standby(void **state)
{
    sim_display display = display_of(state, "pd-q");
    display.habits.standby = SIM_STANDBY_POWER_ON;
    expect(&display, "18 01", "00 00");
    expect(&display, "19", "");
    expect(&display, "18 01", "");
    expect(&display, "18 02", "00 00");
}

static void test_deep_standby_follows_the_cool_down_and_ends_with_a_wake(void **state)
{
    sim_display display = display_of(state, "hitachi-ds");
    display.habits =
        (sim_habits){.cool_down_ms = 3000, .standby = SIM_STANDBY_SILENT, .wake_packets_lost = 1, .wake_ms = 500};
    for (int64_t start = 0; start < 20000; start += 10000) {
        expect_at(&display, start, "18 01", "00 00");
        expect_at(&display, start + 2999, "19", "19 02");
        assert_int_equal(sim_display_next_change_ms(&display, start), start + 3000);
        expect_at(&display, start + 3000, "18 02", "");
        sim_display_wake(&display, start + 4000);
        sim_display_wake(&display, start + 5000);
        expect_at(&display, start + 5499, "19", "");
        expect_at(&display, start + 5500, "19", "19 01");
        expect_at(&display, start + 5500, "18 02", "00 00");
    }
}

static void test_a_wake_may_power_on(void **state)
{
    sim_display display = display_of(state, "hitachi-ds");
    display.habits = (sim_habits){.standby = SIM_STANDBY_CLOSED, .wake_ms = 500, .wake_powers_on = true};
    expect_at(&display, 0, "18 01", "00 00");
    sim_display_wake(&display, 1000);
    expect_at(&display, 1499, "19", "");
    expect_at(&display, 1500, "19", "19 02");
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(test_a_source_is_reported_with_other_bytes_than_it_was_set),
        cmocka_unit_test(test_each_refusal_has_the_manuals_status),
        cmocka_unit_test(test_surplus_bytes_of_a_set_are_accepted),
        cmocka_unit_test(test_standby_refuses_all_but_power),
        cmocka_unit_test(test_only_a_dialect_with_broadcasts_obeys_id_0),
        cmocka_unit_test(test_rules_across_fields_hold),
        cmocka_unit_test(test_volume_steps_are_counted_and_stop_at_the_end),
        cmocka_unit_test(test_schedule_pages_are_kept_apart),
        cmocka_unit_test(test_its_own_odd_value_is_taken_back_but_no_other),
        cmocka_unit_test(test_a_warm_up_lasts_its_time_in_each_manner),
        cmocka_unit_test(test_a_display_may_hear_only_power_on_in_standby),
        cmocka_unit_test(test_deep_standby_follows_the_cool_down_and_ends_with_a_wake),
        cmocka_unit_test(test_a_wake_may_power_on),
    };
    return cmocka_run_group_tests(tests, load_catalog, free_catalog);
}
