#include "gateway/link/address.h"

#include <setjmp.h>
#include <stddef.h>
#include <string.h>

#include <cmocka.h>

static void test_a_link_has_one_name_however_it_is_written(void **state)
{
    (void)state;
    static const struct {
        const char *typed, *name, *host;
    } rows[] = {
        {"192.0.2.10", "192.0.2.10:5000", "192.0.2.10"},
        {"192.000.002.010:05001", "192.0.2.10:5001", "192.0.2.10"},
        {" TCP://Lobby.Local:23/ ", "lobby.local:23", "lobby.local"},
        {"socket://192.0.2.10:4001", "192.0.2.10:4001", "192.0.2.10"},
        {"Telnet://moxa", "telnet://moxa:23", "moxa"},
        {"2001:DB8:0::1", "[2001:db8::1]:5000", "2001:db8::1"},
        {"[::1]", "[::1]:5000", "::1"},
        {"tcp://[fe80::1%eth0]:7", "[fe80::1%eth0]:7", "fe80::1%eth0"},
        {"/dev/serial/by-path/pci-0000:00:14.0", "/dev/serial/by-path/pci-0000:00:14.0", NULL},
        {"./Tty", "./Tty", NULL},
    };
    sicp_arena arena = {0};
    for (size_t i = 0; i < SICP_COUNT(rows); i++) {
        link_address address;
        sicp_error error;
        assert_true(link_address_parse(&arena, rows[i].typed, &address, &error));
        assert_string_equal(address.name, rows[i].name);
        assert_int_equal(address.kind, rows[i].host ? LINK_TCP : LINK_SERIAL);
        assert_int_equal(address.baud, rows[i].host ? 0 : 9600);
        if (rows[i].host)
            assert_string_equal(address.host, rows[i].host);
    }
    sicp_arena_free(&arena);
}

static void test_a_wrong_link_is_refused_with_its_cause(void **state)
{
    (void)state;
    static const char *const rows[][2] = {
        {"", "a link is a device path"},
        {"a\nb", "a link is a device path"},
        {"tcp://", "no host name"},
        {":5000", "no host name"},
        {"192.0.2", "no host name"},
        {"192.0.2.256", "no host name"},
        {"192.0.2.0/24", "no host name"},
        {"two words", "no host name"},
        {"[::1", "no host name"},
        {"a..b", "no host name"},
        {"h:", "the port"},
        {"h:65536", "the port"},
        {"h:+1", "the port"},
        {"h:0", "port 0"},
        {"rfc2217://h", "needs the serial server's port"},
        {"udp://h", "start with udp://"},
        {"COM3", "looks like a serial port"},
        {"u:p@h", "no user or password"},
    };
    sicp_arena arena = {0};
    for (size_t i = 0; i < SICP_COUNT(rows); i++) {
        link_address address;
        sicp_error error;
        assert_false(link_address_parse(&arena, rows[i][0], &address, &error));
        if (!strstr(error.message, rows[i][1]))
            fail_msg("%s: %s", rows[i][0], error.message);
    }
    sicp_arena_free(&arena);
}

static void test_a_mac_is_read_in_any_usual_spelling(void **state)
{
    (void)state;
    static const char *const right[] = {"02:00:00:aa:bb:01", "02-00-00-AA-BB-01", "0200.00aa.bb01", "020000AABB01",
                                        "02 00 00 aa bb 01", "2:0:0:aa:bb:1",     "020000-aabb01"};
    static const char *const wrong[] = {"", "02:00:00:aa:bb", "02:00:00:aa:bb:01:02", "02:00:00:aa:bb:0g",
                                        "20000aabb01"};
    for (size_t i = 0; i < SICP_COUNT(right); i++) {
        uint8_t mac[MAC_SIZE] = {0};
        assert_true(mac_parse(right[i], mac));
        assert_memory_equal(mac, "\x02\x00\x00\xAA\xBB\x01", MAC_SIZE);
    }
    for (size_t i = 0; i < SICP_COUNT(wrong); i++)
        assert_false(mac_parse(wrong[i], (uint8_t[MAC_SIZE]){0}));
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(test_a_link_has_one_name_however_it_is_written),
        cmocka_unit_test(test_a_wrong_link_is_refused_with_its_cause),
        cmocka_unit_test(test_a_mac_is_read_in_any_usual_spelling),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
