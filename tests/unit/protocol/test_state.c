#include "support.h"

#include "protocol/values/exposed.h"

static void store(sicp_state *state, const char *property, const char *hex)
{
    sicp_data block = data_of(hex);
    sicp_state_store(state, field_of(state->dialect, property)->command, &block);
}

static void refuse(sicp_state *state, const char *property)
{
    sicp_commands_add(&state->refused, field_of(state->dialect, property)->command);
}

static bool offers(const sicp_state *state, const char *property)
{
    return sicp_state_offers(state, field_of(state->dialect, property));
}

/* The plain value that a relative change comes to, or the message of the refusal. */
static const char *resolved(const sicp_state *state, const char *property, const char *typed)
{
    static sicp_error answer;
    sicp_change change = {.field = field_of(state->dialect, property)};
    assert_true(sicp_value_parse(change.field, NULL, typed, &change.value, &answer));
    assert_true(sicp_change_is_relative(&change));
    if (sicp_state_resolve(state, &change, &answer))
        sicp_value_format(change.field, NULL, &change.value, answer.message);
    return answer.message;
}

TEST(test_mute_is_volume_0_and_returns_to_the_earlier_level)
{
    sicp_state state = {.dialect = built_in("planar-classic")};
    store(&state, "volume", "1E");
    assert_int_equal(sicp_state_find(&state, "mute").number, 0);
    assert_string_equal(resolved(&state, "mute", "ON"), "0");
    store(&state, "volume", "00");
    assert_int_equal(sicp_state_find(&state, "mute").number, 1);
    assert_string_equal(resolved(&state, "mute", "OFF"), "30");
    assert_string_equal(resolved(&state, "mute", "toggle"), "30");
}

TEST(test_no_level_is_made_up)
{
    sicp_state state = {.dialect = built_in("planar-classic")};
    assert_contains(resolved(&state, "volume_up", ""), "the volume is not known");
    assert_contains(resolved(&state, "power", "toggle"), "cannot be toggled");
    store(&state, "volume", "00");
    assert_contains(resolved(&state, "mute", "OFF"), "the volume before the mute is not known");
}

TEST(test_volume_steps_stop_at_the_ends)
{
    sicp_state state = {.dialect = built_in("planar-classic")};
    store(&state, "volume", "3C");
    assert_string_equal(resolved(&state, "volume_up", ""), "60");
    assert_string_equal(resolved(&state, "volume_down", ""), "59");
    store(&state, "volume", "00");
    assert_string_equal(resolved(&state, "volume_up", ""), "1");
    assert_string_equal(resolved(&state, "volume_down", ""), "0");
}

TEST(test_a_refused_get_is_not_offered_unless_it_once_worked)
{
    sicp_state state = {.dialect = built_in("hitachi-ds")};
    store(&state, "treble", "32 32");
    refuse(&state, "treble");
    refuse(&state, "volume");
    assert_true(offers(&state, "bass"));
    assert_false(offers(&state, "volume"));
    assert_false(offers(&state, "mute"));
    assert_false(offers(&state, "volume_up"));
}

TEST(test_a_second_sensor_is_offered_only_where_there_is_one)
{
    sicp_state state = {.dialect = built_in("philips")};
    store(&state, "temperature", "1C");
    assert_false(offers(&state, "temperature_2"));
    store(&state, "temperature", "1C FF");
    assert_false(offers(&state, "temperature_2"));
    store(&state, "temperature", "1C 1F");
    assert_true(offers(&state, "temperature_2"));
}

TEST(test_remote_keys_wait_for_a_version_that_has_them)
{
    sicp_state state = {.dialect = built_in("philips")};
    assert_false(offers(&state, "remote_key"));
    store(&state, "sicp_version", "56 32 2E 30 33"); /* V2.03 */
    assert_false(offers(&state, "remote_key"));
    store(&state, "sicp_version", "56 32 2E 31 30"); /* V2.10 */
    assert_true(offers(&state, "remote_key"));
}

TEST(test_two_displays_share_their_common_ranges_and_options)
{
    sicp_exposure both = sicp_exposure_new(&(sicp_state){.dialect = built_in("pd-q")}, NULL);
    sicp_exposure other = sicp_exposure_new(&(sicp_state){.dialect = built_in("planar-classic")}, NULL);
    sicp_exposure_intersect(&both, &other);
    assert_null(sicp_exposure_find(&both, "temperature"));
    assert_true(sicp_exposed_allows(sicp_exposure_find(&both, "volume"), "60"));
    assert_false(sicp_exposed_allows(sicp_exposure_find(&both, "volume"), "61"));
    assert_true(sicp_exposed_allows(sicp_exposure_find(&both, "source"), "VGA"));
    assert_false(sicp_exposed_allows(sicp_exposure_find(&both, "source"), "HDMI 2"));
    assert_false(sicp_exposure_find(&both, "cold_start")->readable);
    sicp_exposure_free(&both);
    sicp_exposure_free(&other);
}

TEST(test_a_source_list_with_nothing_in_common_offers_no_source)
{
    sicp_sources sources = {(struct sicp_source[]){{"Tuner", "Tuner"}}, 1};
    sicp_exposure exposure = sicp_exposure_new(&(sicp_state){.dialect = built_in("pd-q")}, &sources);
    assert_null(sicp_exposure_find(&exposure, "source"));
    sicp_exposure_free(&exposure);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(test_mute_is_volume_0_and_returns_to_the_earlier_level),
        cmocka_unit_test(test_no_level_is_made_up),
        cmocka_unit_test(test_volume_steps_stop_at_the_ends),
        cmocka_unit_test(test_a_refused_get_is_not_offered_unless_it_once_worked),
        cmocka_unit_test(test_a_second_sensor_is_offered_only_where_there_is_one),
        cmocka_unit_test(test_remote_keys_wait_for_a_version_that_has_them),
        cmocka_unit_test(test_two_displays_share_their_common_ranges_and_options),
        cmocka_unit_test(test_a_source_list_with_nothing_in_common_offers_no_source),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
