/* The rules of detection. answers.h says how a display is written. */
#include "answers.h"
#include "support.h"

#include <stdlib.h>

#define CODE_FORM "AD=0D000100 45=1414 33=50373214323201 35=01 1D=01 A4=02 15='X1 A100='ZZ9 "
#define PD_Q CODE_FORM "A201='ZZ 2F=2700 23=00000101 "
#define HITACHI CODE_FORM "A200='V1.99 A101='V1 A102='2018 "
#define PLANAR_4K CODE_FORM "A101='V1 A102='2019 B7=006414 "
#define PLANAR_CLASSIC "AD=FD0A 45=14 33=5037320A32 1D=03 15='X1 A200='V1 A201='ZZ9 "
#define PHILIPS_CLASSIC PLANAR_CLASSIC "35=04 2F=1C A4=02 23=00000101 "
#define MONITOR "AD=FD02 45=32 33=6400323200 "
#define PHILIPS "AD=0D000100 45=160A 33=37373737373703 2F=1C1F A200='V2.03 A100='ZZ9 "

static const char *detected_in(const sicp_catalog *catalog, const char *framing_name, const char *display)
{
    const sicp_framing *framing = sicp_framing_find(framing_name);
    sicp_answers answers = answers_of(display);
    answers.answered &= sicp_detect_probes(catalog, framing);
    return sicp_detect(catalog, framing, &answers)->name;
}

#define assert_detected(display, name) assert_string_equal(detected_in(built_ins(), "header", display), name)

TEST(test_each_family_is_found_by_shape_also_while_video_is_refused)
{
    static const char *const displays[][2] = {
        {PD_Q, "pd-q"},
        {HITACHI, "hitachi-ds"},
        {PLANAR_4K, "planar-4k"},
        {PLANAR_CLASSIC, "planar-classic"},
        {PHILIPS_CLASSIC, "philips-classic"},
        {MONITOR, "philips-monitor"},
    };
    for (size_t i = 0; i < SICP_COUNT(displays); i++) {
        char *on_a_player = sicp_format("%s33= 35=", displays[i][0]);
        assert_detected(displays[i][0], displays[i][1]);
        assert_detected(on_a_player, displays[i][1]);
        free(on_a_player);
    }
}

TEST(test_one_refused_get_does_not_hide_a_family)
{
    assert_detected(PD_Q "2F=", "pd-q");
    assert_detected(PD_Q "23=", "pd-q");
    assert_detected(PHILIPS_CLASSIC "2F= 23=", "philips-classic");
    assert_detected(PHILIPS_CLASSIC "2F= 23= 35=", "philips-classic");
}

TEST(test_a_label_beats_a_shape)
{
    assert_detected(HITACHI "A100='PD-65Q", "pd-q");
    assert_detected(HITACHI "A201='PD-xxQ", "pd-q");
    assert_detected(PD_Q "A100='ds55mu01", "hitachi-ds");
    assert_detected(HITACHI "A100='SL6564K", "planar-4k");
    assert_detected(HITACHI "A100='LH5552UHS-B1", "iiyama");
    assert_detected(HITACHI "A201='ProLite LH4342UHS", "iiyama");
}

TEST(test_a_label_does_not_beat_another_source_report)
{
    assert_detected(PLANAR_CLASSIC "A100='DS55", "planar-classic");
}

TEST(test_strangers_get_generic)
{
    /* Like AG Neovo's displays, on which the "get language" of others sets the brightness, but with another label. */
    assert_detected("45=32 35=20 1D=07 A200='V1.0 A201='ZZ-2201", "generic");
    assert_detected("AD=22 45=32 35=20 1D=07 A200='V1.0 A201='ZZ-28", "generic");
    assert_detected("45=32 35=20 1D=07 A100='PD-42", "generic");
    /* The source and video reports of Hisense's E series, with a volume that is not its own. */
    assert_detected(HITACHI "AD=0D 33=01503732143232", "generic");
    assert_detected(PD_Q "AD=0D 33=01503732143232", "generic");
    assert_detected("", "generic");
    assert_detected("AD=0D000100", "generic");
    assert_detected("AD=0D000100 45=1414", "generic");
    assert_detected("AD=FD0A", "generic");
    assert_detected(PLANAR_CLASSIC "45=1414", "generic");
    assert_detected(PD_Q "B7=006414", "generic");
}

TEST(test_the_monitor_is_never_a_classic_display_on_any_of_its_sources)
{
    static const char *const others[] = {"", "33=", "35=01", "A4=01", "33= 35=01 A4=01", "33=6400320A00 45=14"};
    for (int code = 0; code <= 5; code++) {
        for (size_t i = 0; i < SICP_COUNT(others); i++) {
            char *display = sicp_format(MONITOR "AD=FD%02X %s", code, others[i]);
            bool undecided = (code == 1 && i == 1) || ((code == 1 || code == 2) && i == 4);
            assert_detected(display, undecided ? "generic" : "philips-monitor");
            free(display);
        }
    }
}

TEST(test_classic_displays_on_the_codes_that_the_monitor_shares)
{
    assert_detected(PLANAR_CLASSIC "AD=FD01", "planar-classic");
    assert_detected(PLANAR_CLASSIC "AD=FDFF", "planar-classic");
    assert_detected(PHILIPS_CLASSIC "AD=FD01", "philips-classic");
    assert_detected(PHILIPS_CLASSIC "AD=FD02 33=", "philips-classic");
    assert_detected(PLANAR_CLASSIC "AD=FD01 33=5037323232", "generic");
}

TEST(test_the_sized_framings_tell_philips_from_its_older_form)
{
    for (size_t i = 1; i < SICP_FRAMING_COUNT; i++) {
        const char *framing = sicp_framings[i].name;
        assert_string_equal(detected_in(built_ins(), framing, PHILIPS), "philips");
        assert_string_equal(detected_in(built_ins(), framing, PHILIPS "A200= 33= 45=16 AD=1603"), "philips");
        assert_string_equal(detected_in(built_ins(), framing, PHILIPS "AD=77000100"), "philips");
        assert_string_equal(detected_in(built_ins(), framing, PHILIPS "AD=FD010000"), "generic");
        assert_string_equal(detected_in(built_ins(), framing, PHILIPS_CLASSIC), "philips-1-87");
    }
}

static void add(sicp_catalog *catalog, const char *yaml)
{
    sicp_error error;
    assert_non_null(sicp_catalog_add(catalog, "my.yaml", yaml, strlen(yaml), &error));
}

TEST(test_a_user_s_rule_beats_a_built_in_one_and_a_tie_gets_generic)
{
    sicp_catalog *catalog = sicp_catalog_new();
    add(catalog, "{name: mine, extends: pd-q, match: {2F: '27 *'}}");
    assert_string_equal(detected_in(catalog, "header", PD_Q "A100='PD-65Q"), "mine");
    assert_string_equal(detected_in(catalog, "header", PD_Q "2F=2800"), "pd-q");
    add(catalog, "{name: yours, extends: pd-q, match: {temperature: in range}}");
    assert_string_equal(detected_in(catalog, "header", PD_Q), "generic");
    assert_string_equal(detected_in(catalog, "header", PD_Q "2F=FF00"), "pd-q");
    sicp_catalog_free(catalog);
}

/* Gives `display` another's answers to these probes. */
static void borrow(sicp_answers *display, sicp_probe_set probes, uint64_t *seed)
{
    static const char *const lenders[] = {
        "",
        PD_Q "A100='PD-65Q A201='PD-xxQ",
        HITACHI "A100='DS55MU01",
        HITACHI "A100='LH5552UHS-B1 A201='LH55",
        PLANAR_4K "A100='SL5564K",
        PD_Q,
        HITACHI,
        PLANAR_4K,
        PLANAR_CLASSIC,
        PHILIPS_CLASSIC "AD=FD01",
        PHILIPS_CLASSIC,
        MONITOR,
        PHILIPS,
        PLANAR_CLASSIC "AD=FD02 A200='V1.6 A201='BDM4065UC",
        CODE_FORM "A100='VM55LX-U A101='V1 23=00000101",
        "AD=0D 45=14 33=03202001010132 A201='QX-28",
    };
    sicp_answers lender = answers_of(lenders[random_below(seed, SICP_COUNT(lenders))]);
    display->answered = (display->answered & ~probes) | (lender.answered & probes);
    for (int probe = 0; probe < SICP_PROBE_COUNT; probe++) {
        if (probes >> probe & 1)
            display->reports[probe] = lender.reports[probe];
    }
}

TEST(test_asking_step_by_step_agrees_with_asking_everything)
{
    sicp_catalog *with_users = sicp_catalog_over(built_ins());
    add(with_users, "{name: mine, extends: pd-q, match: [{2F: '27 *'}, {model: [refused, 'DS*'], A4: refused}]}");
    add(with_users, "{name: yours, extends: pd-q, match: [{temperature: in range}, {model: [answered, 'Z*'], B7: "
                    "answered}]}");
    uint64_t seed = 1;
    for (int round = 0; round < 6000; round++) {
        const sicp_catalog *catalog = round % 4 ? built_ins() : with_users;
        const sicp_framing *framing = &sicp_framings[round % 5 < SICP_FRAMING_COUNT ? round % 5 : 0];
        sicp_answers display = {0};
        borrow(&display, (1U << SICP_PROBE_COUNT) - 1, &seed);
        for (unsigned changes = random_below(&seed, 5); changes; changes--)
            borrow(&display, 1U << random_below(&seed, SICP_PROBE_COUNT), &seed);

        sicp_answers seen;
        sicp_verdict verdict = step_through(catalog, framing, &display, &seen);
        assert_string_equal(verdict.dialect->name, sicp_detect(catalog, framing, &display)->name);

        assert_false(verdict.deciding_refusals & ~seen.refused);
        borrow(&display, ~(seen.answered | verdict.deciding_refusals), &seed);
        assert_string_equal(verdict.dialect->name, sicp_detect(catalog, framing, &display)->name);
    }
    sicp_catalog_free(with_users);
}

TEST(test_few_probes_are_asked_and_the_deciding_refusals_are_named)
{
    static const struct {
        const char *framing, *display;
        int most_asked;
        const char *deciding; /* as a display that answers just these */
    } cases[] = {
        {"header", HITACHI "A100='DS55MU01 A201='ZZ", 3, ""},
        {"header", PD_Q "A100='PD-65Q A201='PD-xxQ", 3, ""},
        {"header", PLANAR_CLASSIC, 8, "35=00 2F=00 23=00 A4=00"},
        {"sized", PHILIPS, 2, ""},
    };
    for (size_t i = 0; i < SICP_COUNT(cases); i++) {
        sicp_answers display = answers_of(cases[i].display);
        sicp_answers seen;
        sicp_verdict verdict = step_through(built_ins(), sicp_framing_find(cases[i].framing), &display, &seen);
        assert_in_range(__builtin_popcount(seen.answered | seen.refused), 1, cases[i].most_asked);
        assert_int_equal(verdict.deciding_refusals, answers_of(cases[i].deciding).answered);
    }
}

TEST(test_a_display_that_refuses_everything_is_generic_only_by_its_refusals)
{
    for (size_t i = 0; i < SICP_FRAMING_COUNT; i++) {
        sicp_answers seen;
        sicp_verdict verdict = step_through(built_ins(), &sicp_framings[i], &(sicp_answers){0}, &seen);
        assert_string_equal(verdict.dialect->name, "generic");
        assert_int_not_equal(verdict.deciding_refusals, 0);
    }
}

TEST(test_the_verdict_names_the_rule_that_holds)
{
    sicp_catalog *catalog = sicp_catalog_over(built_ins());
    add(catalog, "{name: mine, extends: pd-q, match: [{2F: refused}, "
                 "{A2 01: answered, model: 'Z*', AD: [not FD *, refused], volume: in range}]}");
    sicp_answers display = answers_of(PD_Q);
    sicp_verdict verdict = step_through(catalog, &sicp_framings[0], &display, &(sicp_answers){0});
    assert_int_equal(verdict.rule, 1);
    char *words = sicp_rule_describe(verdict.dialect, verdict.rule);
    assert_string_equal(words, "A2 01: answered, model: \"Z*\", AD: not \"FD *\" or refused, volume: in range");
    free(words);
    sicp_catalog_free(catalog);

    assert_int_equal(step_through(built_ins(), &sicp_framings[0], &(sicp_answers){0}, &display).rule, -1);
}

TEST(test_probes_are_gets_in_every_family)
{
    for (size_t i = 0; i < SICP_PROBE_COUNT; i++) {
        assert_non_null(memchr("\x15\xA1\xA2\xAD\x33\x35\x45\x1D\x2F\x23\xA4\xB7", sicp_probes[i].opcode, 12));
        for (size_t d = 0; d < sicp_catalog_count(built_ins()); d++) {
            const sicp_dialect *dialect = sicp_catalog_at(built_ins(), d);
            for (int c = 0; c < dialect->command_count; c++)
                assert_int_not_equal(dialect->commands[c].set.opcode, sicp_probes[i].opcode);
        }
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(test_each_family_is_found_by_shape_also_while_video_is_refused),
        cmocka_unit_test(test_one_refused_get_does_not_hide_a_family),
        cmocka_unit_test(test_a_label_beats_a_shape),
        cmocka_unit_test(test_a_label_does_not_beat_another_source_report),
        cmocka_unit_test(test_strangers_get_generic),
        cmocka_unit_test(test_the_monitor_is_never_a_classic_display_on_any_of_its_sources),
        cmocka_unit_test(test_classic_displays_on_the_codes_that_the_monitor_shares),
        cmocka_unit_test(test_the_sized_framings_tell_philips_from_its_older_form),
        cmocka_unit_test(test_a_user_s_rule_beats_a_built_in_one_and_a_tie_gets_generic),
        cmocka_unit_test(test_asking_step_by_step_agrees_with_asking_everything),
        cmocka_unit_test(test_few_probes_are_asked_and_the_deciding_refusals_are_named),
        cmocka_unit_test(test_a_display_that_refuses_everything_is_generic_only_by_its_refusals),
        cmocka_unit_test(test_the_verdict_names_the_rule_that_holds),
        cmocka_unit_test(test_probes_are_gets_in_every_family),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
