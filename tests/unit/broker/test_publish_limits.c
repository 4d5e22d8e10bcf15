#include "gateway/base/log.h"
#include "gateway/broker/publish_limits.h"

#include <setjmp.h>
#include <stdarg.h>
#include <stddef.h>
#include <stdint.h>

#include <cmocka.h>
#include <stdlib.h>

enum {
    HOUR_MS = 3600000
};

static void reconnect(publish_limits *limits)
{
    log_set_level(LOG_LEVEL_NONE);
    publish_limits_begin(limits, false, SIZE_MAX, 1, true);
}

static bool admit_at(publish_limits *limits, const char *topic, int bytes, int64_t now_ms, sent_packet *packet)
{
    message *item = message_new(sicp_copy(topic), sicp_format("%*s", bytes, ""), true);
    bool admitted = publish_limits_admit(limits, item, now_ms, packet);
    message_free(item);
    return admitted;
}

static bool admits(publish_limits *limits, const char *topic, int bytes)
{
    return admit_at(limits, topic, bytes, 0, &(sent_packet){0});
}

/* Twice, since the last answer before a hang-up proves nothing. */
static void taken(publish_limits *limits, const char *topic, int bytes)
{
    for (int i = 0; i < 2; i++) {
        sent_packet packet;
        assert_true(admit_at(limits, topic, bytes, 0, &packet));
        publish_limits_note_answer(limits, &packet);
    }
}

static void hang_up_on(publish_limits *limits, const char *topic, int bytes, int times)
{
    for (int i = 0; i < times; i++) {
        sent_packet packet;
        assert_true(admit_at(limits, topic, bytes, 0, &packet));
        publish_limits_note_hang_up(limits, &packet, 1, 0);
        reconnect(limits);
    }
}

static publish_limits working_broker(void)
{
    publish_limits limits = {0};
    reconnect(&limits);
    taken(&limits, "base/a", 2000);
    return limits;
}

static void test_a_packet_is_measured_to_the_byte(void **state)
{
    (void)state;
    publish_limits limits = {0};
    log_set_level(LOG_LEVEL_NONE);
    /* 1 of type, 2 of length, 2 + 3 of topic, 2 of identifier, 1 of properties. */
    publish_limits_begin(&limits, true, 200, 1, true);
    assert_true(admits(&limits, "a/b", 189));
    assert_false(admits(&limits, "a/b", 190));
    publish_limits_begin(&limits, true, 200, 0, true);
    assert_true(admits(&limits, "a/b", 191));
    assert_false(admits(&limits, "a/b", 192));
}

static void test_of_several_on_their_way_each_is_suspected_until_it_is_taken(void **state)
{
    (void)state;
    publish_limits limits = working_broker();
    sent_packet packets[2];
    for (int i = 0; i < 9; i++) {
        assert_true(admit_at(&limits, "base/b", 1, 0, &packets[0]) &&
                    admit_at(&limits, "base/c", 9000, 0, &packets[1]));
        publish_limits_note_hang_up(&limits, packets, 2, 0);
        reconnect(&limits);
    }
    taken(&limits, "base/b", 1);
    assert_false(publish_limits_suspects(&limits, "base/b"));
    taken(&limits, "base/c", 1);
    assert_true(publish_limits_suspects(&limits, "base/c"));
}

static void test_a_size_that_ends_two_connections_is_shunned_on_every_topic(void **state)
{
    (void)state;
    publish_limits limits = working_broker();
    hang_up_on(&limits, "base/big", 16000, 2);
    assert_false(admits(&limits, "base/other", 15000));
    assert_true(admits(&limits, "base/big", 13000));
    assert_in_range(publish_limits_room(&limits), 6900, 7100);

    publish_limits_forget(&limits);
    assert_true(admits(&limits, "base/big", 16000));
    assert_int_equal(publish_limits_room(&limits), SIZE_MAX);
}

static void test_a_topic_that_ends_three_connections_is_left_out_for_an_hour(void **state)
{
    (void)state;
    publish_limits limits = working_broker();
    hang_up_on(&limits, "base/b", 1, 3);
    assert_false(admit_at(&limits, "base/b", 2, HOUR_MS - 1, &(sent_packet){0}));
    assert_true(admit_at(&limits, "base/b", 2, HOUR_MS, &(sent_packet){0}));
    assert_true(admits(&limits, "base/c", 1));
}

static void test_accidents_are_forgiven_once_the_message_gets_through(void **state)
{
    (void)state;
    publish_limits limits = working_broker();
    for (int i = 0; i < 5; i++) {
        hang_up_on(&limits, "base/b", 10, 2);
        taken(&limits, "base/b", 9);
    }
}

static void test_a_branch_that_was_never_taken_is_left_out_whole(void **state)
{
    (void)state;
    publish_limits limits = working_broker();
    hang_up_on(&limits, "discovery/a", 4000, 2);
    assert_false(admits(&limits, "discovery/b", 1));
    assert_true(admits(&limits, "base/big", 50000));
}

static void test_qos_and_retain_are_given_up_if_they_were_never_taken(void **state)
{
    (void)state;
    publish_limits limits = {0};
    sent_packet packet;
    reconnect(&limits);
    hang_up_on(&limits, "base/a", 1, 3);
    assert_true(admit_at(&limits, "base/b", 1, 0, &packet) && packet.qos == 0 && packet.retained);
    hang_up_on(&limits, "base/a", 1, 1);
    assert_true(admit_at(&limits, "base/b", 1, 0, &packet) && !packet.retained);

    /* That has not helped, so it was the topic. */
    hang_up_on(&limits, "base/a", 1, 1);
    assert_true(admit_at(&limits, "base/b", 1, 0, &packet) && packet.retained);
    assert_false(admits(&limits, "base/a", 1));
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(test_a_packet_is_measured_to_the_byte),
        cmocka_unit_test(test_of_several_on_their_way_each_is_suspected_until_it_is_taken),
        cmocka_unit_test(test_a_size_that_ends_two_connections_is_shunned_on_every_topic),
        cmocka_unit_test(test_a_topic_that_ends_three_connections_is_left_out_for_an_hour),
        cmocka_unit_test(test_accidents_are_forgiven_once_the_message_gets_through),
        cmocka_unit_test(test_a_branch_that_was_never_taken_is_left_out_whole),
        cmocka_unit_test(test_qos_and_retain_are_given_up_if_they_were_never_taken),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
