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
    "  door: {get: 64, fields: [{property: door, options: {open: 01, shut: 02}}]}\n";

static const discovery_device lobby = {.base_topic = "b", .key = "k", .name = "Lobby"};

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

static cJSON *announce(void **state, const char *dialect, discovery_device device, const discovery_entity *removed)
{
    sicp_exposure exposure =
        sicp_exposure_new(&(sicp_state){.dialect = sicp_catalog_find(*state, dialect, NULL)}, NULL);
    device.exposure = &exposure;
    cJSON *message = parse(discovery_message(&device, removed, removed ? 1 : 0));
    sicp_exposure_free(&exposure);
    return message;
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
    discovery_device device = {"b", "k", "A \"{{ b }}\"", "Hall", "Acme", "X1", "1.0", "007", NULL, false};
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
    discovery_device device = lobby;
    device.is_group = true;
    cJSON *message = announce(state, "pd-q", device, NULL);
    expect(entity(message, "source"), "en", NULL);
    expect(entity(message, "temperature"), "en", "false");
    expect(entity(message, "contrast"), "en", "false");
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
    cJSON *message = parse(discovery_bridge_message("b"));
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
            if (!field->label && !discovery_presentation_find(field->property))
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
        cmocka_unit_test(test_a_removal_takes_the_place_of_the_entity),
        cmocka_unit_test(test_the_gateway_stays_available_to_say_that_it_is_offline),
        cmocka_unit_test(test_every_built_in_property_has_a_name),
    };
    return cmocka_run_group_tests(tests, set_up, tear_down);
}
