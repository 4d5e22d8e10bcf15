#include "simulator/wire.h"
#include "support.h"

static const char get_power[] = "A6 01 00 00 00 03 01 19 BC";
static const char power_is_on[] = "21 01 00 00 04 01 19 02 3E";
static const int64_t ms = SIM_NS_PER_MS;

static void receive(sim_wire *wire, const char *hex, int64_t now_ns)
{
    uint8_t bytes[2 * SICP_FRAME_MAX];
    size_t length = 0;
    assert_true(sicp_parse_hex(hex, bytes, sizeof bytes, &length));
    sim_wire_receive(wire, bytes, length, now_ns);
}

static void expect_sent(sim_wire *wire, int64_t now_ns, const char *expected)
{
    uint8_t bytes[2 * SICP_FRAME_MAX];
    assert_hex(bytes, sim_wire_send(wire, now_ns, bytes, sizeof bytes), expected);
}

static sim_chain chain_of(sim_display *display, int baud, const char *fault_text)
{
    sim_chain chain = {.displays = display, .display_count = 1, .baud = baud};
    sim_fault fault;
    sicp_error error;
    if (fault_text)
        assert_true(sim_fault_parse(fault_text, &fault, &error) && sim_faults_add(&chain.faults, &fault));
    return chain;
}

static void test_both_directions_take_ten_bits_a_byte(void **state)
{
    sim_display display = display_of(state, "pd-q");
    sim_chain chain = chain_of(&display, 9600, NULL);
    sim_wire wire = sim_wire_make(&chain);
    receive(&wire, get_power, 0);
    expect_sent(&wire, 10416000, "");
    expect_sent(&wire, 10417000, "21");
    expect_sent(&wire, 18749000, "01 00 00 04 01 19 02");
    expect_sent(&wire, 18750000, "3E");
    assert_true(sim_wire_due_ns(&wire) == INT64_MAX);
}

static void test_a_broadcast_holds_the_wire_for_its_length(void **state)
{
    sim_display display = display_of(state, "pd-q");
    sim_chain chain = chain_of(&display, 10000, NULL);
    sim_wire wire = sim_wire_make(&chain);
    receive(&wire, "A6 00 00 00 00 04 01 18 02 B9", 0);
    receive(&wire, get_power, 1 * ms);
    assert_int_equal(sim_wire_due_ns(&wire), (10 + 9 + 1) * ms);
    sim_wire_close(&wire);
}

static void test_a_slow_reply_is_not_overtaken(void **state)
{
    sim_display display = display_of(state, "pd-q");
    sim_chain chain = chain_of(&display, 0, "slow=700ms:times=1");
    sim_wire wire = sim_wire_make(&chain);
    receive(&wire, "A6 01 00 00 00 04 01 18 02 B8", 0);
    receive(&wire, get_power, 500 * ms);
    expect_sent(&wire, 699 * ms, "");
    expect_sent(&wire, 700 * ms, "21 01 00 00 04 01 00 00 25 21 01 00 00 04 01 19 02 3E");
}

static void test_a_request_is_heard_again_after_the_gap(void **state)
{
    sim_display display = display_of(state, "pd-q");
    sim_chain chain = chain_of(&display, 0, "needs-gap=60ms");
    sim_wire wire = sim_wire_make(&chain);
    const char *const replies[] = {power_is_on, "", power_is_on};
    const int64_t times_ns[] = {100 * ms, 159 * ms, 160 * ms};
    for (size_t i = 0; i < SICP_COUNT(replies); i++) {
        receive(&wire, get_power, times_ns[i]);
        expect_sent(&wire, times_ns[i], replies[i]);
    }
}

static void test_a_request_is_found_after_noise_and_in_pieces(void **state)
{
    sim_display display = display_of(state, "pd-q");
    sim_chain chain = chain_of(&display, 0, NULL);
    sim_wire wire = sim_wire_make(&chain);
    for (int i = 0; i < 2 * SICP_FRAME_MAX; i++)
        receive(&wire, "A6", 0);
    receive(&wire, "A6 01 00 00", 0);
    receive(&wire, "00 03 01 19 BC", 5 * ms);
    expect_sent(&wire, 5 * ms, power_is_on);
}

static void test_data_that_looks_like_a_frame_is_no_request(void **state)
{
    sim_display display = display_of(state, "philips");
    sim_chain chain = chain_of(&display, 0, NULL);
    sim_wire wire = sim_wire_make(&chain);
    receive(&wire, "0B 01 00 36 05 01 00 19 1D 80 BC", 0);
    expect_sent(&wire, 0, "06 01 01 00 06 00");
    assert_value(&display, "red_gain", "5");
}

static void test_endless_bytes_end_when_the_fault_is_cleared(void **state)
{
    sim_display display = display_of(state, "pd-q");
    sim_chain chain = chain_of(&display, 0, "endless");
    sim_wire wire = sim_wire_make(&chain);
    uint8_t bytes[SICP_FRAME_MAX];
    receive(&wire, get_power, 0);
    for (int i = 0; i < 100; i++)
        assert_int_equal(sim_wire_send(&wire, sim_wire_due_ns(&wire), bytes, sizeof bytes), sizeof bytes);
    sim_faults_clear(&chain.faults, SIM_FAULT_ENDLESS);
    sim_wire_send(&wire, sim_wire_due_ns(&wire), bytes, sizeof bytes);
    assert_true(sim_wire_due_ns(&wire) == INT64_MAX);
}

static void test_a_chance_is_the_share_of_the_chosen_requests(void **state)
{
    sim_display display = display_of(state, "pd-q");
    sim_chain chain = chain_of(&display, 0, "silent:id=2-3:opcode=44,45:chance=0.25");
    int struck = 0;
    for (int i = 0; i < 10000; i++) {
        struck += sim_faults_strike(&chain.faults, SIM_FAULT_SILENT, &(sicp_frame){.id = 3, .opcode = 0x45}) != NULL;
        assert_null(sim_faults_strike(&chain.faults, SIM_FAULT_SILENT, &(sicp_frame){.id = 1, .opcode = 0x45}));
        assert_null(sim_faults_strike(&chain.faults, SIM_FAULT_SILENT, &(sicp_frame){.id = 3, .opcode = 0x19}));
    }
    assert_in_range(struck, 2350, 2650);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(test_both_directions_take_ten_bits_a_byte),
        cmocka_unit_test(test_a_broadcast_holds_the_wire_for_its_length),
        cmocka_unit_test(test_a_slow_reply_is_not_overtaken),
        cmocka_unit_test(test_a_request_is_heard_again_after_the_gap),
        cmocka_unit_test(test_a_request_is_found_after_noise_and_in_pieces),
        cmocka_unit_test(test_data_that_looks_like_a_frame_is_no_request),
        cmocka_unit_test(test_endless_bytes_end_when_the_fault_is_cleared),
        cmocka_unit_test(test_a_chance_is_the_share_of_the_chosen_requests),
    };
    return cmocka_run_group_tests(tests, load_catalog, free_catalog);
}
