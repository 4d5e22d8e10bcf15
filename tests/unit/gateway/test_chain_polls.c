/* Polls, back-off and what refusals teach, in simulated time. */
#include "rig.h"

enum {
    MINUTE_MS = 60000,
    HOUR_MS = 60 * MINUTE_MS,
};

static const char *const one = "displays: {a: {link: /dev/ttyS9, dialect: pd-q}}";

static rig *chain_of(int count, const char *head)
{
    sicp_text yaml = {0};
    sicp_text_add(&yaml, "%sdisplays:\n", head);
    for (int id = 1; id <= count; id++)
        sicp_text_add(&yaml, "  d%d: {link: /dev/ttyS9, id: %d}\n", id, id);
    rig *r = rig_new(yaml.bytes, "pd-q");
    sicp_text_free(&yaml);
    return r;
}

static void test_an_hour_reads_the_core_often_settings_seldom_and_identity_once(void **state)
{
    (void)state;
    rig *r = rig_new(one, "pd-q");
    rig_run(r, 2 * (int64_t)MINUTE_MS);
    assert_int_equal(rig_count_sent(r, 1, 0x15), 1);
    rig_forget_sent(r);
    rig_run(r, HOUR_MS);
    assert_int_equal(rig_count_sent(r, 1, 0x19), 720);
    assert_int_equal(rig_count_sent(r, 1, 0x2F), 720);
    assert_int_equal(rig_count_sent(r, 1, 0x43), 60);
    assert_int_equal(rig_count_sent(r, 1, 0x15), 0);
    /* It sleeps from one poll to the next. */
    assert_int_equal(r->waits, 720);
    rig_free(r);
}

static void test_nothing_is_reported_while_nothing_changes(void **state)
{
    (void)state;
    rig *r = chain_of(2, "");
    rig_run(r, MINUTE_MS);
    assert_true(chain_take_change(r->displays, 1));
    rig_run(r, HOUR_MS);
    assert_false(chain_take_change(r->displays, 1));
    rig_touch(r, 1, "bass", "7");
    rig_run(r, MINUTE_MS);
    assert_true(chain_take_change(r->displays, 1));
    rig_free(r);
}

static void test_standby_is_asked_only_for_its_power_and_has_no_temperature(void **state)
{
    (void)state;
    rig *r = rig_new(one, "pd-q");
    rig_run(r, 3000);
    rig_touch(r, 0, "power", "OFF");
    rig_run(r, 5000);
    rig_forget_sent(r);
    rig_run(r, HOUR_MS);
    assert_int_equal(r->sent_count, rig_count_sent(r, 1, 0x19));
    rig_assert_value(r, 0, "temperature", "None");
    rig_assert_value(r, 0, "volume", "20");
    rig_free(r);
}

static void test_polls_are_spread_over_the_interval(void **state)
{
    (void)state;
    rig *r = chain_of(5, "");
    rig_run(r, 29500);
    rig_forget_sent(r);
    rig_run(r, 5000);
    for (size_t i = 0; i < 5; i++) {
        assert_int_equal(r->sent[5 * i].frame.id, i + 1);
        assert_int_equal(r->sent[5 * i].at_ms - r->sent[0].at_ms, 1000 * i);
    }
    rig_free(r);
}

static void test_a_saturated_chain_starves_neither_a_display_nor_the_settings(void **state)
{
    (void)state;
    rig *r = chain_of(25, "poll_interval: 50ms\n");
    rig_run(r, 2 * MINUTE_MS);
    rig_forget_sent(r);
    rig_run(r, 10 * MINUTE_MS);
    for (uint8_t id = 1; id <= 25; id++) {
        assert_in_range(rig_count_sent(r, id, 0x19), 200, 240);
        assert_true(rig_count_sent(r, id, 0x23) >= 1);
    }
    rig_free(r);
}

static void test_a_command_goes_before_the_next_poll(void **state)
{
    (void)state;
    rig *r = chain_of(25, "poll_interval: 100ms\n");
    rig_run(r, 2 * MINUTE_MS);
    rig_forget_sent(r);
    rig_send(r, 17, "source=VGA");
    rig_expect(r, "source ok VGA");
    rig_assert_sent(r, "AC 05 00 00 00 | AD");
    rig_free(r);
}

static void test_dead_ids_back_off_and_are_noticed_within_30_s(void **state)
{
    (void)state;
    rig *r = chain_of(25, "");
    for (size_t i = 0; i < 25; i += 5)
        r->dead[i] = true;
    rig_run(r, 5 * MINUTE_MS);
    for (size_t i = 0; i < 25; i += 5) {
        rig_forget_sent(r);
        rig_run(r, MINUTE_MS + 1700 * (int64_t)i);
        assert_false(chain_view(r->displays, i)->online);
        assert_in_range(rig_count_sent(r, (uint8_t)(i + 1), 0x19), 5, 15);
        r->dead[i] = false;
        rig_run(r, 30000);
        assert_true(chain_view(r->displays, i)->online);
    }
    rig_free(r);
}

static void test_a_short_silence_does_not_flap_the_availability(void **state)
{
    (void)state;
    rig *r = rig_new(one, "pd-q");
    rig_run(r, 4900);
    r->dead[0] = true;
    rig_run(r, 8000);
    r->dead[0] = false;
    rig_run(r, MINUTE_MS);
    assert_string_equal(sicp_text_get(&r->availability_history), "online");
    r->dead[0] = true;
    rig_run(r, 20000);
    assert_string_equal(sicp_text_get(&r->availability_history), "online offline");
    rig_assert_value(r, 0, "responding", "OFF");
    rig_free(r);
}

static void test_a_refused_get_is_not_offered_or_polled_until_the_source_changes(void **state)
{
    (void)state;
    rig *r = rig_new(one, "pd-q");
    rig_treat(r, 0, 0x33, SIM_REFUSE);
    rig_run(r, 2 * (int64_t)MINUTE_MS);
    assert_false(rig_offers(r, 0, "brightness"));
    rig_forget_sent(r);
    rig_run(r, HOUR_MS);
    assert_int_equal(rig_count_sent(r, 1, 0x33), 0);
    rig_send(r, 0, "brightness=5");
    rig_expect(r, "brightness unsupported");
    assert_int_equal(rig_count_sent(r, 1, 0x32), 0);

    rig_treat(r, 0, 0x33, SIM_OBEY);
    rig_touch(r, 0, "source", "VGA");
    rig_run(r, 6000);
    assert_true(rig_offers(r, 0, "brightness"));
    rig_free(r);
}

static void test_what_once_worked_stays_on_offer_as_unknown(void **state)
{
    (void)state;
    rig *r = rig_new(one, "pd-q");
    rig_run(r, 3000);
    rig_treat(r, 0, 0x33, SIM_REFUSE);
    rig_run(r, HOUR_MS);
    assert_true(rig_offers(r, 0, "brightness"));
    rig_assert_value(r, 0, "brightness", "None");
    rig_treat(r, 0, 0x33, SIM_OBEY);
    rig_run(r, MINUTE_MS + 1000);
    rig_assert_value(r, 0, "brightness", "80");
    rig_free(r);
}

static void test_a_get_that_is_met_with_silence_is_dropped_and_the_display_stays_online(void **state)
{
    (void)state;
    rig *r = rig_new(one, "pd-q");
    rig_treat(r, 0, 0x2F, SIM_NO_ANSWER);
    rig_run(r, 2 * (int64_t)MINUTE_MS);
    assert_false(rig_offers(r, 0, "temperature"));
    assert_in_range(rig_count_sent(r, 1, 0x2F), 3, 20);
    rig_forget_sent(r);
    rig_run(r, HOUR_MS);
    assert_int_equal(rig_count_sent(r, 1, 0x2F), 0);
    assert_string_equal(sicp_text_get(&r->availability_history), "online");
    rig_free(r);
}

static void test_a_replaced_panel_is_identified_again_before_any_write(void **state)
{
    (void)state;
    rig *r = chain_of(1, "");
    rig_run(r, MINUTE_MS);
    r->dead[0] = true;
    rig_run(r, MINUTE_MS);
    sim_display_init(&r->panels[0], sicp_catalog_find(r->settings->catalog, "philips-classic", NULL), NULL, 1);
    r->dead[0] = false;
    rig_send(r, 0, "source=DVI-D");
    rig_expect(r, "source ok DVI-D");
    assert_string_equal(chain_view(r->displays, 0)->state.dialect->name, "philips-classic");
    assert_int_equal(rig_count_sent(r, 1, 0xAC), 1);
    rig_free(r);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(test_an_hour_reads_the_core_often_settings_seldom_and_identity_once),
        cmocka_unit_test(test_nothing_is_reported_while_nothing_changes),
        cmocka_unit_test(test_standby_is_asked_only_for_its_power_and_has_no_temperature),
        cmocka_unit_test(test_polls_are_spread_over_the_interval),
        cmocka_unit_test(test_a_saturated_chain_starves_neither_a_display_nor_the_settings),
        cmocka_unit_test(test_a_command_goes_before_the_next_poll),
        cmocka_unit_test(test_dead_ids_back_off_and_are_noticed_within_30_s),
        cmocka_unit_test(test_a_short_silence_does_not_flap_the_availability),
        cmocka_unit_test(test_a_refused_get_is_not_offered_or_polled_until_the_source_changes),
        cmocka_unit_test(test_what_once_worked_stays_on_offer_as_unknown),
        cmocka_unit_test(test_a_get_that_is_met_with_silence_is_dropped_and_the_display_stays_online),
        cmocka_unit_test(test_a_replaced_panel_is_identified_again_before_any_write),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
