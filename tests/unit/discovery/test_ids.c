#include "discovery/discovery.h"
#include "discovery/ids.h"

#include <setjmp.h>
#include <stdarg.h>
#include <stdlib.h>
#include <string.h>

#include <cmocka.h>

static const char *const bases[] = {"a", "A", "a_b", "a/b", "a-b", "a b", "a-2Fb", "a_", "é", "è", "1"};
static const char *const keys[] = {"c",  "C",  "b_c", "b-c",  "b--c", "b__c", "b c",         "b-20c",
                                   "_c", "c_", "c-",  "大堂", "会場", "c_av", "c_audio_out", "c-volume"};
static const char *const properties[] = {"volume", "audio_out_volume", "volume_max", "20", "power"};

static void expect(char *actual, const char *expected)
{
    assert_string_equal(actual, expected);
    free(actual);
}

static void test_usual_ids_are_readable(void **state)
{
    (void)state;
    expect(discovery_topic("homeassistant", "sicp2mqtt", "lobby"), "homeassistant/device/sicp2mqtt_lobby/config");
    expect(discovery_unique_id("sicp2mqtt", "wall_left", "power"), "sicp2mqtt_wall_left-power");
    expect(discovery_object_id("floor2", "wall_left", "red_gain"), "floor2_wall_left_red_gain");
}

/* Home Assistant keeps these, so a change would orphan every entity of such a display. */
static void test_unusual_ids_never_change(void **state)
{
    (void)state;
    expect(discovery_device_id("site_1/av", "Café-2"), "site-5F1-2Fav_Caf-C3-A9--2");
    expect(discovery_object_id("sicp2mqtt", "Wall-left", "power"), "sicp2mqtt_wall_left_2bbaccc0_power");
    expect(discovery_object_id("sicp2mqtt", "hall_audio_out", "volume"), "sicp2mqtt_hall_audio_out_01fe70fa_volume");
    expect(discovery_object_id("sicp2mqtt", "car_boot", "source"), "sicp2mqtt_car_boot_source");
}

static void expect_distinct(char *(*make)(const char *, const char *, const char *), void (*check)(const char *))
{
    char *ids[SICP_COUNT(bases) * SICP_COUNT(keys) * SICP_COUNT(properties)];
    for (size_t i = 0; i < SICP_COUNT(ids); i++) {
        size_t pair = i / SICP_COUNT(properties);
        ids[i] =
            make(bases[pair / SICP_COUNT(keys)], keys[pair % SICP_COUNT(keys)], properties[i % SICP_COUNT(properties)]);
        check(ids[i]);
        for (size_t earlier = 0; earlier < i; earlier++)
            assert_string_not_equal(ids[earlier], ids[i]);
    }
    for (size_t i = 0; i < SICP_COUNT(ids); i++)
        free(ids[i]);
}

static void expect_topic_level(const char *id)
{
    assert_int_equal(strspn(id, "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789_-"), strlen(id));
}

static void expect_slug(const char *id)
{
    assert_int_equal(strspn(id, "abcdefghijklmnopqrstuvwxyz0123456789_"), strlen(id));
    assert_null(strstr(id, "__"));
    assert_true(id[0] != '_' && id[strlen(id) - 1] != '_');
}

static void test_similar_names_get_distinct_unique_ids(void **state)
{
    (void)state;
    expect_distinct(discovery_unique_id, expect_topic_level);
}

static void test_similar_names_get_distinct_entity_ids_that_need_no_slugging(void **state)
{
    (void)state;
    expect_distinct(discovery_object_id, expect_slug);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(test_usual_ids_are_readable),
        cmocka_unit_test(test_unusual_ids_never_change),
        cmocka_unit_test(test_similar_names_get_distinct_unique_ids),
        cmocka_unit_test(test_similar_names_get_distinct_entity_ids_that_need_no_slugging),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
