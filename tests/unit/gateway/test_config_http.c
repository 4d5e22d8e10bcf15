#include "config_fixture.h"

#include <stdlib.h>
#include <string.h>

static void test_console_is_off_without_listen(void **state)
{
    (void)state;
    config *settings = config_accepted((config_given){.yaml = LOBBY "http: {token: 0123456789abcdef}\n"});
    assert_null(settings->http.host);
    assert_null(settings->data_dir);
    assert_null(settings->inputs);
    config_free(settings);
}

static void test_loopback_needs_neither_token_nor_display(void **state)
{
    (void)state;
    static const char *const cases[][2] = {{"http: {listen: '127.0.0.1:80'}", "127.0.0.1"},
                                           {"http: {listen: '127.8.9.1:80'}", "127.8.9.1"},
                                           {"http: {listen: '[::1]:80'}", "::1"},
                                           {"HTTP: {Listen: 'localhost:80'}", "localhost"}};
    for (size_t i = 0; i < SICP_COUNT(cases); i++) {
        config *settings = config_accepted((config_given){.yaml = cases[i][0]});
        assert_string_equal(settings->http.host, cases[i][1]);
        assert_int_equal(settings->http.port, 80);
        config_free(settings);
    }
}

static void test_mistakes_name_their_cure_and_never_the_token(void **state)
{
    (void)state;
    static const config_mistake mistakes[] = {
        {"http: {listen: '0.0.0.0:80'}", "config.yaml:1: other machines could reach the console there, so it needs"},
        {"http: {listen: '[::]:80'}", "needs http.token or http.token_file"},
        {"http: {listen: '192.0.2.1:80', token: ''}", "needs http.token"},
        {"http: {listen: 'localhost.example:80'}", "needs http.token"},
        {"http: {listen: 8080}", "listen must be HOST:PORT"},
        {"http: {listen: 127.0.0.1}", "listen must be HOST:PORT"},
        {"http:\n  listen: 0.0.0.0:80\n    token:hunter2\n", "listen must be HOST:PORT"},
        {"http: token:hunter2", "http takes keys"},
        {"http: {listen: '0.0.0.0:80', token: ab,hunter2}", "quote a token that holds a comma"},
        {"http: {listen: '0.0.0.0:80', token: [hunter2]}", "single quotes"},
        {"http: {listen: '0.0.0.0:80', token: ' '}", "1 to 1024 bytes"},
        {"http: {listen: '0.0.0.0:80', token: hunter2, token_file: unix}", "keep one"},
        {"http: {listen: '0.0.0.0:80', token_file: hunter2}", "cannot read the file that token_file names"},
        {"http: {listen: '0.0.0.0:80', token_file: two-lines}", "must hold the token as its only line"},
        {"http: {listen: '0.0.0.0:80', trusted_proxy: proxy}", "one IP address"},
        {"http: {listen: '127.0.0.1:80', hosts: ['https://a.example']}", "hosts takes up to 32 names"},
        {"http: {listen: '127.0.0.1:80', tokn: hunter2}", "did you mean \"token\""},
    };
    for (size_t i = 0; i < SICP_COUNT(mistakes); i++) {
        sicp_error error = config_refused((config_given){.yaml = mistakes[i].yaml}, mistakes[i].message);
        assert_null(strstr(error.message, "hunter2"));
    }
}

static void test_token_comes_from_the_strongest_source_and_is_not_printed(void **state)
{
    (void)state;
    const char *yaml = "http: {listen: '0.0.0.0:80', token_file: powershell, hosts: 'a.example, b.example:443'}";
    config *from_file = config_accepted((config_given){.yaml = yaml});
    config *overridden = config_accepted((config_given){.yaml = yaml, .environment = {"SICP2MQTT_HTTP_TOKEN=hunter2"}});
    assert_string_equal(from_file->http.token, "pä55");
    assert_string_equal(overridden->http.token, "hunter2");
    assert_false(config_http_equal(&from_file->http, &overridden->http));

    char *printed = config_print(overridden);
    assert_non_null(strstr(printed, "  token: \"********\"  # hidden\n  hosts:\n    - a.example\n    - b.example\n"));
    assert_null(strstr(printed, "hunter2"));
    free(printed);
    config_free(from_file);
    config_free(overridden);
}

static void test_data_dir_beats_the_folder_from_systemd(void **state)
{
    (void)state;
    config_given given = {.yaml = LOBBY, .environment = {"STATE_DIRECTORY=/nowhere/a:/nowhere/b"}};
    config *settings = config_accepted(given);
    assert_string_equal(settings->data_dir, "/nowhere/a");
    config_free(settings);
    given.yaml = LOBBY "data_dir: data\n";
    settings = config_accepted(given);
    assert_string_equal(settings->data_dir, "/site/data");
    config_free(settings);
}

static void test_home_assistant_version_is_read_as_text(void **state)
{
    (void)state;
    config *october = config_accepted((config_given){.yaml = LOBBY "homeassistant: {version: 2025.10}"});
    config *january = config_accepted((config_given){.yaml = LOBBY "homeassistant: {version: 2025.1.4}"});
    assert_int_equal(october->homeassistant_version, 202510);
    assert_int_equal(january->homeassistant_version, 202501);
    assert_false(config_homeassistant_equal(october, january));
    config_free(october);
    config_free(january);
    config_refused((config_given){.yaml = LOBBY "homeassistant: {version: 2024.10}"}, "2024.11 or newer");
    config_refused((config_given){.yaml = LOBBY "homeassistant: {version: 2025}"}, "YEAR.MONTH");
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(test_console_is_off_without_listen),
        cmocka_unit_test(test_loopback_needs_neither_token_nor_display),
        cmocka_unit_test(test_mistakes_name_their_cure_and_never_the_token),
        cmocka_unit_test(test_token_comes_from_the_strongest_source_and_is_not_printed),
        cmocka_unit_test(test_data_dir_beats_the_folder_from_systemd),
        cmocka_unit_test(test_home_assistant_version_is_read_as_text),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
