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

static void tell_unlisted(const device *display, const sicp_field *field)
{
    sicp_told told = sicp_state_told(&display->view.state, false);
    const sicp_field *laid_out = sicp_told_field(&told, field);
    const sicp_data *block = sicp_state_block(&display->view.state, field->command);
    size_t reported = (size_t)(block->length - laid_out->report_at);
    sicp_text bytes = {0};
    sicp_text_add_hex(&bytes, block->bytes + laid_out->report_at,
                      reported < laid_out->report_size ? reported : laid_out->report_size);
    log_warning(
        "%s: reports %s as %s (hex), which %s does not list, so it is unknown; docs/dialects.md says how to add it",
        display->key, field->property, sicp_text_get(&bytes), display->view.state.dialect->name);
    sicp_text_free(&bytes);
}

static void check_values(unlisted_log *logged, const device *display, const snapshot *now)
{
    for (size_t i = 0; i < now->exposure.count; i++) {
        const sicp_field *field = now->exposure.items[i].field;
        if (now->values[i])
            continue;
        sicp_value value = sicp_state_get(&display->view.state, field);
        if (value.known && is_news(logged, display, field))
            log_info("%s: is on %s, which its \"sources:\" leaves out, so the source is unknown", display->key,
                     field->options[value.number].name);
        else if (sicp_state_is_unlisted(&display->view.state, field) && is_news(logged, display, field))
            tell_unlisted(display, field);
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
