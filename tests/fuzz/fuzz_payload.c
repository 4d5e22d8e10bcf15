/* What arrives from the broker. The input is a dialect, a field, and bytes that serve as that field's plain value, as a
 * JSON command and as a remembered record. */
#include "exercise.h"

#include "gateway/json/command.h"
#include "gateway/json/value.h"
#include "gateway/mqtt/record.h"

static void check_is_json(const char *text)
{
    cJSON *json = cJSON_Parse(text);
    CHECK(json);
    cJSON_Delete(json);
}

static void try_command(const sicp_state *state, const char *property, const uint8_t *data, size_t size)
{
    command parsed;
    sicp_error error;
    bool taken = json_read_command(property, (const char *)data, size, &parsed, &error);
    CHECK(taken == (parsed.requests.count > 0) && parsed.requests.count <= COMMAND_PROPERTIES_MAX);
    CHECK(taken ? size <= COMMAND_BYTES_MAX : error.message[0] && sicp_is_printable(error.message));
    if (parsed.transaction)
        check_is_json(parsed.transaction);

    request_list_order_power(&parsed.requests, size % 2);
    for (request *pending = parsed.requests.first; pending; pending = pending->next) {
        sicp_change change;
        if (request_check(pending, state, NULL, &change))
            check_write(state, change);
        else
            CHECK(pending->answer && sicp_is_printable(pending->answer));
    }
    command_free(&parsed);
}

/* Whatever was read can be published, written to, and remembered again as the same. */
static void try_view(const char *record)
{
    static display_view view;
    static display_view again;
    if (!record_read_view(record, fuzz_built_ins(), &view))
        return;
    for (int i = 0; i < view.state.dialect->field_count; i++)
        exercise(&view.state, &view.state.dialect->fields[i], "OFF");
    char *written = record_write(&view, NULL, 0, NULL, NULL);
    CHECK(sicp_is_printable(written));
    CHECK(record_read_view(written, fuzz_built_ins(), &again) && again.state.dialect == view.state.dialect);
    free(written);
}

/* A record can get nothing cleared but a property's topic and the key's own discovery message. */
static void try_announced(const char *record)
{
    record_announced found = record_read_announced(record, "sicp2mqtt", "lobby");
    CHECK(!found.discovery_topic || (strstr(found.discovery_topic, "/device/") &&
                                     strstr(found.discovery_topic, "lobby") && !strpbrk(found.discovery_topic, "+#")));
    for (size_t i = 0; i < found.count; i++) {
        const char *level = found.entities[i].property;
        CHECK(*level && sicp_is_printable(level) && !strpbrk(level, "/+#") && strcmp(level, "set") != 0);
    }
    sicp_arena_free(&found.arena);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    if (size < 2)
        return 0;
    sicp_state state = {.dialect = fuzz_pick_dialect(data[0])};
    try_command(&state, state.dialect->fields[data[1] % state.dialect->field_count].property, data + 2, size - 2);
    try_command(&state, NULL, data + 2, size - 2);

    char *record = fuzz_text(data + 2, size - 2);
    try_view(record);
    try_announced(record);
    free(record);
    return 0;
}
