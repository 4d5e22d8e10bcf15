#include "gateway/scan/ranges.h"

#include <setjmp.h>
#include <stdarg.h>
#include <stddef.h>

#include <cmocka.h>

static void assert_ids(const char *typed, const char *expected)
{
    id_set ids = {0};
    sicp_text text = {0};
    assert_true(id_set_parse(typed, &ids, &(sicp_error){0}));
    id_set_format(&ids, &text);
    assert_string_equal(sicp_text_get(&text), expected);
    sicp_text_free(&text);
}

static void test_ids_are_single_numbers_ranges_and_lists(void **state)
{
    (void)state;
    assert_ids("03", "3");
    assert_ids("1-255", "1-255");
    assert_ids("10 - 12, 4,1,11,13", "1,4,10-13");
}

static void test_the_broadcast_id_and_malformed_ranges_are_refused(void **state)
{
    (void)state;
    const char *wrong[] = {"", "0", "0-3", "256", "5-3", "1,", "-1", "1-", "1-2-3", "a"};
    for (size_t i = 0; i < SICP_COUNT(wrong); i++)
        assert_false(id_set_parse(wrong[i], &(id_set){0}, &(sicp_error){0}));
}

static void assert_subnet(const char *typed, uint32_t first, uint32_t count)
{
    subnet hosts;
    assert_true(subnet_is_meant(typed));
    assert_true(subnet_parse(typed, &hosts, &(sicp_error){0}));
    assert_int_equal(hosts.first, first);
    assert_int_equal(hosts.count, count);
}

static void test_a_subnet_leaves_out_its_network_and_broadcast_addresses(void **state)
{
    (void)state;
    assert_subnet("192.0.2.0/24", 0xC0000201, 254);
    assert_subnet("192.000.002.077/24", 0xC0000201, 254);
    assert_subnet("127.0.7.9/22", 0x7F000401, 1022);
    assert_subnet("192.0.2.7/31", 0xC0000206, 2);
    assert_subnet("192.0.2.7/32", 0xC0000207, 1);
}

static void test_large_and_malformed_subnets_are_refused(void **state)
{
    (void)state;
    const char *wrong[] = {"127.0.0.0/21", "0.0.0.0/0",  "192.0.2.0/33",      "192.0.2/24",
                           "192.0.2.0/",   "fd00::/120", "192.0.2.0/24:5000", "192.0.2.0:5000/24"};
    for (size_t i = 0; i < SICP_COUNT(wrong); i++) {
        assert_true(subnet_is_meant(wrong[i]));
        assert_false(subnet_parse(wrong[i], &(subnet){0}, &(sicp_error){0}));
    }
}

static void test_paths_and_hosts_are_no_subnets(void **state)
{
    (void)state;
    const char *links[] = {"/dev/ttyUSB0", "./port", "../24", "dead/beef", "192.0.2.10", "tcp://192.0.2.10/"};
    for (size_t i = 0; i < SICP_COUNT(links); i++)
        assert_false(subnet_is_meant(links[i]));
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(test_ids_are_single_numbers_ranges_and_lists),
        cmocka_unit_test(test_the_broadcast_id_and_malformed_ranges_are_refused),
        cmocka_unit_test(test_a_subnet_leaves_out_its_network_and_broadcast_addresses),
        cmocka_unit_test(test_large_and_malformed_subnets_are_refused),
        cmocka_unit_test(test_paths_and_hosts_are_no_subnets),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
