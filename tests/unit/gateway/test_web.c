/* The parts of the console that are handed the time. */
#include "gateway/web/access/sessions.h"
#include "gateway/web/access/throttle.h"
#include "gateway/web/watch/series.h"

#include <math.h>
#include <setjmp.h>
#include <stdarg.h>
#include <stddef.h>

#include <cmocka.h>

static ip_address address(int number)
{
    return (ip_address){{0xFD, [14] = (uint8_t)(number >> 8), [15] = (uint8_t)number}};
}

static int64_t answered_at(throttle *tries, int from, bool right, int64_t now_ms)
{
    int64_t at_ms = 0;
    return throttle_try(tries, address(from), right, now_ms, &at_ms) ? at_ms : -1;
}

static void test_wrong_tries_wait_ever_longer_and_are_forgotten(void **state)
{
    (void)state;
    throttle tries = {0};
    static const int64_t expected_ms[] = {250, 750, 1750, 3750, 5750, -1};
    for (size_t i = 0; i < SICP_COUNT(expected_ms); i++)
        assert_int_equal(answered_at(&tries, 1, false, 0), expected_ms[i]);
    assert_int_equal(answered_at(&tries, 1, true, 0), -1);
    assert_int_equal(answered_at(&tries, 2, true, 0), 0);
    assert_int_equal(answered_at(&tries, 1, true, 1000), 5750);
    assert_int_equal(answered_at(&tries, 1, false, 10000), 12000);
    assert_int_equal(answered_at(&tries, 1, false, 80000), 80250);
}

static void test_many_addresses_gain_no_more_tries(void **state)
{
    (void)state;
    throttle tries = {0};
    int judged = 0;
    for (int from = 0; from < 1000; from++)
        judged += answered_at(&tries, from, false, 0) >= 0;
    assert_int_equal(judged, 64 + 5);
}

static void test_a_session_ends_after_30_days(void **state)
{
    (void)state;
    sessions all = {0};
    const browser_session *opened = sessions_open(&all, 0);
    int64_t month_ms = 30LL * 24 * 3600 * 1000;
    assert_int_equal(sessions_find(&all, opened->secret, month_ms - 1), opened->number);
    assert_int_equal(sessions_find(&all, "", 0), 0);
    assert_int_equal(sessions_find(&all, opened->secret, month_ms), 0);
    assert_false(sessions_is_open(&all, opened->number, month_ms));
}

static void test_a_session_too_many_ends_the_one_used_longest_ago(void **state)
{
    (void)state;
    sessions all = {0};
    browser_session first = *sessions_open(&all, 0);
    browser_session second = *sessions_open(&all, 1);
    sessions_find(&all, first.secret, 2);
    for (int i = 2; i <= SESSIONS_MAX; i++)
        sessions_open(&all, 3);
    assert_true(sessions_is_open(&all, first.number, 4));
    assert_false(sessions_is_open(&all, second.number, 4));
}

static void test_a_series_keeps_the_last_hour(void **state)
{
    (void)state;
    series samples = {0};
    for (uint64_t i = 1; i <= 1000; i++)
        series_add(&samples, (float)i, (traffic_counts){.replies = 2 * i, .reply_us = 50000 * i});
    assert_int_equal(series_count(&samples), 360);
    assert_int_equal((int)series_at(&samples, 0).temperature, 641);
    assert_int_equal((int)series_at(&samples, 359).temperature, 1000);
    assert_int_equal((int)series_at(&samples, 359).reply_ms, 25);
}

static void test_reply_time_is_unknown_without_replies_and_survives_new_counters(void **state)
{
    (void)state;
    series samples = {0};
    traffic_counts counts = {.replies = 100, .reply_us = 900000};
    series_add(&samples, NAN, counts);
    assert_true(isnan(series_peek(&samples, NAN, counts).reply_ms));
    assert_int_equal((int)series_peek(&samples, NAN, (traffic_counts){.replies = 2, .reply_us = 8000}).reply_ms, 4);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(test_wrong_tries_wait_ever_longer_and_are_forgotten),
        cmocka_unit_test(test_many_addresses_gain_no_more_tries),
        cmocka_unit_test(test_a_session_ends_after_30_days),
        cmocka_unit_test(test_a_session_too_many_ends_the_one_used_longest_ago),
        cmocka_unit_test(test_a_series_keeps_the_last_hour),
        cmocka_unit_test(test_reply_time_is_unknown_without_replies_and_survives_new_counters),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
