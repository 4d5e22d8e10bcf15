#include "discovery/discovery.h"
#include "discovery/presentation.h"
#include "protocol/dialect/catalog.h"

#include <cJSON.h>
#include <setjmp.h>
#include <stdarg.h>
#include <stdlib.h>
#include <string.h>

#include <cmocka.h>

static const char own_dialect[] =
    "name: mine\n"
    "extends: generic\n"
    "commands:\n"
    "  temperature: {get: 2F, fields: [{property: temperature, range: [0, 200], unit: F}]}\n"
    "  fan: {get: 62, set: 61, fields: [{property: fan_speed, range: [1, 5]}]}\n"
    "  lux: {get: 63, fields: [{property: lux, range: [0, 99], label: Light, unit: lx}]}\n"
    "  door: {get: 64, fields: [{property: door, options: {open: 01, shut: 02}}]}\n"
    "  failure: {get: 65, fields: [{property: failure, range: [0, 9]}]}\n";

static const discovery_device lobby = {.base_topic = "b", .key = "k", .name = "Lobby"};
static const char *const members[] = {"left", "right-1"};
static const discovery_device wall = {
    .base_topic = "b", .key = "w", .name = "Wall", .members = members, .member_count = 2};

static int set_up(void **state)
{
    sicp_error error;
    *state = sicp_catalog_new();
    if (!sicp_catalog_add(*state, "mine.yaml", own_dialect, strlen(own_dialect), &error))
        fail_msg("%s", error.message);
    return 0;
}

static int tear_down(void **state)
{
    sicp_catalog_free(*state);
    return 0;
}

static cJSON *parse(char *text)
{
    cJSON *message = cJSON_Parse(text);
    free(text);
    assert_non_null(message);
    return message;
}

/* NULL if the part has no message. */
static cJSON *announce_part(void **state, const char *dialect, discovery_device device, discovery_part part,
                            const discovery_entity *removed)
{
    sicp_exposure exposure =
        sicp_exposure_new(&(sicp_state){.dialect = sicp_catalog_find(*state, dialect, NULL)}, NULL);
    device.exposure = &exposure;
    char *text = discovery_message(&device, part, removed, removed ? 1 : 0);
    sicp_exposure_free(&exposure);
    return text ? parse(text) : NULL;
}

static cJSON *announce(void **state, const char *dialect, discovery_device device, const discovery_entity *removed)
{
    return announce_part(state, dialect, device, DISCOVERY_PART_MAIN, removed);
}

static const cJSON *entity(const cJSON *message, const char *property)
{
    return cJSON_GetObjectItem(cJSON_GetObjectItem(message, "cmps"), property);
}

/* `expected` is JSON with ` for ", or NULL if the key must be absent. */
static void expect(const cJSON *object, const char *key, const char *expected)
{
    assert_non_null(object);
    const cJSON *item = key ? cJSON_GetObjectItem(object, key) : object;
    if (!expected) {
        assert_null(item);
        return;
    }
    assert_non_null(item);
    char *actual = cJSON_PrintUnformatted(item);
    for (char *quote = strchr(actual, '"'); quote; quote = strchr(quote, '"'))
        *quote = '`';
    assert_string_equal(actual, expected);
    free(actual);
}

static void test_a_display_is_a_device_behind_the_gateway(void **state)
{
    discovery_device device = {.base_topic = "b",
                               .key = "k",
                               .name = "A \"{{ b }}\"",
                               .area = "Hall",
                               .maker = "Acme",
                               .model = "X1",
                               .firmware = "1.0",
                               .serial_number = "007"};
    cJSON *message = announce(state, "generic", device, NULL);
    expect(message, "dev",
           "{`ids`:`b_k`,`name`:`A \\`{{ b }}\\``,`sa`:`Hall`,`mf`:`Acme`,`mdl`:`X1`,`sw`:`1.0`,`sn`:`007`,"
           "`via_device`:`b_bridge`}");
    expect(message, "avty", "[{`t`:`b/bridge/state`},{`t`:`b/k/availability`}]");
    expect(message, "avty_mode", "`all`");
    assert_null(entity(message, "model"));
    cJSON_Delete(message);
}

static void test_what_is_unknown_or_empty_is_left_out(void **state)
{
    discovery_device device = lobby;
    device.maker = "";
    cJSON *message = announce(state, "generic", device, NULL);
    expect(message, "dev", "{`ids`:`b_k`,`name`:`Lobby`,`via_device`:`b_bridge`}");
    cJSON_Delete(message);
}

static void test_entities_use_the_plain_topics_and_the_dialects_ranges(void **state)
{
    cJSON *message = announce(state, "planar-classic", lobby, NULL);
    expect(entity(message, "volume"), NULL,
           "{`p`:`number`,`uniq_id`:`b_k-volume`,`def_ent_id`:`number.b_k_volume`,`name`:`Volume`,"
           "`ic`:`mdi:volume-high`,`stat_t`:`b/k/volume`,`cmd_t`:`b/k/set/volume`,`mode`:`slider`,`min`:0,`max`:60}");
    expect(entity(message, "source"), "ops", "[`HDMI 1`,`DVI-D`,`VGA`,`USB`,`Component`,`Video`]");
    expect(entity(message, "power"), "ops", NULL);
    expect(entity(message, "tint"), "min", "-50");
    expect(entity(message, "tint"), "ent_cat", "`config`");
    expect(entity(message, "tint"), "en", "false");
    expect(entity(message, "operating_hours"), "ent_cat", "`diagnostic`");
    expect(entity(message, "operating_hours"), "cmd_t", NULL);
    expect(entity(message, "cold_start"), "stat_t", "`b/k/cold_start`");
    cJSON_Delete(message);
}

static void test_an_action_is_a_button_or_with_options_a_select(void **state)
{
    cJSON *message = announce(state, "planar-classic", lobby, NULL);
    expect(entity(message, "auto_adjust"), "p", "`button`");
    expect(entity(message, "auto_adjust"), "stat_t", NULL);
    expect(entity(message, "remote_key"), "p", "`select`");
    expect(entity(message, "remote_key"), "stat_t", "`b/k/remote_key`");
    cJSON_Delete(message);
}

static void test_a_users_property_falls_back_on_its_label_unit_and_name(void **state)
{
    cJSON *message = announce(state, "mine", lobby, NULL);
    expect(entity(message, "fan_speed"), "name", "`Fan speed`");
    expect(entity(message, "fan_speed"), "en", NULL);
    expect(entity(message, "lux"), "name", "`Light`");
    expect(entity(message, "lux"), "unit_of_meas", "`lx`");
    expect(entity(message, "door"), "dev_cla", "`enum`");
    expect(entity(message, "door"), "ops", "[`open`,`shut`]");
    cJSON_Delete(message);
}

static void test_another_unit_drops_the_device_class_that_would_refuse_it(void **state)
{
    cJSON *message = announce(state, "mine", lobby, NULL);
    expect(entity(message, "temperature"), "unit_of_meas", "`F`");
    expect(entity(message, "temperature"), "dev_cla", NULL);
    cJSON_Delete(message);
}

static void test_a_group_enables_only_its_controls(void **state)
{
    cJSON *message = announce(state, "pd-q", wall, NULL);
    expect(entity(message, "source"), "en", NULL);
    expect(entity(message, "temperature"), "en", "false");
    expect(entity(message, "contrast"), "en", "false");
    cJSON_Delete(message);
}

static void test_a_group_names_its_members_where_the_release_knows_of_that(void **state)
{
    discovery_device device = wall;
    cJSON *message = announce(state, "pd-q", device, NULL);
    expect(entity(message, "power"), "grp", "[`b_left-power`,`b_right--1-power`]");
    expect(entity(message, "contrast"), "grp", NULL);
    assert_null(entity(message, "offline_reason"));
    cJSON_Delete(message);

    device.release = 202603;
    message = announce(state, "pd-q", device, NULL);
    expect(entity(message, "power"), "grp", NULL);
    cJSON_Delete(message);
}

static void test_what_tells_of_a_fault_needs_only_the_gateway(void **state)
{
    discovery_device device = lobby;
    device.error_codes = (const char *const[]){"refused", "timeout"};
    device.error_code_count = 2;
    cJSON *message = announce(state, "generic", device, NULL);
    expect(entity(message, "failure"), "evt_typ", "[`refused`,`timeout`]");
    expect(entity(message, "failure"), "stat_t", "`b/k/result/failure`");
    expect(entity(message, "failure"), "avty", "[{`t`:`b/bridge/state`}]");
    expect(entity(message, "last_failure"), "avty", "[{`t`:`b/bridge/state`}]");
    expect(entity(message, "offline_reason"), "avty", "[{`t`:`b/bridge/state`}]");
    cJSON_Delete(message);
}

static void test_a_users_property_keeps_a_name_that_a_fault_entity_would_take(void **state)
{
    cJSON *message = announce(state, "mine", lobby, NULL);
    expect(entity(message, "failure"), "stat_t", "`b/k/failure`");
    cJSON_Delete(message);
}

static void test_the_main_message_has_only_platforms_of_the_oldest_release(void **state)
{
    discovery_device device = lobby;
    device.with_extras = true;
    for (size_t i = 0; i < sicp_catalog_count(*state); i++) {
        cJSON *message = announce(state, sicp_catalog_at(*state, i)->name, device, NULL);
        for (const cJSON *item = cJSON_GetObjectItem(message, "cmps")->child; item; item = item->next) {
            char *platform = sicp_format(" %s ", cJSON_GetObjectItem(item, "p")->valuestring);
            assert_non_null(strstr(" binary_sensor button event light number select sensor switch text ", platform));
            free(platform);
        }
        cJSON_Delete(message);
    }
}

static void test_times_have_a_message_of_their_own_or_are_text_in_an_older_release(void **state)
{
    discovery_device device = lobby;
    cJSON *message = announce_part(state, "pd-q", device, DISCOVERY_PART_TIME, NULL);
    expect(message, "dev", "{`ids`:`b_k`,`name`:`Lobby`}");
    expect(entity(message, "schedule_1_on"), "def_ent_id", "`time.b_k_schedule_1_on`");
    expect(entity(message, "schedule_1_on"), "name", "`Schedule 1 start`");
    assert_null(entity(message, "power"));
    cJSON_Delete(message);
    assert_null(announce_part(state, "generic", device, DISCOVERY_PART_TIME, NULL));

    device.release = 202411;
    assert_null(announce_part(state, "pd-q", device, DISCOVERY_PART_TIME, NULL));
    message = announce(state, "pd-q", device, NULL);
    expect(entity(message, "schedule_1_on"), "p", "`text`");
    expect(entity(message, "schedule_1_on"), "obj_id", "`b_k_schedule_1_on`");
    expect(entity(message, "schedule_1_on"), "def_ent_id", NULL);
    cJSON_Delete(message);
}

static void test_later_schedule_pages_are_extras(void **state)
{
    discovery_device device = lobby;
    cJSON *message = announce(state, "pd-q", device, NULL);
    expect(entity(message, "schedule_1_enabled"), "en", NULL);
    expect(entity(message, "schedule_2"), "en", "false");
    assert_null(entity(message, "schedule_2_enabled"));
    cJSON_Delete(message);

    device.with_extras = true;
    message = announce(state, "pd-q", device, NULL);
    expect(entity(message, "schedule_2_enabled"), "en", "false");
    cJSON_Delete(message);
}

static void test_a_removal_takes_the_place_of_the_entity(void **state)
{
    cJSON *message = announce(state, "pd-q", lobby, &(discovery_entity){"sensor", "volume"});
    expect(entity(message, "volume"), NULL, "{`p`:`sensor`}");
    cJSON_Delete(message);
}

static void test_the_gateway_stays_available_to_say_that_it_is_offline(void **state)
{
    (void)state;
    cJSON *message = parse(discovery_gateway_message("b", 0));
    expect(cJSON_GetObjectItem(message, "dev"), "ids", "`b_bridge`");
    expect(cJSON_GetObjectItem(message, "dev"), "via_device", NULL);
    expect(message, "avty", NULL);
    expect(entity(message, "state"), "stat_t", "`b/bridge/state`");
    expect(entity(message, "state"), "pl_off", "`offline`");
    cJSON_Delete(message);
}

static void test_every_built_in_property_has_a_name(void **state)
{
    for (size_t i = 0; i < sicp_catalog_count(*state); i++) {
        const sicp_dialect *dialect = sicp_catalog_at(*state, i);
        for (int at = 0; dialect->built_in && at < dialect->field_count; at++) {
            const sicp_field *field = &dialect->fields[at];
            if (!field->label && !field->rare && !discovery_presentation_of(field))
                fail_msg("%s of %s has no label, and is not in discovery/presentation.c", field->property,
                         dialect->name);
        }
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(test_a_display_is_a_device_behind_the_gateway),
        cmocka_unit_test(test_what_is_unknown_or_empty_is_left_out),
        cmocka_unit_test(test_entities_use_the_plain_topics_and_the_dialects_ranges),
        cmocka_unit_test(test_an_action_is_a_button_or_with_options_a_select),
        cmocka_unit_test(test_a_users_property_falls_back_on_its_label_unit_and_name),
        cmocka_unit_test(test_another_unit_drops_the_device_class_that_would_refuse_it),
        cmocka_unit_test(test_a_group_enables_only_its_controls),
        cmocka_unit_test(test_a_group_names_its_members_where_the_release_knows_of_that),
        cmocka_unit_test(test_what_tells_of_a_fault_needs_only_the_gateway),
        cmocka_unit_test(test_a_users_property_keeps_a_name_that_a_fault_entity_would_take),
        cmocka_unit_test(test_the_main_message_has_only_platforms_of_the_oldest_release),
        cmocka_unit_test(test_times_have_a_message_of_their_own_or_are_text_in_an_older_release),
        cmocka_unit_test(test_later_schedule_pages_are_extras),
        cmocka_unit_test(test_a_removal_takes_the_place_of_the_entity),
        cmocka_unit_test(test_the_gateway_stays_available_to_say_that_it_is_offline),
        cmocka_unit_test(test_every_built_in_property_has_a_name),
    };
    return cmocka_run_group_tests(tests, set_up, tear_down);
}
