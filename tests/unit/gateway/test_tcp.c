#include "gateway/base/clock.h"
#include "gateway/link/link.h"

#include <errno.h>
#include <fcntl.h>
#include <netinet/in.h>
#include <netinet/tcp.h>
#include <poll.h>
#include <stdlib.h>
#include <string.h>
#include <sys/eventfd.h>
#include <unistd.h>

#include <setjmp.h>
#include <stdarg.h>
#include <stddef.h>

#include <cmocka.h>

enum {
    PATIENCE_MS = 30000
};

typedef struct {
    int server; /* bound, and not yet listening */
    link_address address;
    display_link link;
    sicp_error error;
} bench;

static int set_up(void **state)
{
    bench *b = *state = sicp_alloc(1, sizeof *b);
    struct sockaddr_in bound = {AF_INET, .sin_addr = {htonl(INADDR_LOOPBACK)}};
    b->server = socket(AF_INET, SOCK_STREAM, 0);
    bool failed = bind(b->server, (struct sockaddr *)&bound, sizeof bound) ||
                  getsockname(b->server, (struct sockaddr *)&bound, &(socklen_t){sizeof bound});
    b->address = (link_address){.kind = LINK_TCP, .name = "panel", .host = "127.0.0.1", .port = ntohs(bound.sin_port)};
    b->link = link_make(&b->address);
    return failed;
}

static int tear_down(void **state)
{
    bench *b = *state;
    link_close(&b->link);
    close(b->server);
    free(b);
    return 0;
}

static bool open_within(bench *b, int timeout_ms, int cancel_fd)
{
    return b->link.functions->open(&b->link, clock_ms() + timeout_ms, cancel_fd, &b->error);
}

static int option_of(int fd, int level, int name)
{
    int value = 0;
    assert_int_equal(getsockopt(fd, level, name, &value, &(socklen_t){sizeof value}), 0);
    return value;
}

static void test_a_host_name_gives_a_tuned_connection(void **state)
{
    bench *b = *state;
    b->address.host = "localhost";
    assert_int_equal(listen(b->server, 1), 0);
    assert_true(open_within(b, PATIENCE_MS, -1));
    assert_true(option_of(b->link.fd, IPPROTO_TCP, TCP_NODELAY));
    assert_true(option_of(b->link.fd, SOL_SOCKET, SO_KEEPALIVE));
    assert_int_equal(fcntl(b->link.fd, F_GETFD), FD_CLOEXEC);
    assert_int_equal(b->link.functions->read(&b->link, &(uint8_t){0}, 1), -1);
    assert_int_equal(errno, EAGAIN);
}

static void test_writing_to_a_closed_connection_fails_without_a_signal(void **state)
{
    bench *b = *state;
    uint8_t byte = 0;
    assert_int_equal(listen(b->server, 1), 0);
    assert_true(open_within(b, PATIENCE_MS, -1));
    close(accept(b->server, NULL, NULL));
    assert_int_equal(poll(&(struct pollfd){b->link.fd, POLLIN, 0}, 1, PATIENCE_MS), 1);
    assert_int_equal(b->link.functions->read(&b->link, &byte, 1), 0);

    b->link.functions->write(&b->link, &byte, 1);
    assert_int_equal(poll(&(struct pollfd){b->link.fd, 0, 0}, 1, PATIENCE_MS), 1);
    assert_int_equal(b->link.functions->write(&b->link, &byte, 1), -1);
}

static void test_a_refusal_suggests_the_port_and_the_power_save_mode(void **state)
{
    bench *b = *state;
    assert_false(open_within(b, PATIENCE_MS, -1));
    assert_int_equal(b->link.fd, -1);
    assert_non_null(strstr(b->error.message, "panel refused the connection"));
    assert_non_null(strstr(b->error.message, "5000"));
    assert_non_null(strstr(b->error.message, "power-save"));
}

/* A listener whose backlog is full ignores further connections, as an absent host does. */
static display_link fill_backlog(bench *b)
{
    assert_int_equal(listen(b->server, 0), 0);
    assert_true(open_within(b, PATIENCE_MS, -1));
    assert_int_equal(poll(&(struct pollfd){b->server, POLLIN, 0}, 1, PATIENCE_MS), 1);
    display_link first = b->link;
    b->link = link_make(&b->address);
    return first;
}

static void test_a_host_that_does_not_answer_times_out(void **state)
{
    bench *b = *state;
    display_link first = fill_backlog(b);
    assert_false(open_within(b, 50, -1));
    assert_non_null(strstr(b->error.message, "panel does not answer a connection"));
    link_close(&first);
}

static void test_a_cancel_ends_the_wait_for_a_connection(void **state)
{
    bench *b = *state;
    display_link first = fill_backlog(b);
    int cancel_fd = eventfd(1, 0);
    assert_false(open_within(b, PATIENCE_MS, cancel_fd));
    assert_non_null(strstr(b->error.message, strerror(ECANCELED)));
    close(cancel_fd);
    link_close(&first);
}

/* The resolver refuses an empty label by itself, so no name server is asked. */
static void test_a_name_that_does_not_resolve_is_named(void **state)
{
    bench *b = *state;
    b->address.host = "panel..invalid";
    assert_false(open_within(b, PATIENCE_MS, -1));
    assert_non_null(strstr(b->error.message, "\"panel..invalid\" does not resolve"));
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test_setup_teardown(test_a_host_name_gives_a_tuned_connection, set_up, tear_down),
        cmocka_unit_test_setup_teardown(test_writing_to_a_closed_connection_fails_without_a_signal, set_up, tear_down),
        cmocka_unit_test_setup_teardown(test_a_refusal_suggests_the_port_and_the_power_save_mode, set_up, tear_down),
        cmocka_unit_test_setup_teardown(test_a_host_that_does_not_answer_times_out, set_up, tear_down),
        cmocka_unit_test_setup_teardown(test_a_cancel_ends_the_wait_for_a_connection, set_up, tear_down),
        cmocka_unit_test_setup_teardown(test_a_name_that_does_not_resolve_is_named, set_up, tear_down),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
