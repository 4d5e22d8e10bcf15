#include "gateway/fleet/unlisted_values.h"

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

static void check_field(unlisted_log *logged, const device *display, const sicp_field *field)
{
    const sicp_state *state = &display->view.state;
    char text[SICP_VALUE_TEXT_MAX];
    sicp_value value = sicp_state_get(state, field);
    if (sicp_value_format(field, &display->config->sources, &value, text) || !sicp_state_offers(state, field))
        return;
    if (value.known && is_news(logged, display, field))
        log_info("%s: is on %s, which its \"sources:\" leaves out, so the source is unknown", display->key,
                 field->options[value.number].name);
    else if (sicp_state_is_unlisted(state, field) && is_news(logged, display, field))
        tell_unlisted(display, field);
}

static uint32_t hash_of(const sicp_data *block)
{
    uint32_t hash = block->length + 1U;
    for (size_t i = 0; i < block->length; i++)
        hash = hash * 16777619U ^ block->bytes[i];
    return hash;
}

/* A view mostly differs from the last in one report, so only that is looked at. */
static void check_values(unlisted_log *logged, const device *display)
{
    const sicp_dialect *dialect = display->view.state.dialect;
    for (int i = 0; i < dialect->command_count; i++) {
        const sicp_data *block = sicp_state_block(&display->view.state, i);
        if (!block || logged->checked[i] == hash_of(block))
            continue;
        logged->checked[i] = hash_of(block);
        for (int f = 0; f < dialect->commands[i].field_count; f++)
            check_field(logged, display, &dialect->fields[dialect->commands[i].first_field + f]);
    }
}

/* With `dialect: auto` the configuration could only be checked against all dialects. */
static void check_sources(unlisted_log *logged, const device *display)
{
    const sicp_dialect *dialect = display->view.state.dialect;
    if (!display->view.identified || dialect == logged->dialect)
        return;
    *logged = (unlisted_log){.dialect = dialect};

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
    check_sources(logged, display);
    /* Before that, the labels that tell its edition may still be unread. */
    if (display->view.identified && display->view.settled)
        check_values(logged, display);
}
