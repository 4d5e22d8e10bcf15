#include "gateway/mqtt/response_topic.h"

#include <setjmp.h>
#include <stdarg.h>
#include <stddef.h>
#include <stdint.h>

#include <cmocka.h>

static void expect_all(const char *const *topics, size_t count, bool allowed)
{
    const config settings = {.mqtt.base_topic = "site/av", .discovery_prefix = "ha"};
    for (size_t i = 0; i < count; i++) {
        sicp_error why_not;
        if (response_topic_is_allowed(&settings, topics[i], &why_not) != allowed)
            fail_msg("\"%s\" should%s be allowed", topics[i], allowed ? "" : " not");
    }
}

static void test_topics_beside_the_gateways_own_are_allowed(void **state)
{
    (void)state;
    static const char *const topics[] = {"a",
                                         "/a",
                                         "a//b",
                                         "a/$b",
                                         "Café/1",
                                         "site",
                                         "site/av2/x",
                                         "hall/x",
                                         "site/av/bridge/response",
                                         "site/av/bridge/response/lobby/set"};
    expect_all(topics, SICP_COUNT(topics), true);
}

static void test_the_gateways_own_topics_and_discovery_are_not(void **state)
{
    (void)state;
    static const char *const topics[] = {
        "site/av", "site/av/",           "site/av/new/set",     "site/av/bridge/memory/a", "site/av/bridge/responses",
        "ha",      "ha/switch/a/config", "homeassistant/status"};
    expect_all(topics, SICP_COUNT(topics), false);
}

static void test_what_a_broker_would_hang_up_on_or_take_as_an_order_is_not(void **state)
{
    (void)state;
    static const char *const topics[] = {
        "", "a/+", "#", "a\nb", "a\xFF", "$delayed/1/site/av/a/set", "////////////////////////////////"};
    expect_all(topics, SICP_COUNT(topics), false);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(test_topics_beside_the_gateways_own_are_allowed),
        cmocka_unit_test(test_the_gateways_own_topics_and_discovery_are_not),
        cmocka_unit_test(test_what_a_broker_would_hang_up_on_or_take_as_an_order_is_not),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
