/* A user's dialect file. One that loads must also be safe to use. */
#include "exercise.h"

#include "protocol/dialect/detect.h"
#include "protocol/values/exposed.h"

static void use_fields(const sicp_state *state)
{
    const sicp_dialect *dialect = state->dialect;
    for (const sicp_field *field = dialect->fields; field < dialect->fields + dialect->field_count; field++) {
        char highest[16];
        snprintf(highest, sizeof highest, "%d", field->high);
        exercise(state, field,
                 field->type == SICP_TYPE_SCHEDULE ? "{enabled: true}"
                 : field->type == SICP_TYPE_NUMBER ? highest
                 : field->option_count             ? field->options[field->option_count - 1].name
                                                   : "");
    }
    sicp_exposure exposure = sicp_exposure_new(state, NULL);
    CHECK(sicp_exposure_find(&exposure, dialect->power->property));
    sicp_exposure_free(&exposure);
}

static void use(const sicp_dialect *dialect)
{
    sicp_state state = {.dialect = dialect};
    use_fields(&state);
    for (int i = 0; i < dialect->command_count; i++) {
        sicp_data report = {.length = SICP_DATA_MAX};
        memset(report.bytes, 1, sizeof report.bytes);
        sicp_state_store(&state, i, &report);
    }
    use_fields(&state);
}

/* The answers vary with the file's size. */
static void use_rules(const sicp_catalog *catalog, size_t size)
{
    sicp_answers answers = {.answered = (sicp_probe_set)size * 2654435761U};
    for (size_t i = 0; i < SICP_PROBE_COUNT; i++)
        answers.reports[i] = (sicp_data){(uint8_t)((size + i) % 8), {0xFD, 0x02}};
    for (size_t i = 0; i < SICP_FRAMING_COUNT; i++)
        CHECK(sicp_dialect_speaks(sicp_detect(catalog, &sicp_framings[i], &answers), &sicp_framings[i]));
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    sicp_catalog *catalog = sicp_catalog_over(fuzz_built_ins());
    sicp_error error;
    const sicp_dialect *dialect = sicp_catalog_add(catalog, "fuzz.yaml", (const char *)data, size, &error);
    if (dialect) {
        use(dialect);
        use_rules(catalog, size);
    } else {
        CHECK(strncmp(error.message, "fuzz.yaml:", 10) == 0 && sicp_is_printable(error.message));
    }
    sicp_catalog_free(catalog);
    return 0;
}
