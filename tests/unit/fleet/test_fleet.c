/* The model by itself: this program links neither a face nor Paho. */
#include "fleet_fixture.h"

#include <stdlib.h>

#define SET(...) ((const char *const[]){__VA_ARGS__, NULL})

static void test_devices_are_found_by_key_and_sorted(void **state)
{
    fleet_fixture *f = *state;
    fleet_lock(f->model);
    size_t count = fleet_count(f->model);
    const device *group = fleet_find(f->model, "both");
    const device *first = fleet_at(f->model, 0);
    const device *nobody = fleet_find(f->model, "bot");
    fleet_unlock(f->model);
    assert_int_equal(count, 3);
    assert_string_equal(first->key, "a");
    assert_true(first->in_a_group);
    assert_int_equal(group->position, 2);
    assert_string_equal(group->members[1]->key, "b");
    assert_null(nobody);
}

static void test_a_command_reaches_only_its_display_and_the_view_comes_before_the_result(void **state)
{
    fleet_fixture *f = *state;
    fixture_start(f);
    fixture_submit(f, "b", "t1", SET("volume", "33"));
    fixture_expect_results(f, "b volume ok 33 t1;");
    assert_string_equal(sicp_text_get(&f->viewed_volume), "33;");
    fixture_expect_panel(f, 2, "volume", "33");
    fixture_expect_panel(f, 1, "volume", "20");
}

static void test_each_property_has_its_own_result_and_the_sender_learns_which_is_last(void **state)
{
    fleet_fixture *f = *state;
    fixture_start(f);
    fixture_submit(f, "a", NULL, SET("volume", "7", "brightness", "999", "colour_of_magic", "1", "model", "x"));
    fixture_expect_results(
        f, "a brightness invalid_value;a colour_of_magic unknown_property;a model read_only;a volume ok 7;");
    assert_string_equal(sicp_text_get(&f->sent_results), "brightness;colour_of_magic;model;volume.");
}

static void test_a_property_of_other_families_is_unsupported_and_not_unknown(void **state)
{
    fleet_fixture *f = *state;
    fixture_submit(f, "a", NULL, SET("led_strip", "ON"));
    fixture_expect_results(f, "a led_strip unsupported;");
}

static void test_commands_wait_for_the_start_and_a_newer_value_replaces_an_older(void **state)
{
    fleet_fixture *f = *state;
    fixture_submit(f, "a", "old", SET("volume", "1"));
    fixture_submit(f, "a", "new", SET("volume", "2"));
    fixture_expect_panel(f, 1, "volume", "20");
    fixture_start(f);
    fixture_expect_results(f, "a volume superseded old;a volume ok 2 new;");
}

static void test_a_group_has_one_result_and_a_value_only_while_its_members_agree(void **state)
{
    fleet_fixture *f = *state;
    fixture_start(f);
    fixture_submit(f, "both", NULL, SET("volume", "40"));
    fixture_expect_results(f, "both volume ok 40;");
    fixture_expect_value(f, "both", "volume", "40");
    fixture_expect_panel(f, 1, "volume", "40");
    fixture_expect_panel(f, 2, "volume", "40");

    fixture_submit(f, "a", NULL, SET("volume", "41"));
    fixture_expect_results(f, "a volume ok 41;");
    fixture_expect_value(f, "both", "volume", "None");
}

static void test_a_groups_error_names_the_members_at_fault(void **state)
{
    fleet_fixture *f = *state;
    pthread_mutex_lock(&f->panels_lock);
    sim_display_add_quirk(&f->panels[1], &(sim_quirk){.request.opcode = 0x44, .treatment = SIM_REFUSE});
    pthread_mutex_unlock(&f->panels_lock);
    fixture_start(f);
    fixture_submit(f, "both", NULL, SET("volume", "40"));
    fixture_expect_results(f, "both volume refused !b;");
    fixture_expect_panel(f, 1, "volume", "40");
}

static void test_toggling_a_mixed_group_makes_its_members_alike(void **state)
{
    fleet_fixture *f = *state;
    fixture_start(f);
    fixture_submit(f, "a", NULL, SET("mute", "ON"));
    fixture_expect_results(f, "a mute ok ON;");
    fixture_submit(f, "both", NULL, SET("mute", "toggle"));
    fixture_expect_results(f, "both mute ok ON;");
}

static void test_a_command_that_cannot_be_submitted_still_has_a_result(void **state)
{
    fleet_fixture *f = *state;
    fleet_lock(f->model);
    fleet_refuse(f->model, "nobody", &(command){0}, RESULT_UNREACHABLE, "no such key", NULL);
    fleet_unlock(f->model);
    fixture_expect_results(f, "nobody - unreachable;");
}

static void test_a_refresh_of_a_group_reads_each_member_again(void **state)
{
    fleet_fixture *f = *state;
    sicp_error error;
    fixture_start(f);
    pthread_mutex_lock(&f->panels_lock);
    bool changed = sim_display_set(&f->panels[1], "contrast", "11", &error);
    pthread_mutex_unlock(&f->panels_lock);
    assert_true(changed);
    fleet_lock(f->model);
    fleet_refresh(f->model, fleet_find(f->model, "both"));
    fleet_unlock(f->model);
    fixture_await_count(f, &f->refreshes, 2);
    fixture_expect_value(f, "b", "contrast", "11");
}

static void test_a_reload_replaces_the_devices_and_tells_the_listeners(void **state)
{
    fleet_fixture *f = *state;
    fixture_start(f);
    assert_true(fleet_reload(f->model, fixture_settings(f, "a-c", "pd-q", "")));
    fixture_await_count(f, &f->reloads, 1);
    fixture_submit(f, "c", NULL, SET("volume", "3"));
    fixture_expect_results(f, "c volume ok 3;");
    fixture_expect_panel(f, 3, "volume", "3");
    fleet_lock(f->model);
    bool gone = !fleet_find(f->model, "b") && !fleet_find(f->model, "both");
    fleet_unlock(f->model);
    assert_true(gone);
}

static void test_what_a_face_remembers_is_known_before_the_display_has_answered(void **state)
{
    fleet_fixture *f = *state;
    f->remembered_key = "a";
    assert_true(fleet_reload(f->model, fixture_settings(f, "ab", "auto", "")));
    fleet_lock(f->model);
    fleet_start_work(f->model);
    bool remembered = fleet_find(f->model, "a")->view.identified;
    bool other = fleet_find(f->model, "b")->view.identified;
    fleet_unlock(f->model);
    assert_true(remembered);
    assert_false(other);
}

static void test_stopping_gives_waiting_and_later_commands_their_results(void **state)
{
    fleet_fixture *f = *state;
    fixture_submit(f, "both", "early", SET("volume", "1"));
    fleet_stop(f->model);
    fixture_submit(f, "a", "late", SET("volume", "2"));
    fixture_expect_results(f, "both volume unreachable !a !b early;a volume unreachable late;");
    fixture_expect_panel(f, 1, "volume", "20");
}

#define FLEET_TEST(name) cmocka_unit_test_setup_teardown(name, fixture_set_up, fixture_tear_down)

int main(void)
{
    const struct CMUnitTest tests[] = {
        FLEET_TEST(test_devices_are_found_by_key_and_sorted),
        FLEET_TEST(test_a_command_reaches_only_its_display_and_the_view_comes_before_the_result),
        FLEET_TEST(test_each_property_has_its_own_result_and_the_sender_learns_which_is_last),
        FLEET_TEST(test_a_property_of_other_families_is_unsupported_and_not_unknown),
        FLEET_TEST(test_commands_wait_for_the_start_and_a_newer_value_replaces_an_older),
        FLEET_TEST(test_a_group_has_one_result_and_a_value_only_while_its_members_agree),
        FLEET_TEST(test_a_groups_error_names_the_members_at_fault),
        FLEET_TEST(test_toggling_a_mixed_group_makes_its_members_alike),
        FLEET_TEST(test_a_command_that_cannot_be_submitted_still_has_a_result),
        FLEET_TEST(test_a_refresh_of_a_group_reads_each_member_again),
        FLEET_TEST(test_a_reload_replaces_the_devices_and_tells_the_listeners),
        FLEET_TEST(test_what_a_face_remembers_is_known_before_the_display_has_answered),
        FLEET_TEST(test_stopping_gives_waiting_and_later_commands_their_results),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
