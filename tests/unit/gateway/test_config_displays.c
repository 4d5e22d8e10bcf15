#include "config_fixture.h"

#include <stdlib.h>
#include <string.h>

#define DISPLAY "displays:\n  a:\n    link: h\n    "
#define CHAIN "displays:\n  a: /dev/x?dialect=pd-q\n  b: /dev/x?id=2&dialect=pd-q\n  c: h?dialect=generic\ngroups:\n  "

static void test_a_link_alone_gets_the_defaults(void **state)
{
    (void)state;
    config *settings = config_accepted((config_given){.yaml = "displays: {lobby: 192.0.2.10, wall: /dev/x}"});
    const display_config *lobby = &settings->displays[0];
    assert_string_equal(lobby->name, "lobby");
    assert_int_equal(lobby->id, 1);
    assert_null(lobby->dialect);
    assert_false(lobby->has_mac);
    assert_int_equal(lobby->timeout_ms, 2000);
    assert_int_equal(settings->displays[1].timeout_ms, 500);
    assert_string_equal(settings->links[0].address.name, "192.0.2.10:5000");
    assert_int_equal(settings->links[1].address.baud, 9600);
    assert_int_equal(settings->poll_interval_ms, 5000);
    assert_int_equal(settings->mqtt.keepalive_s, 30);
    assert_true(settings->homeassistant);
    config_free(settings);
}

static void test_displays_share_a_link_however_it_is_spelled(void **state)
{
    (void)state;
    config *settings = config_accepted((config_given){
        .yaml = "displays: {a: Panel, b: /dev/x, c: 'tcp://panel:5000?id=2', d: '/dev/x?id=2&baud=19200'}"});
    assert_int_equal(settings->link_count, 2);
    assert_int_equal(settings->links[0].display_count, 2);
    assert_ptr_equal(settings->links[0].displays[1], &settings->displays[2]);
    assert_int_equal(settings->displays[3].link, 1);
    assert_int_equal(settings->links[1].address.baud, 19200);
    config_free(settings);
}

static void test_flags_beat_variables_which_beat_the_file(void **state)
{
    (void)state;
    config *settings = config_accepted((config_given){
        "poll_interval: 1\nlog_level: error\nmqtt: {server: file}\ndisplays: {a: 'file?name=A&id=2', b: file}",
        {"SICP2MQTT_MQTT_SERVER=env", "SICP2MQTT_POLL_INTERVAL= 50ms\r", "SICP2MQTT_DISPLAYS=\"a=env?id=3, c=env\""},
        {"a=flag", "d=flag?timeout=1"},
        {.broker = "flag", .timeout = "7", .verbose = true},
    });
    assert_string_equal(settings->mqtt.server, "mqtt://flag:1883");
    assert_int_equal(settings->poll_interval_ms, 50);
    assert_int_equal(settings->log_level, LOG_LEVEL_DEBUG);
    assert_int_equal(settings->display_count, 4);
    assert_string_equal(settings->links[settings->displays[0].link].address.host, "flag");
    assert_string_equal(settings->displays[0].name, "A");
    assert_int_equal(settings->displays[0].id, 3);
    assert_int_equal(settings->displays[0].timeout_ms, 7000);
    assert_int_equal(settings->displays[1].timeout_ms, 2000);
    assert_int_equal(settings->displays[3].timeout_ms, 1000);
    config_free(settings);
}

static void test_an_empty_variable_is_unset(void **state)
{
    (void)state;
    config *settings = config_accepted(
        (config_given){LOBBY "poll_interval: 9", .environment = {"SICP2MQTT_POLL_INTERVAL=", "SICP2MQTT_DISPLAYS="}});
    assert_int_equal(settings->poll_interval_ms, 9000);
    config_free(settings);
}

static void test_a_blank_text_is_unset(void **state)
{
    (void)state;
    config *settings = config_accepted(
        (config_given){.yaml = "mqtt: {user: u, password: '', password_file: unix, ca: '', client_id: null}\n"
                               "displays: {a: {link: h, name: '', area: null, mac: ~, wake_address: ''}}"});
    assert_string_equal(settings->mqtt.password, " pä55 ");
    assert_null(settings->mqtt.ca);
    assert_null(settings->mqtt.client_id);
    assert_string_equal(settings->displays[0].name, "a");
    assert_null(settings->displays[0].area);
    assert_false(settings->displays[0].has_mac);
    config_free(settings);
}

static void test_a_one_display_command_takes_a_bare_link_and_no_variable(void **state)
{
    (void)state;
    config *settings = config_accepted((config_given){.environment = {"SICP2MQTT_DISPLAYS=wrong"},
                                                      .displays = {"/dev/x?id=2"},
                                                      .flags = {.flags_only = true, .dialect = "/site/panel.yaml"}});
    assert_int_equal(settings->display_count, 1);
    assert_int_equal(settings->displays[0].id, 2);
    assert_string_equal(settings->displays[0].dialect->name, "my-panel");
    config_free(settings);
}

static void test_a_dialect_file_named_twice_is_loaded_once(void **state)
{
    (void)state;
    config *settings = config_accepted((config_given){"dialects: panel.yaml\ndisplays: {a: 'h?dialect=MY_PANEL'}",
                                                      .displays = {"b=g"}, .flags.dialect = "/site/panel.yaml"});
    assert_int_equal(settings->dialect_file_count, 1);
    assert_string_equal(settings->displays[0].dialect->name, "my-panel");
    assert_ptr_equal(settings->displays[0].dialect, settings->displays[1].dialect);
    config_free(settings);
}

static void test_mistakes_outside_the_file_name_their_flag_or_variable(void **state)
{
    (void)state;
    config_refused((config_given){0}, "no displays; give NAME=LINK");
    config_refused((config_given){.displays = {"192.0.2.10"}}, "command line: write each display as NAME=LINK");
    config_refused((config_given){.displays = {"a=h", "a=g"}}, "command line: \"a\" is already the key of a display");
    config_refused((config_given){LOBBY, .displays = {"lobby=h", "lobby=g"}}, "\"lobby\" is already the key");
    config_refused((config_given){.displays = {"a=h?id"}}, "command line: write each setting once");
    config_refused((config_given){.displays = {"a=h?id=1&ID=2"}}, "command line: write each setting once");
    config_refused((config_given){.displays = {"a=h?dialekt=x"}}, "did you mean \"dialect\"?");
    config_refused((config_given){.displays = {"a=h"}, .flags.id = "0"}, "--id: id must be a whole number from 1 to");
    config_refused((config_given){.displays = {"a=h"}, .flags.dialect = "no.yaml"}, "--dialect: cannot read /");
    config_refused((config_given){LOBBY, .flags.baud = "9600"}, "--baud: this flag applies to a NAME=LINK argument");
    config_refused((config_given){LOBBY, .environment = {"SICP2MQTT_POLL_INTERVAL=49ms"}},
                   "SICP2MQTT_POLL_INTERVAL: poll_interval must be a time from 50ms");
    config_refused((config_given){LOBBY, .environment = {"SICP2MQTT_DIALECTS=/site/panel.yaml:/no"}},
                   "SICP2MQTT_DIALECTS: cannot read /no:");
}

static void test_sources_get_the_dialects_spelling(void **state)
{
    (void)state;
    static const char *const forms[] = {
        DISPLAY "sources: {hdmi1: Player, DISPLAY_PORT: }",
        DISPLAY "dialect: pd-q\n    sources: [HDMI 1: ' Player', displayport]",
    };
    for (size_t i = 0; i < SICP_COUNT(forms); i++) {
        config *settings = config_accepted((config_given){.yaml = forms[i]});
        const sicp_sources *sources = &settings->displays[0].sources;
        assert_int_equal(sources->count, 2);
        assert_string_equal(sources->items[0].source, "HDMI 1");
        assert_string_equal(sources->items[0].name, "Player");
        assert_string_equal(sources->items[1].name, "DisplayPort");
        config_free(settings);
    }
}

static void test_mistakes_in_displays_name_their_line_and_cause(void **state)
{
    (void)state;
    static const config_mistake mistakes[] = {
        {"", "config.yaml:1: no displays"},
        {"display:\n  a: h", ":1: unknown key \"display\"; did you mean \"displays\"?"},
        {"displays:\n  - a: h", ":1: displays is no list"},
        {"displays:\n  a:\n", ":2: a needs a link"},
        {"displays:\n  a: [h]", ":2: a must hold \"key: value\" pairs"},
        {"displays:\n  a: ttyUSB0", ":2: \"ttyUSB0\" looks like a serial port"},
        {"displays:\n  a: {link: 'h?id=2'}", ":2: give the settings after the ? as keys"},
        {"displays:\n  a/b: h", ":2: the key \"a/b\" is a topic level"},
        {"displays:\n  a+: h", ":2: the key \"a+\" is a topic level"},
        {"displays:\n  a#1: h", ":2: the key \"a#1\" is a topic level"},
        {"displays:\n  $a: h", ":2: the key \"$a\" is a topic level"},
        {"displays:\n  Bridge: h", ":2: the key \"Bridge\" is taken"},
        {"displays:\n  a\u00A0b: h", ":2: the key \"a\u00A0b\" holds a no-break space"},
        {DISPLAY "name: #1", ":4: name needs a value; quote a text that starts with #"},
        {"displays:\n  '': h", ":2: the key \"\" must not be empty"},
        {"displays:\n  \"a\\tb\": h", ":2: the key \"a?b\" must be printable"},
        {"displays:\n  a: h\n  A: g", ":3: \"A\" differs only by case from \"a\" (/site/config.yaml:2)"},
        {"displays:\n  a: h\n  a: g", ":3: duplicate key \"a\""},
        {"displays:\n  a: h\n  b: H:5000", ":3: a and b both have id 1 on h:5000"},
        {"displays:\n  a: /x?baud=9600\n  b: /x?id=2&baud=19200", ":3: /x cannot run at both 19200 and 9600 baud"},
        {DISPLAY "id: 256", ":4: id must be a whole number from 1 to 255"},
        {DISPLAY "baud: 9601", ":4: baud cannot be \"9601\"; use one of: 1200,"},
        {DISPLAY "timeout: 500", ":4: timeout must be a time from 10ms to 60s (a bare number is seconds)"},
        {DISPLAY "dialect: pdx", ":4: unknown dialect \"pdx\""},
        {DISPLAY "mac: 02:00:00:aa:bb", ":4: mac must be six bytes"},
        {DISPLAY "wake_address: h\n    dialect: pd-q", ":4: wake_address needs the display's mac"},
        {DISPLAY "mac: 020000aabb01\n    wake_address: h:0", ":5: wake_address cannot have port 0"},
        {DISPLAY "name: [a]", ":4: name must be one value"},
        {DISPLAY "sources: []", ":4: sources takes 1 to 64 inputs"},
        {DISPLAY "sources: [SCART 9]", ":4: no dialect has the source \"SCART 9\""},
        {DISPLAY "dialect: pd-q\n    sources: [Component]",
         ":5: pd-q has no source \"Component\"; use one of: HDMI 1,"},
        {DISPLAY "sources: [HDMI 1, hdmi1]", ":4: the source HDMI 1 is listed twice"},
        {DISPLAY "sources: {HDMI 1: vga, VGA: }", ":4: HDMI 1 and VGA are both named \"VGA\""},
        {DISPLAY "sources: {VGA: none}", ":4: a source cannot be named \"None\""},
        {DISPLAY "sources: {VGA: 123456789012345678901234567890123456789012345678}", "limit of 47 bytes"},
        {LOBBY "dialects: [no.yaml]", "config.yaml:2: cannot read /site/no.yaml"},
        {LOBBY "dialects: [broken.yaml]", "/site/broken.yaml:2: unknown dialect \"nothing\""},
        {LOBBY "homeassistant: {prefix: x}", ":2: unknown key \"prefix\""},
    };
    config_all_refused(mistakes, SICP_COUNT(mistakes));
}

static void test_groups_keep_their_members_order(void **state)
{
    (void)state;
    config *settings = config_accepted((config_given){
        .yaml = CHAIN "all: [c, A]\n  wall: {members: [b, a], name: Wall, broadcast: yes, layout: 1 × 2}\n"
                      "  slow: {members: c, stagger: 1.5}"});
    const group_config *groups = settings->groups;
    assert_int_equal(settings->group_count, 3);
    assert_memory_equal(groups[0].members, ((size_t[]){2, 0}), 2 * sizeof(size_t));
    assert_string_equal(groups[0].name, "all");
    assert_false(groups[0].broadcast);
    assert_string_equal(groups[1].name, "Wall");
    assert_true(groups[1].broadcast);
    assert_int_equal(groups[1].columns, 1);
    assert_int_equal(groups[1].rows, 2);
    assert_int_equal(groups[2].stagger_ms, 1500);
    config_free(settings);
}

static void test_mistakes_in_groups_name_their_line_and_cause(void **state)
{
    (void)state;
    static const config_mistake mistakes[] = {
        {CHAIN "g: [a, bb]", ":6: unknown display \"bb\"; did you mean \"b\"?"},
        {CHAIN "g: [a]\n  group: [group]", ":7: unknown display \"group\""},
        {CHAIN "g: [a, A]", ":6: A is in g twice"},
        {CHAIN "g: []", ":6: g needs members"},
        {CHAIN "g: {name: G}", ":6: g needs members"},
        {CHAIN "a: [b]", ":6: \"a\" is already the key of a display (/site/config.yaml:2)"},
        {CHAIN "bridge: [b]", ":6: the key \"bridge\" is taken"},
        {CHAIN "g: {members: [a], broadcast: on}", ":6: a broadcast reaches all 2 displays on /dev/x"},
        {CHAIN "g: {members: [a, c], broadcast: on}", ":6: broadcast needs one link"},
        {CHAIN "g: {members: [c], broadcast: on}", ":6: c speaks generic, which has no broadcast"},
        {CHAIN "g: {members: [a, b], broadcast: on, stagger: 1}", ":6: broadcast switches all at once"},
        {"displays: {a: 'h?dialect=pd-q', b: 'h?id=2&dialect=philips'}\ngroups: {g: {members: [a, b], broadcast: on}}",
         ":2: broadcast needs one dialect"},
        {CHAIN "g: {members: [a, b], layout: 3x2}", ":6: layout 3x2 needs 6 members, but g has 2"},
        {CHAIN "g: {members: [a, b], layout: 2}", ":6: layout must be COLUMNSxROWS"},
        {"displays: {a: 'h?dialect=generic'}\ngroups: {g: {members: a, layout: 1x1}}", "generic, which has no tiling"},
    };
    config_all_refused(mistakes, SICP_COUNT(mistakes));
}

static void test_each_display_setting_counts_as_a_change_of_its_link(void **state)
{
    (void)state;
    static const char *const changes[] = {
        "a=/y",
        "a=/x?id=2",
        "a=/x?baud=1200",
        "a=/x?name=A",
        "a=/x?area=A",
        "a=/x?timeout=1",
        "a=/x?dialect=pd-q",
        "a=/x?mac=020000000002",
        "a=/x?sources=VGA",
        "b=/x?id=2",
        "a=/x?wake_address=g:9",
        "a=/x?wake_address=h:7",
    };
    const char *yaml = "displays: {a: {link: /x, mac: 020000000001, wake_address: h, sources: {VGA: PC}}}";
    config *before = config_accepted((config_given){.yaml = yaml});
    config *same = config_accepted((config_given){yaml, .displays = {"b=/other"}});
    assert_true(config_link_equal(&before->links[0], &same->links[0]));
    for (size_t i = 0; i < SICP_COUNT(changes); i++) {
        config *after = config_accepted((config_given){yaml, .displays = {changes[i]}});
        assert_false(config_link_equal(&before->links[0], &after->links[0]));
        config_free(after);
    }
    config_free(same);
    config_free(before);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(test_a_link_alone_gets_the_defaults),
        cmocka_unit_test(test_displays_share_a_link_however_it_is_spelled),
        cmocka_unit_test(test_flags_beat_variables_which_beat_the_file),
        cmocka_unit_test(test_an_empty_variable_is_unset),
        cmocka_unit_test(test_a_blank_text_is_unset),
        cmocka_unit_test(test_a_one_display_command_takes_a_bare_link_and_no_variable),
        cmocka_unit_test(test_a_dialect_file_named_twice_is_loaded_once),
        cmocka_unit_test(test_mistakes_outside_the_file_name_their_flag_or_variable),
        cmocka_unit_test(test_sources_get_the_dialects_spelling),
        cmocka_unit_test(test_mistakes_in_displays_name_their_line_and_cause),
        cmocka_unit_test(test_groups_keep_their_members_order),
        cmocka_unit_test(test_mistakes_in_groups_name_their_line_and_cause),
        cmocka_unit_test(test_each_display_setting_counts_as_a_change_of_its_link),
    };
    log_set_level(LOG_LEVEL_NONE);
    return cmocka_run_group_tests(tests, NULL, NULL);
}
