#include "gateway/report/report_text.h"

#include "gateway/report/redact.h"
#include "gateway/report/unexplained.h"
#include "protocol/values/explain.h"
#include "simulator/recording.h"

#include <stdlib.h>

static void add_detection(sicp_text *text, const inquiry *all)
{
    sicp_verdict verdict = questions_verdict(all);
    if (!verdict.dialect) {
        sicp_text_add(text, "detection did not run");
    } else if (verdict.rule < 0) {
        sicp_text_add(text, "the answers fit no dialect's rules, or those of two alike");
    } else {
        char *rule = sicp_rule_describe(verdict.dialect, verdict.rule);
        sicp_text_add(text, "the answers fit this rule of %s: %s", verdict.dialect->name, rule);
        free(rule);
    }
}

static void add_head(sicp_text *text, const inquiry *all, const sicp_dialect *dialect, const char *link,
                     bool keep_private)
{
    sicp_text_add(text, SIM_RECORDING_TITLE " %d\n", SIM_RECORDING_FORMAT);
    sicp_text_add(text, "version: sicp2mqtt " SICP2MQTT_VERSION "\n");
    sicp_text_add(text, "link: %s\n", link);
    sicp_text_add(text, "framing: %s\n", all->framing->name);
    sicp_text_add(text, "dialect: %s%s\n", dialect->name, dialect->built_in ? "" : ", from a file of the user's");
    sicp_text_add(text, "why: %s", all->named ? "the user named it; " : "");
    add_detection(text, all);
    sicp_text_add(text, "\nnote: serial numbers, MACs and addresses are %s\n", keep_private ? "kept" : "replaced");
    if (questions_warning(all))
        sicp_text_add(text, "note: %s\n", questions_warning(all));
}

/* By the state, since the meaning of a report may depend on the version that the display has told. */
static void add_values(sicp_text *words, const sicp_state *state, const transcript_entry *entry)
{
    const sicp_dialect *dialect = state->dialect;
    for (const sicp_field *field = dialect->fields; field < dialect->fields + dialect->field_count; field++) {
        if (sicp_field_is_derived(field) || !field->readable || !sicp_state_offers(state, field))
            continue;
        const sicp_data *block = sicp_state_block(state, field->command);
        if (!block || !is_same_get(&dialect->commands[field->command].get, &entry->request) ||
            !sicp_data_equal(block, transcript_entry_report(entry)))
            continue;
        char value_text[SICP_VALUE_TEXT_MAX];
        sicp_value value = sicp_state_get(state, field);
        sicp_value_format(field, NULL, &value, value_text);
        sicp_text_add(words, " %s=%s", field->property, value_text);
    }
}

static void add_reply(sicp_text *text, const sicp_state *state, const transcript_entry *entry, const heard_frame *heard)
{
    sicp_text words = {0};
    if (sicp_frame_is_status(&heard->frame))
        sicp_text_add(&words, " %s", sicp_status_text(sicp_frame_status(entry->framing, &heard->frame)));
    else if (heard->frame.opcode == entry->request.opcode)
        add_values(&words, state, entry);
    sicp_text_add(text, "reply:   ");
    sicp_text_add_hex(text, heard->wire, heard->length);
    sicp_text_add(text, "  after %d ms%s%s\n", heard->delay_ms, words.length ? "  #" : "", sicp_text_get(&words));
    sicp_text_free(&words);
}

static void add_exchange(sicp_text *text, const sicp_state *state, const transcript_entry *entry)
{
    uint8_t wire[SICP_FRAME_MAX];
    sicp_text meaning = {0};
    sicp_text_add(text, "request: ");
    sicp_text_add_hex(text, wire, entry->framing->encode(&entry->request, SICP_FROM_HOST, wire));
    if (sicp_explain(&meaning, state->dialect, entry->framing, SICP_FROM_HOST, &entry->request, NULL))
        sicp_text_add(text, "  # %s", sicp_text_get(&meaning));
    sicp_text_add(text, "\n%s", entry->heard_count ? "" : "reply:   none\n");
    for (size_t i = 0; i < entry->heard_count; i++)
        add_reply(text, state, entry, &entry->heard[i]);
    sicp_text_free(&meaning);
}

char *report_text(const inquiry *all, const char *link, bool keep_private)
{
    const sicp_dialect *dialect = questions_dialect(all);
    transcript shown = transcript_copy(all->record);
    if (!keep_private)
        redact(&shown, all->catalog, dialect);
    sicp_state state;
    transcript_state(&shown, dialect, &state);

    sicp_text text = {0};
    add_head(&text, all, dialect, link, keep_private);
    sicp_text_add(&text, "\n");
    for (size_t i = 0; i < shown.count; i++)
        add_exchange(&text, &state, &shown.entries[i]);
    sicp_text_add(&text, "\n");
    unexplained_add(&text, &shown, all->framing, &state);
    sicp_text_add(&text, "end: %zu request%s\n", shown.count, shown.count == 1 ? "" : "s");
    transcript_free(&shown);
    return sicp_text_take(&text);
}
