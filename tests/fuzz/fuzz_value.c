/* A value for a property, on top of a report. The input is: dialect, field, the report's length, the report, text. */
#include "exercise.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    if (size < 3)
        return 0;
    sicp_state state = {.dialect = fuzz_pick_dialect(data[0])};
    const sicp_field *field = &state.dialect->fields[data[1] % state.dialect->field_count];
    sicp_data report = {.length = (uint8_t)(data[2] % (SICP_DATA_MAX + 1))};
    if (size - 3 < report.length)
        return 0;
    memcpy(report.bytes, data + 3, report.length);
    if (report.length && report.length >= state.dialect->commands[field->command].report_min)
        sicp_state_store(&state, field->command, &report);

    char *text = fuzz_text(data + 3 + report.length, size - 3 - report.length);
    exercise(&state, field, text);
    free(text);
    return 0;
}
