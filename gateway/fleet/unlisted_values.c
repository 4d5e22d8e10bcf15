#include "gateway/fleet/unlisted_values.h"

#include "gateway/fleet/snapshot.h"

#include <string.h>

static bool is_news(unlisted_log *logged, const device *display, const sicp_field *field)
{
    bool *told = &logged->told[field - display->view.state.dialect->fields];
    bool news = !*told;
    *told = true;
    return news;
}

/* An empty label and a wall without a size are unknown without being unlisted. */
static bool may_be_unlisted(const sicp_field *field)
{
    return field->form == SICP_FORM_PLAIN && field->type != SICP_TYPE_TEXT && field->type != SICP_TYPE_ACTION;
}

static void tell_value(const device *display, const sicp_field *field, const sicp_data *block)
{
    sicp_value value = sicp_block_get(block, field);
    if (value.known) {
        log_info("%s: is on %s, which its \"sources:\" leaves out, so the source is unknown", display->key,
                 field->options[value.number].name);
        return;
    }
    sicp_text bytes = {0};
    sicp_text_add_hex(&bytes, block->bytes + field->report_at, field->report_size);
    log_warning(
        "%s: reports %s as %s (hex), which %s does not list, so it is unknown; docs/dialects.md says how to add it",
        display->key, field->property, sicp_text_get(&bytes), display->view.state.dialect->name);
    sicp_text_free(&bytes);
}

static void check_values(unlisted_log *logged, const device *display, const snapshot *now)
{
    for (size_t i = 0; i < now->exposure.count; i++) {
        const sicp_field *field = now->exposure.items[i].field;
        const sicp_data *block = sicp_state_block(&display->view.state, field->command);
        if (!now->values[i] && block && may_be_unlisted(field) && sicp_block_has(block, field) &&
            is_news(logged, display, field))
            tell_value(display, field, block);
    }
}

/* With `dialect: auto` the configuration could only be checked against all dialects. */
static void check_sources(unlisted_log *logged, const device *display)
{
    const sicp_dialect *dialect = display->view.state.dialect;
    if (!display->view.identified || dialect == logged->dialect)
        return;
    logged->dialect = dialect;
    memset(logged->told, 0, sizeof logged->told);

    const sicp_sources *sources = &display->config->sources;
    const sicp_field *field = sicp_dialect_field(dialect, "source");
    for (size_t i = 0; i < sources->count; i++) {
        if (!field || sicp_field_option(field, sources->items[i].source) < 0)
            log_warning("%s: its \"sources:\" names %s, which %s does not have", display->key, sources->items[i].source,
                        dialect->name);
    }
}

void unlisted_values_log(unlisted_log *logged, const device *display)
{
    snapshot now = snapshot_new(display);
    check_sources(logged, display);
    check_values(logged, display, &now);
    snapshot_free(&now);
}
