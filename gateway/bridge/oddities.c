/* Says once, for each display and property, why something that the display tells is not shown. */
#include "gateway/bridge/sheet.h"

#include <string.h>

static bool is_news(device *display, const sicp_field *field)
{
    bool *told = &display->oddity_told[field - display->view.state.dialect->fields];
    bool news = !*told;
    *told = true;
    return news;
}

/* An empty label and a wall without a size are unknown without being odd. */
static bool may_be_odd(const sicp_field *field)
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

void oddities_of_values(device *display, const sheet *now)
{
    for (size_t i = 0; i < now->exposure.count; i++) {
        const sicp_field *field = now->exposure.items[i].field;
        const sicp_data *block = sicp_state_block(&display->view.state, field->command);
        if (!now->values[i] && block && may_be_odd(field) && sicp_block_has(block, field) && is_news(display, field))
            tell_value(display, field, block);
    }
}

/* With `dialect: auto` the configuration could only be checked against all dialects. */
void oddities_of_dialect(device *display)
{
    const sicp_dialect *dialect = display->view.state.dialect;
    if (!display->view.identified || dialect == display->oddities_dialect)
        return;
    display->oddities_dialect = dialect;
    memset(display->oddity_told, 0, sizeof display->oddity_told);

    const sicp_sources *sources = &device_config(display)->sources;
    const sicp_field *field = sicp_dialect_field(dialect, "source");
    for (size_t i = 0; i < sources->count; i++) {
        if (!field || sicp_field_option(field, sources->items[i].source) < 0)
            log_warning("%s: its \"sources:\" names %s, which %s does not have", display->key, sources->items[i].source,
                        dialect->name);
    }
}
