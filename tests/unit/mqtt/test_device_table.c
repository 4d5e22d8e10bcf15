#include "gateway/base/clock.h"
#include "gateway/mqtt/device_table.h"

#include <setjmp.h>
#include <stdarg.h>
#include <stddef.h>
#include <stdint.h>

#include <cmocka.h>

/* The keys of the stale entries once a second has passed. */
static void expect_stale(device_table *table, const char *expected)
{
    sicp_text keys = {0};
    device_table_mark_due(table, clock_ms() + 1000);
    for (device_entry *entry = NULL; (entry = device_table_take_stale(table));)
        sicp_text_join(&keys, " ", entry->device->key);
    assert_string_equal(sicp_text_get(&keys), expected);
    sicp_text_free(&keys);
}

static void test_a_change_makes_only_that_displays_groups_stale(void **state)
{
    (void)state;
    device a = {.key = "a", .position = 0, .in_a_group = true};
    device b = {.key = "b", .position = 1, .in_a_group = true};
    device both = {.key = "both", .group = &(group_config){.member_count = 2}, .members = (device *[]){&a, &b}};
    device only_b = {.key = "only_b", .group = &(group_config){.member_count = 1}, .members = (device *[]){&b}};
    device_entry entries[] = {{.device = &a}, {.device = &b}, {.device = &both}, {.device = &only_b}};
    device_table table = {
        .entries = entries, .count = SICP_COUNT(entries), .groups_due_ms = NEVER, .unsettled_due_ms = NEVER};

    device_table_mark_stale(&table, &entries[1]);
    expect_stale(&table, "b both only_b");
    device_table_mark_stale(&table, &entries[0]);
    expect_stale(&table, "a both");
    expect_stale(&table, "");
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(test_a_change_makes_only_that_displays_groups_stale),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
