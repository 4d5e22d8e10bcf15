#include "gateway/base/clock.h"
#include "gateway/broker/negotiation.h"

#include <setjmp.h>
#include <stdarg.h>
#include <stddef.h>
#include <stdint.h>

#include <cmocka.h>

typedef struct {
    bool lacks_5, lacks_qos, lacks_retain;
    bool says_why;
    int starts_after; /* attempts */
} broker_habits;

static attempt_outcome attempt(broker_habits *habits, const connect_terms *terms)
{
    if (habits->starts_after-- > 0)
        return ATTEMPT_UNANSWERED;
    attempt_outcome outcome = ATTEMPT_ACCEPTED;
    if (terms->speaks_5 && habits->lacks_5)
        outcome = ATTEMPT_NO_MQTT_5;
    else if (terms->has_will && terms->retain && habits->lacks_retain)
        outcome = ATTEMPT_NO_RETAIN;
    else if (terms->has_will && terms->qos && habits->lacks_qos)
        outcome = ATTEMPT_NO_QOS;
    return outcome == ATTEMPT_ACCEPTED || habits->says_why ? outcome : ATTEMPT_UNANSWERED;
}

/* An attempt reads as its version, then the will's QoS and r for retained, and + if it is accepted. */
static void expect_attempts(mqtt_version version, bool has_will, broker_habits habits, const char *expected)
{
    negotiation round;
    sicp_text attempts = {0};
    negotiation_begin(&round, version, 1, has_will);
    for (bool more = true; more && attempts.length < 100;) {
        const connect_terms *terms = &round.terms;
        attempt_outcome outcome = attempt(&habits, terms);
        sicp_text_join(&attempts, " ", terms->speaks_5 ? "5" : "3");
        if (terms->has_will)
            sicp_text_add(&attempts, "q%d%s", terms->qos, terms->retain ? "r" : "");
        sicp_text_add(&attempts, "%s", outcome == ATTEMPT_ACCEPTED ? "+" : "");
        more = negotiation_continue(&round, outcome, 0);
    }
    assert_string_equal(sicp_text_get(&attempts), expected);
    sicp_text_free(&attempts);
}

static void test_a_broker_that_says_why_is_given_what_it_asks(void **state)
{
    (void)state;
    expect_attempts(MQTT_VERSION_AUTO, true, (broker_habits){0}, "5q1r+");
    expect_attempts(MQTT_VERSION_AUTO, true, (broker_habits){.lacks_5 = true, .says_why = true}, "5q1r 3q1r+");
    expect_attempts(MQTT_VERSION_5, true, (broker_habits){.lacks_qos = true, .lacks_retain = true, .says_why = true},
                    "5q1r 5q1 5q0+");
}

static void test_a_silent_broker_is_probed_and_then_gets_the_best_that_it_takes(void **state)
{
    (void)state;
    expect_attempts(MQTT_VERSION_AUTO, true, (broker_habits){.lacks_5 = true}, "5q1r 3+ 5q1r 3q1r+");
    expect_attempts(MQTT_VERSION_3_1_1, true, (broker_habits){.lacks_qos = true}, "3q1r 3+ 3q1r 3q0r+");
    expect_attempts(MQTT_VERSION_3_1_1, true, (broker_habits){.lacks_qos = true, .lacks_retain = true},
                    "3q1r 3+ 3q1r 3q0r 3q1 3q0+");
    expect_attempts(MQTT_VERSION_AUTO, false, (broker_habits){.lacks_5 = true}, "5 3+");
}

static void test_a_broker_that_is_down_or_starting_costs_no_feature(void **state)
{
    (void)state;
    expect_attempts(MQTT_VERSION_AUTO, true, (broker_habits){.starts_after = 9}, "5q1r 3");
    expect_attempts(MQTT_VERSION_AUTO, true, (broker_habits){.starts_after = 1}, "5q1r 3+ 5q1r+");
}

static void test_a_pinned_5_never_falls_back(void **state)
{
    (void)state;
    expect_attempts(MQTT_VERSION_5, true, (broker_habits){.lacks_5 = true}, "5q1r");
    expect_attempts(MQTT_VERSION_5, true, (broker_habits){.lacks_5 = true, .says_why = true}, "5q1r");
}

static void test_a_broker_that_is_slow_with_everyone_gets_longer_for_5(void **state)
{
    (void)state;
    negotiation round;
    negotiation_begin(&round, MQTT_VERSION_AUTO, 1, true);
    assert_int_equal(negotiation_patience_ms(&round), 2000);
    assert_true(negotiation_continue(&round, ATTEMPT_UNANSWERED, 2000));
    assert_int_equal(negotiation_patience_ms(&round), NEVER);
    assert_true(negotiation_continue(&round, ATTEMPT_ACCEPTED, 4000));
    assert_true(round.terms.speaks_5);
    assert_int_equal(negotiation_patience_ms(&round), 8000);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(test_a_broker_that_says_why_is_given_what_it_asks),
        cmocka_unit_test(test_a_silent_broker_is_probed_and_then_gets_the_best_that_it_takes),
        cmocka_unit_test(test_a_broker_that_is_down_or_starting_costs_no_feature),
        cmocka_unit_test(test_a_pinned_5_never_falls_back),
        cmocka_unit_test(test_a_broker_that_is_slow_with_everyone_gets_longer_for_5),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
