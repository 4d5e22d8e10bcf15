/* Commands, in simulated time: what is sent for them, in which order, and the one result of each. */
#include "rig.h"

#include "gateway/control/queue.h"

/* A display that has been read through, in the quiet between two polls. */
static rig *settled(const char *dialect)
{
    rig *r = rig_new("displays: {a: /dev/ttyS9}", dialect);
    rig_run(r, 3500);
    assert_true(chain_view(r->displays, 0)->settled);
    rig_forget_sent(r);
    return r;
}

static void test_brightness_keeps_a_contrast_set_by_remote(void **state)
{
    (void)state;
    rig *r = settled("pd-q");
    rig_touch(r, 0, "contrast", "70");
    rig_send(r, 0, "brightness=40");
    rig_expect(r, "brightness ok 40");
    rig_assert_sent(r, "33 | 32 28 37 46 14 32 32 01 | 33");
    rig_free(r);
}

static void test_a_block_read_in_the_last_second_is_not_read_again(void **state)
{
    (void)state;
    rig *r = settled("pd-q");
    rig_send(r, 0, "volume=10");
    rig_expect(r, "volume ok 10");
    rig_send(r, 0, "volume=11");
    rig_expect(r, "volume ok 11");
    rig_assert_sent(r, "45 | 44 0A 14 | 45 | 44 0B 14 | 45");
    rig_free(r);
}

static void test_fields_of_one_command_in_one_message_make_one_write(void **state)
{
    (void)state;
    rig *r = settled("pd-q");
    rig_send(r, 0, "volume=77;source=DVI-D;audio_out_volume=20");
    rig_expect(r, "volume ok 77");
    rig_expect(r, "audio_out_volume ok 20");
    rig_expect(r, "source ok DVI-D");
    rig_assert_sent(r, "44 4D 14 | 45 | AC 0E 00 00 00 | AD");
    rig_free(r);
}

static void test_a_newer_value_replaces_a_queued_one(void **state)
{
    (void)state;
    rig *r = settled("pd-q");
    rig_send(r, 0, "source=VGA");
    rig_send(r, 0, "source=HDMI 2");
    rig_expect(r, "source superseded");
    rig_expect(r, "source ok HDMI 2");
    rig_assert_sent(r, "AC 06 00 00 00 | AD");
    rig_free(r);
}

static void test_a_replaced_field_still_goes_with_its_companions(void **state)
{
    (void)state;
    rig *r = settled("pd-q");
    rig_send(r, 0, "volume_min=5;volume_max=77;volume_at_power_on=50");
    rig_send(r, 0, "volume_min=10");
    rig_expect(r, "volume_min superseded");
    rig_expect(r, "volume_max ok 77");
    rig_expect(r, "volume_at_power_on ok 50");
    rig_expect(r, "volume_min ok 10");
    rig_assert_sent(r, "B8 0A 4D 32");
    rig_free(r);
}

static void test_a_set_only_command_is_refused_until_all_its_fields_are_known(void **state)
{
    (void)state;
    rig *r = settled("pd-q");
    rig_send(r, 0, "volume_max=80");
    rig_expect(r, "volume_max invalid_value");
    rig_assert_sent(r, "");
    rig_free(r);
}

static void test_toggles_do_not_replace_each_other(void **state)
{
    (void)state;
    rig *r = settled("philips-classic");
    rig_touch(r, 0, "auto_signal", "OFF");
    rig_send(r, 0, "auto_signal=toggle");
    rig_send(r, 0, "auto_signal=toggle");
    rig_expect(r, "auto_signal ok ON");
    rig_expect(r, "auto_signal ok OFF");
    rig_free(r);
}

static void test_unmute_returns_to_the_level_before(void **state)
{
    (void)state;
    rig *r = settled("pd-q");
    rig_touch(r, 0, "volume", "33");
    rig_send(r, 0, "mute=ON");
    rig_expect(r, "mute ok ON");
    rig_run(r, 600000);
    rig_assert_value(r, 0, "volume", "0");
    rig_send(r, 0, "mute=OFF");
    rig_expect(r, "mute ok OFF");
    rig_assert_value(r, 0, "volume", "33");
    rig_free(r);
}

static void test_a_volume_step_stops_at_the_end_of_the_range(void **state)
{
    (void)state;
    rig *r = settled("philips-classic");
    rig_touch(r, 0, "volume", "59");
    rig_send(r, 0, "volume_up");
    rig_send(r, 0, "volume_up");
    rig_expect(r, "volume_up ok 60");
    rig_expect(r, "volume_up ok 60");
    rig_free(r);
}

static void test_a_write_whose_acknowledgement_is_lost_is_read_back_and_not_repeated(void **state)
{
    (void)state;
    rig *r = settled("pd-q");
    r->lost_replies = 1;
    rig_send(r, 0, "source=VGA");
    rig_expect(r, "source ok VGA");
    rig_assert_sent(r, "AC 05 00 00 00 | 19 | AD");
    rig_free(r);
}

static void test_a_key_press_is_never_sent_twice(void **state)
{
    (void)state;
    rig *r = settled("planar-classic");
    r->lost_replies = 1;
    rig_send(r, 0, "remote_key=menu");
    rig_expect(r, "remote_key timeout");
    rig_run(r, 60000);
    assert_int_equal(rig_count_sent(r, 1, 0xDB), 1);
    rig_free(r);
}

static void test_a_native_volume_step_is_never_sent_twice(void **state)
{
    (void)state;
    rig *r = settled("hitachi-ds");
    r->lost_replies = 1;
    rig_send(r, 0, "volume_up");
    rig_expect(r, "volume_up timeout");
    rig_run(r, 60000);
    assert_int_equal(rig_count_sent(r, 1, 0x41), 1);
    rig_free(r);
}

static void test_an_ignored_write_is_not_applied(void **state)
{
    (void)state;
    rig *r = settled("pd-q");
    rig_treat(r, 0, 0x3A, SIM_IGNORE);
    rig_send(r, 0, "picture_format=21:9");
    rig_expect(r, "picture_format not_applied");
    rig_assert_value(r, 0, "picture_format", "full");
    rig_free(r);
}

static void test_a_refused_write_says_so(void **state)
{
    (void)state;
    rig *r = settled("pd-q");
    rig_treat(r, 0, 0xAC, SIM_REFUSE);
    rig_send(r, 0, "source=VGA");
    rig_expect(r, "source refused");
    rig_free(r);
}

static void test_a_write_that_is_never_heard_times_out(void **state)
{
    (void)state;
    rig *r = settled("pd-q");
    rig_treat(r, 0, 0xAC, SIM_NO_ANSWER);
    rig_send(r, 0, "source=VGA");
    rig_expect(r, "source timeout");
    assert_string_equal(sicp_text_get(&r->availability_history), "online");
    rig_free(r);
}

static void test_a_refusal_after_the_remote_turned_it_off_is_standby(void **state)
{
    (void)state;
    rig *r = settled("pd-q");
    rig_touch(r, 0, "power", "OFF");
    rig_send(r, 0, "volume=5");
    rig_expect(r, "volume standby");
    rig_free(r);
}

static void test_commands_for_a_dead_display_fail_and_never_run_later(void **state)
{
    (void)state;
    rig *r = settled("pd-q");
    r->dead[0] = true;
    rig_send(r, 0, "volume=5;source=VGA");
    rig_expect(r, "volume timeout");
    rig_expect(r, "source timeout");
    r->dead[0] = false;
    rig_run(r, 60000);
    assert_int_equal(rig_count_sent(r, 1, 0x44) + rig_count_sent(r, 1, 0xAC), 0);
    rig_free(r);
}

static void test_a_link_that_is_down_is_unreachable(void **state)
{
    (void)state;
    rig *r = settled("pd-q");
    r->link_down = true;
    rig_send(r, 0, "volume=5");
    rig_expect(r, "volume unreachable");
    rig_free(r);
}

static void test_a_command_that_cannot_start_within_ten_seconds_fails(void **state)
{
    (void)state;
    rig *r = settled("pd-q");
    rig_treat(r, 0, 0xAC, SIM_IGNORE);
    rig_send(r, 0, "source=VGA");
    rig_run(r, 100);
    rig_treat(r, 0, 0x3A, SIM_IGNORE);
    rig_send(r, 0, "picture_format=real;source=HDMI 2");
    rig_send(r, 0, "volume=5");
    int64_t sent_ms = r->now_ms;
    rig_expect(r, "source not_applied");
    rig_expect(r, "picture_format not_applied");
    rig_expect(r, "volume timeout");
    assert_in_range(r->last_result_ms - sent_ms, 10000, 10000 + RIG_EXCHANGE_MS);
    rig_expect(r, "source not_applied");
    assert_int_equal(rig_count_sent(r, 1, 0x44), 0);
    rig_free(r);
}

static void test_the_queue_has_a_limit(void **state)
{
    (void)state;
    rig *r = settled("planar-classic");
    for (int i = 0; i <= QUEUE_LENGTH_MAX; i++)
        rig_send(r, 0, "remote_key=menu");
    rig_expect(r, "remote_key queue_full");
    for (int i = 0; i < QUEUE_LENGTH_MAX; i++)
        rig_expect(r, "remote_key ok menu");
    rig_free(r);
}

static void test_a_write_that_waited_for_its_link_reads_again_what_it_must_keep(void **state)
{
    (void)state;
    rig *r = rig_new("displays: {a: /dev/ttyS9}", "pd-q");
    rig_run(r, 30000);
    rig_send(r, 0, "brightness=40");
    rig_expect(r, "brightness ok 40");
    r->link_down = true;
    rig_send(r, 0, "brightness=41");
    rig_run(r, 500);
    rig_touch(r, 0, "contrast", "7");
    r->link_down = false;
    rig_expect(r, "brightness ok 41");
    rig_assert_value(r, 0, "contrast", "7");
    rig_free(r);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(test_brightness_keeps_a_contrast_set_by_remote),
        cmocka_unit_test(test_a_block_read_in_the_last_second_is_not_read_again),
        cmocka_unit_test(test_fields_of_one_command_in_one_message_make_one_write),
        cmocka_unit_test(test_a_newer_value_replaces_a_queued_one),
        cmocka_unit_test(test_a_replaced_field_still_goes_with_its_companions),
        cmocka_unit_test(test_a_set_only_command_is_refused_until_all_its_fields_are_known),
        cmocka_unit_test(test_toggles_do_not_replace_each_other),
        cmocka_unit_test(test_unmute_returns_to_the_level_before),
        cmocka_unit_test(test_a_volume_step_stops_at_the_end_of_the_range),
        cmocka_unit_test(test_a_write_whose_acknowledgement_is_lost_is_read_back_and_not_repeated),
        cmocka_unit_test(test_a_key_press_is_never_sent_twice),
        cmocka_unit_test(test_a_native_volume_step_is_never_sent_twice),
        cmocka_unit_test(test_an_ignored_write_is_not_applied),
        cmocka_unit_test(test_a_refused_write_says_so),
        cmocka_unit_test(test_a_write_that_is_never_heard_times_out),
        cmocka_unit_test(test_a_refusal_after_the_remote_turned_it_off_is_standby),
        cmocka_unit_test(test_commands_for_a_dead_display_fail_and_never_run_later),
        cmocka_unit_test(test_a_link_that_is_down_is_unreachable),
        cmocka_unit_test(test_a_command_that_cannot_start_within_ten_seconds_fails),
        cmocka_unit_test(test_the_queue_has_a_limit),
        cmocka_unit_test(test_a_write_that_waited_for_its_link_reads_again_what_it_must_keep),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
