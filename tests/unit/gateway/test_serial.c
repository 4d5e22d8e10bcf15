#include "gateway/link/link.h"

#include <errno.h>
#include <fcntl.h>
#include <poll.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <termios.h>
#include <unistd.h>

#include <setjmp.h>
#include <stdarg.h>
#include <stddef.h>

#include <cmocka.h>

enum {
    NOBODY = 65534,
    PATIENCE_MS = 30000,
};

typedef struct {
    int far_end;
    char path[64];
    link_address address;
    display_link link;
    sicp_error error;
} bench;

static int set_up(void **state)
{
    bench *b = *state = sicp_alloc(1, sizeof *b);
    b->far_end = posix_openpt(O_RDWR | O_NOCTTY);
    b->address = (link_address){.kind = LINK_SERIAL, .name = b->path, .baud = 9600};
    b->link = link_make(&b->address);
    return grantpt(b->far_end) || unlockpt(b->far_end) || ptsname_r(b->far_end, b->path, sizeof b->path);
}

static int tear_down(void **state)
{
    bench *b = *state;
    link_close(&b->link);
    close(b->far_end);
    free(b);
    return 0;
}

static bool open_port(bench *b)
{
    return b->link.functions->open(&b->link, 0, -1, &b->error);
}

static void assert_refused(bench *b, const char *words)
{
    assert_false(open_port(b));
    assert_int_equal(b->link.fd, -1);
    if (!strstr(b->error.message, words))
        fail_msg("%s", b->error.message);
}

static void await_input(int fd)
{
    assert_int_equal(poll(&(struct pollfd){fd, POLLIN, 0}, 1, PATIENCE_MS), 1);
}

static void test_every_byte_passes_unchanged_in_both_directions(void **state)
{
    bench *b = *state;
    assert_true(open_port(b));
    for (int i = 0; i <= UINT8_MAX; i++) {
        uint8_t sent = (uint8_t)i;
        uint8_t received[2];
        assert_int_equal(write(b->far_end, &sent, 1), 1);
        await_input(b->link.fd);
        assert_int_equal(b->link.functions->read(&b->link, received, sizeof received), 1);
        assert_int_equal(received[0], sent);
        assert_int_equal(b->link.functions->write(&b->link, &sent, 1), 1);
        await_input(b->far_end);
        assert_int_equal(read(b->far_end, received, sizeof received), 1);
        assert_int_equal(received[0], sent);
    }
}

static void test_every_offered_baud_rate_opens(void **state)
{
    bench *b = *state;
    for (const int *baud = link_bauds; *baud; baud++) {
        b->address.baud = *baud;
        assert_true(open_port(b));
        assert_int_equal(fcntl(b->link.fd, F_GETFD), FD_CLOEXEC);
        link_close(&b->link);
    }
}

static void test_an_idle_port_differs_from_an_unplugged_one(void **state)
{
    bench *b = *state;
    uint8_t byte;
    assert_true(open_port(b));
    assert_int_equal(b->link.functions->read(&b->link, &byte, 1), -1);
    assert_int_equal(errno, EAGAIN);

    close(b->far_end);
    b->far_end = -1;
    await_input(b->link.fd);
    ssize_t count = b->link.functions->read(&b->link, &byte, 1);
    assert_true(count == 0 || (count < 0 && errno == EIO));
}

static void test_a_busy_port_keeps_its_settings_and_is_free_once_closed(void **state)
{
    bench *b = *state;
    link_address other = {.kind = LINK_SERIAL, .name = b->path, .baud = 115200};
    display_link holder = link_make(&other);
    assert_true(holder.functions->open(&holder, 0, -1, &b->error));
    assert_refused(b, "is busy");

    struct termios settings;
    assert_int_equal(tcgetattr(holder.fd, &settings), 0);
    assert_int_equal(cfgetospeed(&settings), B115200);
    link_close(&holder);
    assert_true(open_port(b));
}

static void test_absent_ports_and_other_files_are_told_apart(void **state)
{
    bench *b = *state;
    b->address.name = TESTS_DIR "/no-such-port";
    assert_refused(b, "is absent");
    const char *others[] = {"/dev/null", TESTS_DIR, TESTS_DIR "/vectors.tsv"};
    for (size_t i = 0; i < SICP_COUNT(others); i++) {
        b->address.name = others[i];
        assert_refused(b, "is not a serial port");
    }
}

static void test_a_forbidden_port_names_its_group(void **state)
{
    bench *b = *state;
    /* Root may open anything, and an owner is judged by the owner's bits alone. */
    bool root = geteuid() == 0;
    assert_int_equal(chown(b->path, (uid_t)-1, root ? 4242 : getegid()), 0);
    assert_int_equal(chmod(b->path, 0060), 0);
    assert_true(!root || seteuid(NOBODY) == 0);
    bool opened = open_port(b);
    assert_true(!root || seteuid(0) == 0);

    assert_false(opened);
    char *advice = sicp_format("--group-add %u", root ? 4242 : getegid());
    assert_non_null(strstr(b->error.message, "no permission to open"));
    assert_non_null(strstr(b->error.message, "usermod -aG"));
    assert_non_null(strstr(b->error.message, advice));
    free(advice);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test_setup_teardown(test_every_byte_passes_unchanged_in_both_directions, set_up, tear_down),
        cmocka_unit_test_setup_teardown(test_every_offered_baud_rate_opens, set_up, tear_down),
        cmocka_unit_test_setup_teardown(test_an_idle_port_differs_from_an_unplugged_one, set_up, tear_down),
        cmocka_unit_test_setup_teardown(test_a_busy_port_keeps_its_settings_and_is_free_once_closed, set_up, tear_down),
        cmocka_unit_test_setup_teardown(test_absent_ports_and_other_files_are_told_apart, set_up, tear_down),
        cmocka_unit_test_setup_teardown(test_a_forbidden_port_names_its_group, set_up, tear_down),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
