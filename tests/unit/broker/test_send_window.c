#include "gateway/base/clock.h"
#include "gateway/broker/send_window.h"

#include <setjmp.h>
#include <stdarg.h>
#include <stddef.h>
#include <stdint.h>

#include <cmocka.h>

static const broker_offer unlimited = {.unacknowledged_max = SIZE_MAX};

static window_slot *send_at(send_window *window, const char *topic, sent_packet packet, int64_t now_ms)
{
    return send_window_add(window, message_new(sicp_copy(topic), NULL, false), &packet, now_ms * 1000);
}

static void round_trip(send_window *window, int64_t from_ms, int64_t to_ms)
{
    send_window_note_answer(window, send_at(window, "a", (sent_packet){.qos = 1}, from_ms), to_ms * 1000);
}

static void test_it_stays_below_the_brokers_receive_maximum(void **state)
{
    (void)state;
    static const size_t cases[][2] = {{1, 1}, {2, 1}, {20, 19}, {SIZE_MAX, 64}};
    for (size_t i = 0; i < SICP_COUNT(cases); i++) {
        send_window window;
        send_window_begin(&window, &(broker_offer){.unacknowledged_max = cases[i][0]}, 0);
        assert_int_equal(window.capacity, cases[i][1]);
    }
}

static void test_only_a_broker_nearby_is_nudged_in_quiet_times(void **state)
{
    (void)state;
    send_window window;
    send_window_begin(&window, &unlimited, 0);
    round_trip(&window, 100, 140);
    assert_int_equal(send_window_nudge_due_ms(&window), NEVER);
    round_trip(&window, 200, 201);
    assert_int_equal(send_window_nudge_due_ms(&window), 1101);

    send_window_note_nudge(&window, 1101000);
    assert_int_equal(send_window_nudge_due_ms(&window), NEVER);
    send_window_note_nudge_answer(&window, 1102000);
    assert_int_equal(send_window_nudge_due_ms(&window), 2002);
}

static void test_an_announced_keepalive_is_kept_with_a_distant_broker(void **state)
{
    (void)state;
    send_window window;
    send_window_begin(&window, &(broker_offer){.unacknowledged_max = 10, .keepalive_s = 10}, 0);
    round_trip(&window, 100, 140);
    assert_int_equal(send_window_nudge_due_ms(&window), 5100);
}

static void test_a_message_of_qos_0_has_arrived_once_a_later_nudge_is_answered(void **state)
{
    (void)state;
    send_window window;
    send_window_begin(&window, &unlimited, 0);
    window_slot *first = send_at(&window, "first", (sent_packet){0}, 1);
    assert_int_equal(send_window_nudge_due_ms(&window), 0);
    send_window_note_nudge(&window, 1000);
    send_at(&window, "second", (sent_packet){0}, 2);
    assert_null(send_window_find_arrived(&window));

    send_window_note_nudge_answer(&window, 3000);
    assert_ptr_equal(send_window_find_arrived(&window), first);
    send_window_note_answer(&window, first, 3000);
    assert_null(send_window_find_arrived(&window));

    message_list unsent = {0};
    send_window_drain(&window, &unsent);
    assert_int_equal(unsent.count, 1);
    assert_string_equal(unsent.first->topic, "second");
    message_list_clear(&unsent);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(test_it_stays_below_the_brokers_receive_maximum),
        cmocka_unit_test(test_only_a_broker_nearby_is_nudged_in_quiet_times),
        cmocka_unit_test(test_an_announced_keepalive_is_kept_with_a_distant_broker),
        cmocka_unit_test(test_a_message_of_qos_0_has_arrived_once_a_later_nudge_is_answered),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
