/* Each family's displays as their sources describe them, apart from the dialect files: what they are taken for, and
 * that they are never asked a get that they would obey as a set. answers.h says how a display is written. */
#include "answers.h"
#include "support.h"

#include <stdlib.h>

#define ANDROID "AD=0D000100 45=4D4D 33=37373737373703 35=01 1D=01 A4=01 15='X1 A101='V1 A102='2018 "
#define ANDROID_SETS "18 1A 1C 32 34 36 3A 41 42 44 5A 70 A3 AC B2 B8 C1"
#define CLASSIC "AD=FD0A 45=14 33=5037320A32 1D=03 15='X1 A200='V1 "
#define CLASSIC_SETS "18 1C 22 32 34 36 3A 42 44 70 A3 AC AE B8 DB"
#define SICP_1_6 "AD=FD02 45=4D 33=3737373737 1D=01 2F=1C 23=01000208 15='X1 A201='V1.03 "
#define SICP_1_6_SETS "18 1C 1E 22 24 26 28 32 3A 3C 42 44 70 84 A3 AC AE B8 DD"
#define SICP_1_87 SICP_1_6 "AD=FD0A 33=37373737373703 35=01 A4=02 "
#define SICP_1_87_SETS SICP_1_6_SETS " 11 1A 2A 2C 34 36 38 3E 41 50 52 54 56 5A 5C 61 A5 D0 D2"
#define AG_NEOVO_SETS "05 09 18 1C 30 34 44 50 52 54 56 58 66 AC C0 C2 C4 C6 C8 CA D2 DC DE E0 E2 E4"
#define PLANAR_RA_SETS "01 03 05 07 0A 0C 0E 11 13 15 17 1A 1C 1E 21 23 25 27 2A 31 33 35 37 3A 3C 3E 41 43 A3 A5 AC"

typedef struct {
    const char *dialect;
    const char *framing;
    const char *answers;
    const char *sets; /* the opcodes that change something on it */
} family;

static const family families[] = {
    {"ag-neovo-qx", "header", "AD=22 45=32 A200='V1.0 A201='QX-28", AG_NEOVO_SETS},
    {"ag-neovo-qx", "header", "AD=23000100 45=32 35=20 1D=07 A200='V1.0 A201='AGN QX-43", AG_NEOVO_SETS},
    {"ag-neovo-tbx", "header", "45=32 35=20 1D=07 A200='V1.0 A201='AGN TBX-2201", AG_NEOVO_SETS},
    {"hisense-e", "header", "AD=0D 45=4D 33=03202001010132 1D=02", "18 1C 32 3A 42 44 5A A3 AC B0"},
    {"hitachi-ds", "header", ANDROID "A100='DS55MU01 A200='V1.99", ANDROID_SETS},
    {"iiyama", "header", ANDROID "A100='LH5552UHS-B1 A200='V1.99 A201='Dragon", ANDROID_SETS},
    {"iiyama-le", "header", ANDROID "A100='LE9864UHS-B1AG A200='V1.99 A201='Dragon", ANDROID_SETS},
    {"iiyama-le", "header", "AD=0A000000 45=14 A200='V1.0 A201='ProLite LE9864UHS", ANDROID_SETS},
    {"pd-q", "header", ANDROID "A101= A102= A100='PD-65Q A201='PD-xxQ 2F=2700 23=00000101", ANDROID_SETS " 22"},
    {"philips", "sized", ANDROID "A100='55BDL4550D A200='V2.10 2F=1C1F", SICP_1_87_SETS " 47 57 69 72 B2 B9 C0"},
    {"philips-1-6", "sized-no-group", SICP_1_6 "A200='V1.6", SICP_1_6_SETS},
    {"philips-1-87", "sized", SICP_1_87 "A200='V1.87", SICP_1_87_SETS},
    {"philips-1-87", "sized-no-group", SICP_1_87 "33=3737373737 35= A200='1.7", SICP_1_87_SETS},
    {"philips-classic", "header", CLASSIC "A201='BDL4620QL 35=04 2F=1C A4=02 23=00000101", CLASSIC_SETS},
    {"philips-monitor", "header", "AD=FD02 45=32 33=6400323200 A201='BDM4065UC", SICP_1_6_SETS},
    {"planar-4k", "header", ANDROID "A100='SL5564K B7=006414", ANDROID_SETS " AE"},
    {"planar-classic", "header", CLASSIC "A201='SL4250", CLASSIC_SETS},
    {"planar-vm", "header", ANDROID "A100='VM55LX-U2 23=00000101", ANDROID_SETS " 22 24 AE"},
};

/* The dialect of a display that answers as `display` does, but for `changes`. */
static const sicp_dialect *detect(const char *framing, const char *display, const char *changes, sicp_answers *seen)
{
    char *text = sicp_format("%s %s", display, changes);
    sicp_answers answers = answers_of(sicp_trim(text));
    free(text);
    return step_through(built_ins(), sicp_framing_find(framing), &answers, seen).dialect;
}

#define assert_taken_for(framing, display, dialect)                                                                    \
    assert_string_equal(detect(framing, display, "", &(sicp_answers){0})->name, dialect)

static void assert_no_set(const char *sets, const sicp_frame *get, const char *sender)
{
    if (strstr(sets, hex_of(&get->opcode, 1)))
        fail_msg("%s sends %02X as a get to a display whose sets are %s", sender, get->opcode, sets);
}

static void assert_asked_no_set(const char *sets, const sicp_answers *seen)
{
    for (int probe = 0; probe < SICP_PROBE_COUNT; probe++) {
        if ((seen->answered | seen->refused) >> probe & 1)
            assert_no_set(sets, &sicp_probes[probe], "detection");
    }
}

TEST(test_every_built_in_dialect_is_recognised_with_at_most_ten_probes)
{
    for (size_t d = 0; d < sicp_catalog_count(built_ins()); d++) {
        const sicp_dialect *dialect = sicp_catalog_at(built_ins(), d);
        bool described = dialect == sicp_catalog_generic(built_ins());
        for (const family *one = families; one < families + SICP_COUNT(families); one++) {
            if (strcmp(one->dialect, dialect->name) != 0)
                continue;
            sicp_answers seen;
            assert_string_equal(detect(one->framing, one->answers, "", &seen)->name, dialect->name);
            assert_in_range(__builtin_popcount(seen.answered | seen.refused), 1, 10);
            described = true;
        }
        if (!described)
            fail_msg("add a display of %s to the table of families", dialect->name);
    }
}

TEST(test_no_display_is_sent_a_get_that_is_a_set_in_its_family_even_when_it_is_mistaken_for_another)
{
    static const char *const mishaps[] = {
        "",      "AD=",   "45=",   "33=",   "35=",
        "1D=",   "2F=",   "23=",   "A4=",   "B7=",
        "A100=", "A101=", "A200=", "A201=", "A100='ZZ9 A201='ZZ9",
    };
    for (const family *one = families; one < families + SICP_COUNT(families); one++) {
        for (size_t pair = 0; pair < SICP_COUNT(mishaps) * SICP_COUNT(mishaps); pair++) {
            char *both = sicp_format("%s %s", mishaps[pair / SICP_COUNT(mishaps)], mishaps[pair % SICP_COUNT(mishaps)]);
            sicp_answers seen;
            const sicp_dialect *taken_for = detect(one->framing, one->answers, sicp_trim(both), &seen);
            assert_asked_no_set(one->sets, &seen);
            for (int c = 0; c < taken_for->command_count; c++) {
                if (taken_for->commands[c].has_get)
                    assert_no_set(one->sets, &taken_for->commands[c].get, taken_for->name);
            }
            free(both);
        }
    }
}

/* It has no get-power, so detection should never start. AD is its volume, 1D its contrast and A4 its power. */
TEST(test_a_planar_ra_fails_every_rule_before_a_probe_that_is_one_of_its_sets)
{
    for (int volume = 0; volume <= 60; volume++) {
        char *answer = sicp_format("AD=%02X", volume);
        sicp_answers seen;
        assert_string_equal(detect("header", "1D=32 A4=02", answer, &seen)->name, "generic");
        assert_asked_no_set(PLANAR_RA_SETS, &seen);
        free(answer);
    }
}

TEST(test_the_older_philips_editions_are_told_apart_without_a_version_label)
{
    assert_taken_for("sized-no-group", SICP_1_6, "philips-1-6");
    assert_taken_for("sized-no-group", SICP_1_6 "AD=FD04 33=", "philips-1-6");
    assert_taken_for("sized", SICP_1_87, "philips-1-87");
    assert_taken_for("sized", SICP_1_87 "AD=FD11 33=", "philips-1-87");
    /* 01 and 02 are DVI and HDMI in the one, and Video and S-Video in the other. */
    assert_taken_for("sized-no-group", SICP_1_87 "AD=FD01 A4=", "philips-1-87");
    assert_taken_for("sized-no-group", SICP_1_87 "AD=FD02 33=3737373737", "philips-1-87");
    assert_taken_for("sized-no-group", SICP_1_6 "33=", "generic");
}

TEST(test_a_display_of_sicp_1_6_with_the_source_codes_of_signage_gets_those)
{
    assert_taken_for("sized-no-group", SICP_1_6 "A200='V1.6 AD=FD0B", "philips-1-87");
}

TEST(test_planar_vm_and_pd_q_are_told_apart_without_a_model_label)
{
    assert_taken_for("header", ANDROID "A100='ZZ9 23=00000101", "planar-vm");
    assert_taken_for("header", ANDROID "A100='ZZ9 23=00000101 2F=2700", "pd-q");
    assert_taken_for("header", ANDROID "A100='ZZ9 23=00000101 A101= A102=", "pd-q");
}

TEST(test_another_iiyama_series_needs_its_label_and_the_shapes_of_the_lh_series)
{
    assert_taken_for("header", ANDROID "A200='V1.99 A100='LE5541UHS-B1", "iiyama");
    assert_taken_for("header", ANDROID "A200='V1.99 A201='ProLite TF5539UHSC", "iiyama");
    assert_taken_for("header", ANDROID "A200='V1.99 A100='LE8664UHS-B1AG", "iiyama-le");
    assert_taken_for("header", ANDROID "A200='V1.99 A100='LE5541UHS-B1 45=14", "generic");
}

TEST(test_a_bdm4065uc_is_known_by_its_label_where_its_answers_leave_doubt)
{
    assert_taken_for("header", "A201='BDM4065UC", "philips-monitor");
    assert_taken_for("header", "A201='BDM4065UC AD=FD01 45=14 33=5037320A32", "philips-monitor");
}

TEST(test_philips_classic_is_recognised_on_card_dvi_d)
{
    assert_taken_for("header", CLASSIC "AD=FD0C 35=04 2F=1C", "philips-classic");
}

TEST(test_a_pd_q_schedule_for_the_built_in_player_needs_a_tag)
{
    static const char page[] = "01 06 1E 16 00 0A FF 00";
    assert_contains(set_bytes(built_in("pd-q"), "schedule_1={\"source\":\"USB\"}", page), "tag");
    assert_string_equal(set_bytes(built_in("pd-q"), "schedule_1={\"source\":\"USB\",\"tag\":2}", page),
                        "5A 11 06 1E 16 00 16 FF 02");
}

TEST(test_a_display_is_sent_as_many_optional_bytes_as_it_reports)
{
    assert_string_equal(set_bytes(built_in("philips-1-87"), "brightness=30", "37 37 37 37 37"), "32 1E 37 37 37 37");
    assert_string_equal(set_bytes(built_in("iiyama-le"), "volume=30", "14"), "44 1E");
    assert_string_equal(set_bytes(built_in("iiyama-le"), "volume=30", "14 0A"), "44 1E 0A");
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(test_every_built_in_dialect_is_recognised_with_at_most_ten_probes),
        cmocka_unit_test(
            test_no_display_is_sent_a_get_that_is_a_set_in_its_family_even_when_it_is_mistaken_for_another),
        cmocka_unit_test(test_a_planar_ra_fails_every_rule_before_a_probe_that_is_one_of_its_sets),
        cmocka_unit_test(test_the_older_philips_editions_are_told_apart_without_a_version_label),
        cmocka_unit_test(test_a_display_of_sicp_1_6_with_the_source_codes_of_signage_gets_those),
        cmocka_unit_test(test_planar_vm_and_pd_q_are_told_apart_without_a_model_label),
        cmocka_unit_test(test_another_iiyama_series_needs_its_label_and_the_shapes_of_the_lh_series),
        cmocka_unit_test(test_a_bdm4065uc_is_known_by_its_label_where_its_answers_leave_doubt),
        cmocka_unit_test(test_philips_classic_is_recognised_on_card_dvi_d),
        cmocka_unit_test(test_a_pd_q_schedule_for_the_built_in_player_needs_a_tag),
        cmocka_unit_test(test_a_display_is_sent_as_many_optional_bytes_as_it_reports),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
