#include "config_fixture.h"

#include <stdlib.h>
#include <string.h>

static void test_servers_are_completed(void **state)
{
    (void)state;
    static const struct {
        const char *typed, *server;
        bool tls;
    } rows[] = {
        {"broker.local", "mqtt://broker.local:1883", false},
        {"Broker:1884", "mqtt://broker:1884", false},
        {"MQTTS://broker/", "mqtts://broker:8883", true},
        {"tcp://192.0.2.1", "mqtt://192.0.2.1:1883", false},
        {"ssl://broker", "mqtts://broker:8883", true},
        {"ws://broker", "ws://broker:80", false},
        {"wss://broker/Mqtt/v3", "wss://broker:443/Mqtt/v3", true},
        {"2001:db8::1", "mqtt://[2001:db8::1]:1883", false},
        {"mqtts://[::1]:1", "mqtts://[::1]:1", true},
    };
    for (size_t i = 0; i < SICP_COUNT(rows); i++) {
        config *settings = config_accepted((config_given){LOBBY, .flags.broker = rows[i].typed});
        assert_string_equal(settings->mqtt.server, rows[i].server);
        assert_int_equal(settings->mqtt.tls, rows[i].tls);
        assert_true(settings->mqtt.verify);
        config_free(settings);
    }
}

static void assert_credentials(config_given given, const char *user, const char *password)
{
    config *settings = config_accepted(given);
    assert_string_equal(settings->mqtt.user, user);
    assert_string_equal(settings->mqtt.password, password);
    assert_null(strchr(settings->mqtt.server, '@'));
    config_free(settings);
}

static void test_credentials_move_out_of_the_url(void **state)
{
    (void)state;
    assert_credentials((config_given){LOBBY, .flags.broker = "mqtt://a%3Ab:p%40ss%2f+@broker"}, "a:b", "p@ss/+");
    assert_credentials((config_given){LOBBY, .flags.broker = "bob:p@s/s:#?@broker:1"}, "bob", "p@s/s:#?");
}

static void test_a_password_is_exact_text(void **state)
{
    (void)state;
    static const char *const rows[][2] = {
        {"012345", "012345"},         {"no", "no"},       {"1e3", "1e3"},
        {"' a b '", " a b "},         {"'null'", "null"}, {"a#b:c", "a#b:c"},
        {"password:x", "password:x"},
    };
    for (size_t i = 0; i < SICP_COUNT(rows); i++) {
        char *yaml = sicp_format(LOBBY "mqtt:\n  user: 007\n  password: %s\n", rows[i][0]);
        assert_credentials((config_given){.yaml = yaml}, "007", rows[i][1]);
        free(yaml);
    }
    assert_credentials((config_given){LOBBY "mqtt: {user: u}", .environment = {"SICP2MQTT_MQTT_PASSWORD=\"a b\" "}},
                       "u", "\"a b\" ");
}

static void test_a_password_file_reads_the_same_from_any_editor(void **state)
{
    (void)state;
    static const char *const names[] = {"bare", "./unix", "notepad", "/site/powershell"};
    for (size_t i = 0; i < SICP_COUNT(names); i++) {
        char *yaml = sicp_format(LOBBY "mqtt: {user: u, password_file: %s}", names[i]);
        assert_credentials((config_given){.yaml = yaml}, "u", " pä55 ");
        free(yaml);
    }
}

static void test_the_strongest_form_of_a_credential_wins(void **state)
{
    (void)state;
    const char *in_file = LOBBY "mqtt: {user: u, password_file: missing}";
    const char *in_url = LOBBY "mqtt: {server: 'mqtt://u:file@broker'}";
    assert_credentials((config_given){in_file, .environment = {"SICP2MQTT_MQTT_PASSWORD=env"}}, "u", "env");
    assert_credentials((config_given){in_file, .flags.broker = "mqtt://f:flag@broker"}, "f", "flag");
    assert_credentials((config_given){in_url, .environment = {"SICP2MQTT_MQTT_PASSWORD_FILE=/site/unix"}}, "u",
                       " pä55 ");
}

static void test_a_replaced_url_takes_its_credentials_with_it(void **state)
{
    (void)state;
    config *settings = config_accepted((config_given){LOBBY "mqtt: {server: 'u:p@one'}", .flags.broker = "two"});
    assert_null(settings->mqtt.user);
    assert_null(settings->mqtt.password);
    config_free(settings);
}

static void test_empty_quotes_mean_no_credentials(void **state)
{
    (void)state;
    config *settings = config_accepted((config_given){.yaml = LOBBY "mqtt: {user: '', password: ''}"});
    assert_null(settings->mqtt.user);
    assert_null(settings->mqtt.password);
    config_free(settings);
}

static void test_no_slip_shows_the_password(void **state)
{
    (void)state;
    static const char *const slips[] = {
        "mqtt:\n  password:hunter2\n",
        "mqtt:\n  user: u\n  password hunter2\n",
        "mqtt:\n  user: u\n    password:hunter2\n",
        "mqtt:\n  user: u\n    pasword = hunter2\n",
        "mqtt:\n  keepalive: 5\n    pass hunter2\n",
        "mqtt:\n  user: u\n  pasword: hunter2\n",
        "mqtt:\n  user: u\n  password: !hunter2\n",
        "mqtt:\n  user: u\n  password: *hunter2\n",
        "mqtt:\n  user: u\n  password: &hunter2\n",
        "mqtt:\n  user: u\n  password: #hunter2\n",
        "mqtt:\n  user: u\n  password: {hunter2}\n",
        "mqtt:\n  user: u\n  password: [hunter2]\n",
        "mqtt:\n  user: u\n  password: 'hunter2\n",
        "mqtt:\n  user: u\n  password: hunter2: x\n",
        "mqtt:\n  user: u\n  password: hunter2\n  Password: hunter2\n",
        "mqtt: {user: u, password:hunter2}",
        "mqtt: {user: u password:hunter2}",
        "mqtt: {password:hunter2, password:hunter2}",
        "mqtt: {user: u, password: a,hunter2}",
        "mqtt: {user: u, password_file: hunter2}",
        "mqtt: {user: u, password_file: two-lines}",
        "mqtt: {user: u, password_file: binary}",
        "mqtt: {password: hunter2}",
        "mqtt: {server: 'mqtt://u:hunter2'}",
        "mqtt: {server: 'mqtt:/u:hunter2@@'}",
        "mqtt: {server: 'http://u:hunter2@broker'}",
        "mqtt: {server: 'mqtt://u:hunter2%@broker'}",
        "mqtt: {server: 'wss://broker/mqtt?token=hunter2'}",
        "mqtt: {server: 'mqtt://u:hunter2@broker', ca: ca.pem}",
        "mqtt: {server: 'mqtts://broker', cert: ca.pem, key: '-----BEGIN PRIVATE KEY----- hunter2'}",
        "mqtt: mqtt://u:hunter2@broker",
        "password: hunter2",
        "groups:\n  password: hunter2",
        "groups:\n  g: {members: lobby, password: hunter2}",
        "poll_interval: 5\n  password:hunter2",
        "log_level: info\n  password=hunter2",
    };
    for (size_t i = 0; i < SICP_COUNT(slips); i++) {
        char *yaml = sicp_format(LOBBY "%s", slips[i]);
        sicp_error error = config_refused((config_given){.yaml = yaml}, "/site/config.yaml:");
        free(yaml);
        if (strstr(error.message, "hunter"))
            fail_msg("%s", error.message);
    }
    static const char *const operands[] = {"mqtt://u:hunter2@broker", "u:hunter2=@broker", "a=mqtt://u:hunter2@broker",
                                           "a=u:hunter2@broker", "a=u:hunter2/@broker:x?y"};
    for (size_t i = 0; i < SICP_COUNT(operands); i++)
        assert_null(
            strstr(config_refused((config_given){.displays = {operands[i]}}, "command line").message, "hunter"));
}

static void test_the_word_password_may_stand_in_a_name(void **state)
{
    (void)state;
    config *settings =
        config_accepted((config_given){.yaml = "displays: {a: {link: h, name: 'Pass: hall', area: Password desk}}"});
    assert_string_equal(settings->displays[0].area, "Password desk");
    config_free(settings);
}

static void test_mistakes_name_their_line_and_cause(void **state)
{
    (void)state;
    static const config_mistake mistakes[] = {
        {LOBBY "mqtt:\n  sever: x", "config.yaml:3: unknown key \"sever\"; did you mean \"server\"?"},
        {LOBBY "mqtt:\n  server: http://x", ":3: the server must start with mqtt://"},
        {LOBBY "mqtt:\n  server: x:0", ":3: the server's host or port is wrong"},
        {LOBBY "mqtt:\n  server: mqtt://x/topic", ":3: only a ws:// or wss:// server has a path"},
        {LOBBY "mqtt:\n  server:", ":3: server needs a value"},
        {LOBBY "mqtt:\n  ca: ca.pem", ":3: ca needs an mqtts:// or wss:// server"},
        {LOBBY "mqtt:\n  server: ws://x\n  cert: ca.pem", ":4: cert needs an mqtts:// or wss:// server"},
        {LOBBY "mqtt:\n  server: mqtts://x\n  ca: no.pem", ":4: cannot read /site/no.pem: No such file"},
        {LOBBY "mqtt:\n  server: mqtts://x\n  key: ca.pem", ":4: key needs its certificate"},
        {LOBBY "mqtt:\n  verify: maybe", ":3: verify must be true or false"},
        {LOBBY "mqtt:\n  keepalive: 0", ":3: keepalive must be a time"},
        {LOBBY "mqtt:\n  base_topic: a/#", ":3: base_topic must be a topic without + or #"},
        {LOBBY "mqtt:\n  base_topic: /", ":3: base_topic must be a topic"},
        {LOBBY "mqtt:\n  base_topic: homeassistant/", ":3: base_topic and discovery_prefix must differ"},
        {LOBBY "mqtt:\n  password: x", ":3: a password needs a user"},
        {LOBBY "mqtt:\n  user: u\n  password: null", ":4: YAML reads this password as something other than text"},
        {LOBBY "mqtt:\n  password: x\n  password_file: unix", ":4: the password is also given as mqtt.password"},
        {LOBBY "mqtt:\n  server: a@x\n  user: b", ":4: the user is also given in the server's URL"},
        {LOBBY "mqtt:\n  password_file: empty", ":3: /site/empty must hold the password as its only line"},
        {LOBBY "mqtt:\n  password_file: legacy", ":3: /site/legacy is not printable text; save it as UTF-8"},
        {LOBBY "mqtt:\n  password_file: /run/no", ":3: cannot read /run/no: No such file"},
    };
    config_all_refused(mistakes, SICP_COUNT(mistakes));
}

static void test_each_mqtt_setting_counts_as_a_change(void **state)
{
    (void)state;
    static const char *const changes[] = {
        "SERVER=mqtts://y", "USER=v",   "PASSWORD=q",  "CA=/site/unix", "CERT=/site/unix",
        "KEY=/site/unix",   "VERIFY=0", "CLIENT_ID=c", "KEEPALIVE=9",   "BASE_TOPIC=b",
    };
    const char *yaml = LOBBY "mqtt: {server: 'mqtts://u:p@x', cert: ca.pem}";
    config *before = config_accepted((config_given){.yaml = yaml});
    config *same = config_accepted((config_given){yaml, .environment = {"SICP2MQTT_MQTT_KEEPALIVE=30000ms"}});
    assert_true(config_mqtt_equal(&before->mqtt, &same->mqtt));
    for (size_t i = 0; i < SICP_COUNT(changes); i++) {
        char *variable = sicp_format("SICP2MQTT_MQTT_%s", changes[i]);
        config *after = config_accepted((config_given){yaml, .environment = {variable}});
        assert_false(config_mqtt_equal(&before->mqtt, &after->mqtt));
        config_free(after);
        free(variable);
    }
    config_free(same);
    config_free(before);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(test_servers_are_completed),
        cmocka_unit_test(test_credentials_move_out_of_the_url),
        cmocka_unit_test(test_a_password_is_exact_text),
        cmocka_unit_test(test_a_password_file_reads_the_same_from_any_editor),
        cmocka_unit_test(test_the_strongest_form_of_a_credential_wins),
        cmocka_unit_test(test_a_replaced_url_takes_its_credentials_with_it),
        cmocka_unit_test(test_empty_quotes_mean_no_credentials),
        cmocka_unit_test(test_no_slip_shows_the_password),
        cmocka_unit_test(test_the_word_password_may_stand_in_a_name),
        cmocka_unit_test(test_mistakes_name_their_line_and_cause),
        cmocka_unit_test(test_each_mqtt_setting_counts_as_a_change),
    };
    log_set_level(LOG_LEVEL_NONE);
    return cmocka_run_group_tests(tests, NULL, NULL);
}
