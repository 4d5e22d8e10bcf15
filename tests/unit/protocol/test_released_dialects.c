/* A display that the released dialects recognise keeps its dialect and its properties. tests/released/dialects/ holds
 * those files as they were released. Loaded as a user's, they replace the built-in ones and outrank every newer one. */
#include "answers.h"
#include "support.h"

#include "protocol/values/codec.h"

#include <stdlib.h>

#define CODE_FORM "AD=0D000100 45=1414 33=50373214323201 35=01 1D=01 A4=02 15='X1 "
#define PAIR_FORM "AD=FD0A 45=14 33=5037320A32 1D=03 15='X1 A200='V1.02 "

/* Each after the one that it extends. */
static const struct {
    const char *dialect;
    const char *answers;
} displays[] = {
    {"pd-q", CODE_FORM "A100='PD-65Q A201='PD-xxQ 2F=2700 23=00000101"},
    {"hitachi-ds", CODE_FORM "A100='DS55MU01 A101='V1.104 A102='2018 A200='V1.99"},
    {"iiyama", CODE_FORM "A100='LH5552UHS-B1 A101='V1.104 A102='2018 A200='V1.99 A201='ProLite"},
    {"planar-4k", CODE_FORM "A100='SL5564K A101='V1.104 A102='2018 B7=006414"},
    {"planar-classic", PAIR_FORM "A201='SL4250"},
    {"philips-classic", PAIR_FORM "A201='BDL4620QL 35=04 2F=1C A4=02 23=00000101"},
    {"philips-monitor", "AD=FD02 45=32 33=6400323200 15='X1 A200='V1.6 A201='V1.03"},
    {"philips", CODE_FORM "A100='55BDL4550D A101='V1.207 A200='V2.03 A201='Dragon 2F=1C1F 23=00000101 B7=006414"},
};

static int load_released(void **catalog)
{
    *catalog = sicp_catalog_over(built_ins());
    for (size_t i = 0; i < SICP_COUNT(displays); i++) {
        char *path = sicp_format("released/dialects/%s.yaml", displays[i].dialect);
        char *yaml = read_test_file(path);
        sicp_error error;
        if (!sicp_catalog_add(*catalog, path, yaml, strlen(yaml), &error))
            fail_msg("%s", error.message);
        free(yaml);
        free(path);
    }
    return 0;
}

static int free_released(void **catalog)
{
    sicp_catalog_free(*catalog);
    return 0;
}

/* Returns how many of the display's moods the released dialect recognised: each of up to three probes refused. */
static int compare_refusals(const sicp_catalog *released, const sicp_dialect *dialect, const sicp_answers *display)
{
    int recognised = 0;
    for (sicp_probe_set refused = 0; refused < 1U << SICP_PROBE_COUNT; refused++) {
        if (refused & ~display->answered || __builtin_popcount(refused) > 3)
            continue;
        sicp_answers answers = *display;
        answers.answered &= ~refused;
        if (sicp_detect(released, dialect->framings[0], &answers) != dialect)
            continue;
        const char *now = sicp_detect(built_ins(), dialect->framings[0], &answers)->name;
        if (strcmp(now, dialect->name) != 0)
            fail_msg("%s is taken for %s when it refuses the probes %#x", dialect->name, now, refused);
        recognised++;
    }
    return recognised;
}

static void test_a_display_keeps_its_dialect_on_every_source_with_any_label_and_refusals(void **released)
{
    static const char *const labels[] = {"", " A100='ZZ9 A201='ZZ9"};
    int source_probe = sicp_probe_find(&(sicp_frame){.opcode = 0xAD});
    for (size_t i = 0; i < SICP_COUNT(displays); i++) {
        const sicp_dialect *dialect = sicp_catalog_find(*released, displays[i].dialect, NULL);
        const sicp_field *source = field_of(dialect, "source");
        int recognised = 0;
        for (size_t l = 0; l < SICP_COUNT(labels); l++) {
            char *text = sicp_format("%s%s", displays[i].answers, labels[l]);
            sicp_answers display = answers_of(text);
            free(text);
            for (int option = 0; option < (int)source->option_count; option++) {
                sicp_block_put(&display.reports[source_probe], source, &(sicp_value){.number = option});
                recognised += compare_refusals(*released, dialect, &display);
            }
        }
        assert_true(recognised > (int)source->option_count);
    }
}

static void assert_kept(const char *dialect, const sicp_field *then, const sicp_field *now)
{
    bool kept = now && now->type == then->type && now->readable >= then->readable && now->writable >= then->writable;
    if (kept && then->type == SICP_TYPE_NUMBER)
        kept = now->low <= then->low && now->high >= then->high;
    for (size_t i = 0; kept && i < then->option_count; i++)
        kept = sicp_field_option(now, then->options[i].name) >= 0;
    if (!kept)
        fail_msg("%s has lost %s, or some of its values", dialect, then->property);
}

static void test_a_dialect_keeps_its_properties_and_their_values(void **released)
{
    for (size_t i = 0; i < SICP_COUNT(displays); i++) {
        const sicp_dialect *then = sicp_catalog_find(*released, displays[i].dialect, NULL);
        assert_false(then->built_in);
        for (const sicp_field *field = then->fields; field < then->fields + then->field_count; field++) {
            bool was_the_model = strcmp(then->name, "philips-monitor") == 0 && strcmp(field->property, "firmware") == 0;
            assert_kept(then->name, field,
                        sicp_dialect_field(built_in(then->name), was_the_model ? "model" : field->property));
        }
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(test_a_display_keeps_its_dialect_on_every_source_with_any_label_and_refusals),
        cmocka_unit_test(test_a_dialect_keeps_its_properties_and_their_values),
    };
    return cmocka_run_group_tests(tests, load_released, free_released);
}
