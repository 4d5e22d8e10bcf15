/* Displays that take up to a minute to start or to change their source, in every way that we know of. */
#include "rig.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum {
    BUSY_WAYS = SIM_BUSY_IGNORES + 1,
    CALM_MS = RIG_START_TIMEOUT_MS + 30000,
};

static const char *const dialects[] = {"philips", "pd-q", "hitachi-ds"};
static const int start_times_ms[] = {3000, 25000, 60000};

typedef struct {
    const char *dialect;
    bool configured, on_lan;
    sim_habits habits;
} slow_case;

static rig *rig_for(const slow_case *given, const char *power)
{
    char *yaml = sicp_format("displays: {a: {link: %s, dialect: %s}}", given->on_lan ? "192.0.2.10" : "/dev/ttyS9",
                             given->configured ? given->dialect : "auto");
    rig *r = rig_new(yaml, given->dialect);
    free(yaml);
    r->panels[0].habits = given->habits;
    rig_touch(r, 0, "power", power);
    snprintf(r->story, sizeof r->story, "%s, %s, %s, busy in way %d for %d ms", given->dialect,
             given->configured ? "configured" : "auto", given->on_lan ? "LAN" : "serial", given->habits.busy,
             given->habits.warm_up_ms);
    return r;
}

/* The links take turns, which keeps the table small. */
static void for_each_case(void (*run)(const slow_case *given))
{
    for (size_t i = 0; i < SICP_COUNT(dialects) * SICP_COUNT(start_times_ms) * BUSY_WAYS * 2; i++) {
        size_t rest = i / 2 / BUSY_WAYS;
        slow_case given = {.dialect = dialects[rest % SICP_COUNT(dialects)],
                           .configured = i % 2,
                           .on_lan = (i + i / 2 + rest + rest / SICP_COUNT(dialects)) % 2,
                           .habits = {.busy = (sim_busy)(i / 2 % BUSY_WAYS),
                                      .warm_up_ms = start_times_ms[rest / SICP_COUNT(dialects)]}};
        /* A display that answers every get shows no sign of starting, so its writes get only the warm-up's time. */
        if (given.habits.busy == SIM_BUSY_IGNORES)
            given.habits.warm_up_ms /= 5;
        run(&given);
    }
}

static void require(const rig *r, bool holds, const char *what)
{
    if (!holds)
        fail_msg("expected %s. %s", what, r->story);
}

/* The simulated display has all of its dialect. */
static void assert_nothing_was_lost(rig *r, int64_t after_ms)
{
    rig_run(r, after_ms);
    const display_view *view = chain_view(r->displays, 0);
    require(r, view->state.dialect == r->panels[0].dialect, "its own dialect");
    require(r, view->online && view->settled && view->state.stage == SICP_STAGE_READY, "a display that is ready");
    require(r, !sicp_commands_any(view->state.refused), "no refused command");
    require(r, !r->withdrawn, "that no entity came and went");
    rig_assert_value(r, 0, "power", "ON");
    rig_free(r);
}

static void expect_scene(rig *r)
{
    char held[SICP_VALUE_TEXT_MAX];
    rig_expect_all(r, "source ok HDMI 2;volume ok 15;brightness ok 33");
    sim_display_get(r->panels, "brightness", held);
    require(r, strcmp(held, "33") == 0, "that the display has the brightness");
}

static void turned_on_by_a_command(const slow_case *given)
{
    rig *r = rig_for(given, "OFF");
    rig_run(r, 10000);
    int64_t sent_ms = r->now_ms;
    rig_send(r, 0, "source=HDMI 2;volume=15;power=ON");
    rig_run(r, 1000);
    rig_send(r, 0, "brightness=33");
    rig_expect(r, "power ok ON");
    expect_scene(r);
    /* A source that is ignored is first given its time to settle. */
    int slack_ms = given->habits.busy == SIM_BUSY_IGNORES ? 12000 : 4000;
    require(r, r->last_result_ms - sent_ms < given->habits.warm_up_ms + slack_ms, "results soon after the start");
    require(r, strcmp(sicp_text_get(&r->power_history), "OFF ON") == 0, "that the power changed once");
    require(r, strcmp(sicp_text_get(&r->availability_history), "online") == 0, "that it stayed online");
    assert_nothing_was_lost(r, sent_ms + given->habits.warm_up_ms + 15000 - r->now_ms);
}

static void test_commands_with_and_after_a_power_on_run_once_the_display_is_ready(void **state)
{
    (void)state;
    for_each_case(turned_on_by_a_command);
}

static void turned_on_by_its_remote(const slow_case *given)
{
    rig *r = rig_for(given, "OFF");
    rig_run(r, 10000);
    sim_display_start(r->panels, r->now_ms);
    assert_nothing_was_lost(r, given->habits.warm_up_ms + 25000);
}

static void test_nothing_is_lost_when_the_remote_control_starts_it(void **state)
{
    (void)state;
    for_each_case(turned_on_by_its_remote);
}

static void met_while_starting(const slow_case *given)
{
    rig *r = rig_for(given, "OFF");
    sim_display_start(r->panels, r->now_ms);
    assert_nothing_was_lost(r, given->habits.warm_up_ms + 25000);
}

static void test_nothing_is_lost_when_it_is_starting_as_it_is_first_met(void **state)
{
    (void)state;
    for_each_case(met_while_starting);
}

static void restarted_by_itself(const slow_case *given)
{
    rig *r = rig_for(given, "ON");
    rig_run(r, CALM_MS);
    sim_display_start(r->panels, r->now_ms);
    /* Nothing tells this start from a display that refuses a command for good, until the command works again. */
    assert_nothing_was_lost(r, given->habits.warm_up_ms + 75000);
}

static void test_nothing_is_lost_when_a_known_display_restarts(void **state)
{
    (void)state;
    for_each_case(restarted_by_itself);
}

/* Each bit of `late` stands for a part of the display that comes up last. */
static void treat_late_parts(rig *r, unsigned late, sim_treatment treatment)
{
    static const uint8_t parts[][2] = {{0xAD, 0xAC}, {0x45, 0x44}, {0x33, 0x32}, {0xA1}, {0xA2}, {0x15}, {0x2F}};
    for (size_t i = 0; i < 2 * SICP_COUNT(parts); i++) {
        if (late >> i / 2 & 1 && parts[i / 2][i % 2])
            rig_treat(r, 0, parts[i / 2][i % 2], treatment);
    }
}

static void test_nothing_is_lost_whichever_gets_come_up_last(void **state)
{
    (void)state;
    /* Every 17th of all combinations of late parts, dialect, cause of the start, and refusal or silence. */
    for (unsigned i = 0; i < 128 * 3 * 3 * 2; i += 17) {
        unsigned late = i % 128;
        bool by_command = i / 128 / 3 % 3 == 0;
        bool first_met = i / 128 / 3 % 3 == 1;
        rig *r = rig_for(&(slow_case){.dialect = dialects[i / 128 % 3], .on_lan = true}, "OFF");
        snprintf(r->story, sizeof r->story, "combination %u", i);
        rig_run(r, first_met ? 0 : 10000);
        treat_late_parts(r, late, i / 128 / 9 ? SIM_NO_ANSWER : SIM_REFUSE);
        if (by_command)
            rig_send(r, 0, "source=HDMI 2;volume=15;brightness=33;power=ON");
        else
            sim_display_start(r->panels, r->now_ms);
        rig_run(r, 40000);
        treat_late_parts(r, late, SIM_OBEY);
        if (by_command) {
            rig_expect(r, "power ok ON");
            expect_scene(r);
        }
        assert_nothing_was_lost(r, 30000);
    }
}

static void test_a_slow_change_to_a_player_is_waited_for_and_written_once(void **state)
{
    (void)state;
    for (int i = 0; i < BUSY_WAYS * 2; i++) {
        int switch_ms = i % 2 ? 40000 : 8000;
        rig *r = rig_for(&(slow_case){.dialect = "philips", .on_lan = true, .habits.busy = (sim_busy)(i / 2)}, "ON");
        const sicp_field *source = sicp_dialect_field(r->panels[0].dialect, "source");
        r->panels[0].switch_ms[sicp_field_option(source, "Browser")] = switch_ms;
        rig_run(r, CALM_MS);
        int64_t sent_ms = r->now_ms;
        rig_send(r, 0, "source=Browser;volume=15");
        rig_expect_all(r, "source ok Browser;volume ok 15");
        require(r, r->last_result_ms - sent_ms < switch_ms + 3000, "results soon after the change");
        require(r, sim_display_writes(r->panels, "source") == 1, "one write");
        require(r, strcmp(sicp_text_get(&r->availability_history), "online") == 0, "that it stayed online");
        assert_nothing_was_lost(r, 15000);
    }
}

static void test_a_write_that_is_really_ignored_is_not_applied(void **state)
{
    (void)state;
    static const struct {
        const char *power, *message, *result;
        uint8_t opcode;
        int within_ms;
    } cases[] = {
        {"ON", "volume=15", "volume not_applied", 0x44, 3000},
        {"ON", "source=HDMI 2", "source not_applied", 0xAC, 11000},
        {"ON", "source=Browser", "source not_applied", 0xAC, RIG_START_TIMEOUT_MS + 2000},
        {"OFF", "power=ON;volume=15", "power ok ON;volume not_applied", 0x44, 25000},
    };
    for (size_t i = 0; i < SICP_COUNT(cases); i++) {
        rig *r = rig_for(&(slow_case){.dialect = "philips"}, cases[i].power);
        rig_treat(r, 0, cases[i].opcode, SIM_IGNORE);
        rig_run(r, 10000);
        int64_t sent_ms = r->now_ms;
        rig_send(r, 0, cases[i].message);
        rig_expect_all(r, cases[i].result);
        assert_in_range(r->last_result_ms - sent_ms, 0, cases[i].within_ms);
        rig_free(r);
    }
}

static void test_a_fast_display_waits_for_nothing(void **state)
{
    (void)state;
    rig *r = rig_for(&(slow_case){.dialect = "philips", .configured = true}, "ON");
    rig_run(r, CALM_MS);
    rig_touch(r, 0, "power", "OFF");
    rig_run(r, 10000);
    int64_t sent_ms = r->now_ms;
    rig_send(r, 0, "power=ON;source=Browser;volume=15");
    rig_expect_all(r, "power ok ON;source ok Browser;volume ok 15");
    assert_in_range(r->last_result_ms - sent_ms, 0, 12 * RIG_EXCHANGE_MS);
    rig_free(r);
}

static void test_start_timeout_is_the_limit_and_can_be_raised(void **state)
{
    (void)state;
    for (int raised = 0; raised <= 1; raised++) {
        rig *r = rig_new(raised ? "displays: {a: {link: /dev/ttyS9, start_timeout: 3m}}" : "displays: {a: /dev/ttyS9}",
                         "philips");
        r->panels[0].habits.warm_up_ms = 150000;
        rig_touch(r, 0, "power", "OFF");
        rig_run(r, 10000);
        int64_t sent_ms = r->now_ms;
        rig_send(r, 0, "power=ON;volume=15");
        rig_expect_all(r, raised ? "power ok ON;volume ok 15" : "power not_applied;volume standby");
        int64_t limit_ms = raised ? 150000 : RIG_START_TIMEOUT_MS;
        assert_in_range(r->last_result_ms - sent_ms, limit_ms, limit_ms + 2000);
        assert_nothing_was_lost(r, 90000);
    }
}

static void test_a_scene_works_wherever_its_power_on_stands(void **state)
{
    (void)state;
    static const char *const commands[] = {"source=HDMI 2", "volume=15", "brightness=33"};
    for (size_t i = 0; i < (SICP_COUNT(commands) + 1) * 4; i++) {
        rig *r = rig_for(&(slow_case){.dialect = "philips", .configured = i % 2, .habits.warm_up_ms = 5000}, "OFF");
        rig_run(r, 10000);
        for (size_t place = 0; place <= SICP_COUNT(commands); place++) {
            rig_send(r, 0, place == i / 4 ? "power=ON" : commands[place - (place > i / 4)]);
            rig_run(r, i / 2 % 2 ? 600 : 10);
        }
        rig_expect(r, "power ok ON");
        expect_scene(r);
        rig_free(r);
    }
}

static void test_without_a_power_on_a_command_fails_after_two_seconds_and_never_runs(void **state)
{
    (void)state;
    rig *r = rig_for(&(slow_case){.dialect = "philips"}, "OFF");
    rig_run(r, 10000);
    int64_t sent_ms = r->now_ms;
    rig_send(r, 0, "volume=15;source=VGA");
    rig_expect(r, "volume standby");
    rig_expect(r, "source standby");
    assert_in_range(r->last_result_ms - sent_ms, 2000, 2100);
    assert_int_equal(rig_count_sent(r, 1, 0x18), 0);
    rig_send(r, 0, "power=ON");
    rig_expect(r, "power ok ON");
    rig_run(r, CALM_MS);
    assert_int_equal(rig_count_sent(r, 1, 0x44) + rig_count_sent(r, 1, 0xAC), 0);
    rig_free(r);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(test_commands_with_and_after_a_power_on_run_once_the_display_is_ready),
        cmocka_unit_test(test_nothing_is_lost_when_the_remote_control_starts_it),
        cmocka_unit_test(test_nothing_is_lost_when_it_is_starting_as_it_is_first_met),
        cmocka_unit_test(test_nothing_is_lost_when_a_known_display_restarts),
        cmocka_unit_test(test_nothing_is_lost_whichever_gets_come_up_last),
        cmocka_unit_test(test_a_slow_change_to_a_player_is_waited_for_and_written_once),
        cmocka_unit_test(test_a_write_that_is_really_ignored_is_not_applied),
        cmocka_unit_test(test_a_fast_display_waits_for_nothing),
        cmocka_unit_test(test_start_timeout_is_the_limit_and_can_be_raised),
        cmocka_unit_test(test_a_scene_works_wherever_its_power_on_stands),
        cmocka_unit_test(test_without_a_power_on_a_command_fails_after_two_seconds_and_never_runs),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
