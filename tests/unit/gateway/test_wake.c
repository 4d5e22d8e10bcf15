#include "gateway/link/wake.h"
#include "gateway/link/wake_target.h"

#include <arpa/inet.h>
#include <net/if.h>
#include <poll.h>
#include <unistd.h>

#include <setjmp.h>
#include <stdarg.h>
#include <stddef.h>

#include <cmocka.h>

#define LAN (IFF_UP | IFF_BROADCAST)

typedef struct {
    const char *address, *mask;
    unsigned flags;
} interface;

static void assert_target(const char *display, const interface *interfaces, size_t count, const char *expected)
{
    struct sockaddr_in addresses[4][2];
    struct ifaddrs list[5] = {0};
    for (size_t i = 0; i < count; i++) {
        addresses[i][0] = (struct sockaddr_in){AF_INET, .sin_addr = {inet_addr(interfaces[i].address)}};
        addresses[i][1] = (struct sockaddr_in){AF_INET, .sin_addr = {inet_addr(interfaces[i].mask)}};
        list[i] = (struct ifaddrs){.ifa_next = &list[i + 1],
                                   .ifa_flags = interfaces[i].flags,
                                   .ifa_addr = (struct sockaddr *)&addresses[i][0],
                                   .ifa_netmask = (struct sockaddr *)&addresses[i][1]};
    }
    /* The list ends with an interface that has no address, as a tunnel may. */
    list[count].ifa_flags = LAN;
    assert_string_equal(inet_ntoa(wake_target((struct in_addr){inet_addr(display)}, list)), expected);
}

static void test_a_display_on_a_local_subnet_gets_its_broadcast(void **state)
{
    (void)state;
    const interface two[] = {{"198.51.100.1", "255.255.255.0", LAN}, {"192.0.2.65", "255.255.255.192", LAN}};
    assert_target("192.0.2.70", two, 2, "192.0.2.127");
    assert_target("198.51.100.9", two, 2, "198.51.100.255");
}

static void test_the_narrowest_subnet_wins_in_any_order(void **state)
{
    (void)state;
    const interface nested[] = {{"192.0.2.1", "255.255.255.0", LAN},
                                {"192.0.2.2", "255.255.255.240", LAN},
                                {"192.0.2.3", "255.255.255.0", LAN}};
    assert_target("192.0.2.10", nested, 3, "192.0.2.15");
}

static void test_a_routed_display_gets_the_packet_itself(void **state)
{
    (void)state;
    assert_target("203.0.113.5", &(interface){"192.0.2.1", "255.255.255.0", LAN}, 1, "203.0.113.5");
    assert_target("203.0.113.5", NULL, 0, "203.0.113.5");
}

static void test_interfaces_that_cannot_broadcast_do_not_count(void **state)
{
    (void)state;
    assert_target("192.0.2.10", &(interface){"192.0.2.1", "255.255.255.0", IFF_BROADCAST}, 1, "192.0.2.10");
    assert_target("192.0.2.10", &(interface){"192.0.2.1", "255.255.255.0", IFF_UP | IFF_POINTOPOINT}, 1, "192.0.2.10");
    assert_target("192.0.2.10", &(interface){"192.0.2.11", "255.255.255.254", LAN}, 1, "192.0.2.10");
    assert_target("127.0.0.2", &(interface){"127.0.0.1", "255.0.0.0", LAN | IFF_LOOPBACK}, 1, "127.0.0.2");
}

static void assert_three_packets_arrive(const char *display_host, const char *wake_host)
{
    static const uint8_t mac[MAC_SIZE] = {0x02, 0x00, 0x00, 0xAA, 0xBB, 0x01};
    struct sockaddr_in address = {AF_INET, .sin_addr = {htonl(INADDR_LOOPBACK)}};
    int fd = socket(AF_INET, SOCK_DGRAM | SOCK_NONBLOCK, 0);
    assert_int_equal(bind(fd, (struct sockaddr *)&address, sizeof address), 0);
    assert_int_equal(getsockname(fd, (struct sockaddr *)&address, &(socklen_t){sizeof address}), 0);

    assert_true(wake_send(mac, display_host, wake_host, ntohs(address.sin_port), &(sicp_error){0}));
    uint8_t packet[200];
    for (int copy = 0; copy < 3; copy++) {
        assert_int_equal(poll(&(struct pollfd){fd, POLLIN, 0}, 1, 30000), 1);
        assert_int_equal(recv(fd, packet, sizeof packet, 0), 102);
        assert_memory_equal(packet, "\xFF\xFF\xFF\xFF\xFF\xFF", 6);
        for (size_t at = 6; at < 102; at += 6)
            assert_memory_equal(packet + at, mac, 6);
    }
    assert_int_equal(recv(fd, packet, sizeof packet, 0), -1);
    close(fd);
}

static void test_three_magic_packets_reach_a_loopback_display(void **state)
{
    (void)state;
    assert_three_packets_arrive("127.0.0.1", NULL);
}

static void test_the_wake_address_beats_the_displays(void **state)
{
    (void)state;
    assert_three_packets_arrive("127.0.0.2", "127.0.0.1");
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(test_a_display_on_a_local_subnet_gets_its_broadcast),
        cmocka_unit_test(test_the_narrowest_subnet_wins_in_any_order),
        cmocka_unit_test(test_a_routed_display_gets_the_packet_itself),
        cmocka_unit_test(test_interfaces_that_cannot_broadcast_do_not_count),
        cmocka_unit_test(test_three_magic_packets_reach_a_loopback_display),
        cmocka_unit_test(test_the_wake_address_beats_the_displays),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
