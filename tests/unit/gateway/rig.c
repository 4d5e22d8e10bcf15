#include "rig.h"

#include "protocol/values/exposed.h"

#include "gateway/base/clock.h"

#include <stdlib.h>
#include <string.h>

rig *rig_new(const char *yaml, const char *dialect)
{
    rig *r = sicp_alloc(1, sizeof *r);
    log_set_level(LOG_LEVEL_NONE);
    r->settings = config_accepted((config_given){.yaml = yaml});
    const link_config *link = &r->settings->links[0];
    r->displays = chain_new(r->settings->catalog, link, r->settings->poll_interval_ms, 0, link->display_count);
    r->panels = sicp_alloc(link->display_count, sizeof *r->panels);
    for (size_t i = 0; i < link->display_count; i++)
        sim_display_init(&r->panels[i], sicp_catalog_find(r->settings->catalog, dialect, NULL), NULL,
                         link->displays[i]->id);
    r->sent = sicp_alloc(RIG_LOG_MAX, sizeof *r->sent);
    r->now_ms = 1000000;
    return r;
}

void rig_free(rig *r)
{
    chain_abandon(r->displays, "the test is over");
    request_list left = chain_take_results(r->displays);
    size_t unexpected = r->results.count + left.count;
    for (request_list_move(&left, &r->results); left.first;)
        request_free(request_list_take(&left, NULL));
    chain_free(r->displays);
    config_free(r->settings);
    sicp_text_free(&r->power_history);
    sicp_text_free(&r->availability_history);
    free(r->panels);
    free(r->sent);
    free(r);
    assert_int_equal(unexpected, 0);
}

static bool deliver(rig *r, const exchange_request *ask, sicp_frame *answer)
{
    bool answered = false;
    for (size_t i = 0; i < r->settings->display_count; i++) {
        if (!r->dead[i] && r->panels[i].framing == ask->framing && !answered)
            answered = sim_display_answer(&r->panels[i], &ask->frame, r->now_ms, answer);
    }
    if (answered && r->lost_replies > 0) {
        r->lost_replies--;
        return false;
    }
    return answered;
}

static void perform_exchange(rig *r, const exchange_request *ask)
{
    exchange_reply reply = {.outcome = EXCHANGE_UNREACHABLE, .error = {"the link is down"}};
    bool closed = r->settings->links[0].address.kind == LINK_TCP && sim_display_closes_port(r->panels, r->now_ms);
    if (!r->link_down && !closed) {
        assert_true(r->sent_count < RIG_LOG_MAX);
        r->sent[r->sent_count++] = (rig_entry){r->now_ms, ask->frame};
        reply.outcome = EXCHANGE_SILENCE;
        if (deliver(r, ask, &reply.frame))
            reply.outcome = sicp_frame_is_status(&reply.frame) ? EXCHANGE_STATUS : EXCHANGE_REPORT;
        reply.status = sicp_frame_status(ask->framing, &reply.frame);
    }
    bool waited = reply.outcome == EXCHANGE_SILENCE && ask->expect != EXPECT_NOTHING;
    r->now_ms += waited ? ask->timeout_ms : RIG_EXCHANGE_MS;
    chain_done(r->displays, &reply, r->now_ms);
}

static void note(sicp_text *history, const char *word)
{
    const char *last = strrchr(sicp_text_get(history), ' ');
    if (strcmp(last ? last + 1 : sicp_text_get(history), word) != 0)
        sicp_text_join(history, " ", word);
}

static void format_value(const rig *r, size_t display, const char *property, char text[SICP_VALUE_TEXT_MAX])
{
    const sicp_state *state = &chain_view(r->displays, display)->state;
    const sicp_field *field = sicp_dialect_field(state->dialect, property);
    assert_non_null(field);
    sicp_value value = sicp_state_get(state, field);
    sicp_value_format(field, NULL, &value, text);
}

static void note_offers(rig *r, const sicp_state *state)
{
    bool offered[SICP_FIELDS_MAX] = {0};
    sicp_exposure exposure = sicp_exposure_new(state, NULL);
    for (size_t i = 0; i < exposure.count; i++)
        offered[exposure.items[i].field - state->dialect->fields] = true;
    sicp_exposure_free(&exposure);
    for (size_t i = 0; i < SICP_FIELDS_MAX; i++)
        r->withdrawn |= r->offered[i] && !offered[i];
    memcpy(r->offered, offered, sizeof offered);
}

static void collect(rig *r)
{
    const display_view *view = chain_view(r->displays, 0);
    if (chain_take_change(r->displays, 0) && view->settled) {
        char power[SICP_VALUE_TEXT_MAX];
        format_value(r, 0, "power", power);
        note(&r->power_history, power);
        note(&r->availability_history, view->online ? "online" : "offline");
        if (view->identified)
            note_offers(r, &view->state);
    }
    request_list results = chain_take_results(r->displays);
    if (results.count)
        r->last_result_ms = r->now_ms;
    request_list_move(&r->results, &results);
}

static void advance(rig *r, int64_t end_ms)
{
    chain_step step = chain_next(r->displays, r->now_ms);
    size_t results = r->results.count;
    collect(r);
    if (step.kind == STEP_WAIT) {
        assert_true(step.until_ms > r->now_ms);
        r->waits++;
        if (r->results.count == results)
            r->now_ms = earlier(step.until_ms, end_ms);
    } else if (step.kind == STEP_WAKE) {
        r->wakes++;
        sim_display_wake(&r->panels[0], r->now_ms);
    } else {
        perform_exchange(r, &step.exchange);
        collect(r);
    }
}

void rig_run(rig *r, int64_t duration_ms)
{
    for (int64_t end_ms = r->now_ms + duration_ms; r->now_ms < end_ms;)
        advance(r, end_ms);
}

void rig_send(rig *r, size_t display, const char *message)
{
    request_list requests = {0};
    char *copy = sicp_copy(message);
    char *rest = copy;
    for (char *pair = NULL; (pair = strsep(&rest, ";"));) {
        const char *property = strsep(&pair, "=");
        request *pending = request_new(property, pair ? pair : "");
        pending->absolute = pair && strcmp(pair, "toggle") != 0 && strcmp(property, "remote_key") != 0;
        request_list_add(&requests, pending);
    }
    free(copy);
    request_list_order_power(&requests, false);
    r->messages++;
    for (request *pending = NULL; (pending = request_list_take(&requests, NULL));) {
        pending->display = display;
        pending->message = r->messages;
        pending->not_before_ms = r->now_ms;
        chain_submit(r->displays, pending);
    }
}

/* Returns the next result in the form that tests write, for free(). */
static char *next_result(rig *r)
{
    collect(r);
    for (int64_t end_ms = r->now_ms + 900000; !r->results.first && r->now_ms < end_ms;)
        advance(r, end_ms);
    request *pending = request_list_take(&r->results, NULL);
    assert_non_null(pending);
    bool has_value = pending->result == RESULT_OK && pending->answer;
    char *text = sicp_format("%s %s%s%s", pending->property, result_name(pending->result), has_value ? " " : "",
                             has_value ? pending->answer : "");
    assert_true(pending->result <= RESULT_SUPERSEDED || (pending->answer && *pending->answer));
    request_free(pending);
    return text;
}

void rig_expect(rig *r, const char *result)
{
    char *text = next_result(r);
    if (strcmp(text, result) != 0)
        fail_msg("\"%s\", not \"%s\". %s", text, result, r->story);
    free(text);
}

void rig_expect_all(rig *r, const char *results)
{
    char *due = sicp_format(";%s;", results);
    for (const char *left = results; left; left = strchr(left + 1, ';')) {
        char *text = next_result(r);
        char *entry = sicp_format(";%s;", text);
        char *found = strstr(due, entry);
        if (found)
            found[1] = '-';
        else
            fail_msg("\"%s\" is not among \"%s\". %s", text, results, r->story);
        free(entry);
        free(text);
    }
    free(due);
}

void rig_touch(rig *r, size_t display, const char *property, const char *text)
{
    sicp_error error;
    assert_true(sim_display_set(&r->panels[display], property, text, &error));
}

void rig_treat(rig *r, size_t display, uint8_t opcode, sim_treatment treatment)
{
    assert_true(
        sim_display_add_quirk(&r->panels[display], &(sim_quirk){.request.opcode = opcode, .treatment = treatment}));
}

void rig_assert_value(const rig *r, size_t display, const char *property, const char *text)
{
    char found[SICP_VALUE_TEXT_MAX];
    format_value(r, display, property, found);
    assert_string_equal(found, text);
}

bool rig_offers(const rig *r, size_t display, const char *property)
{
    const sicp_state *state = &chain_view(r->displays, display)->state;
    return sicp_state_offers(state, sicp_dialect_field(state->dialect, property));
}

void rig_forget_sent(rig *r)
{
    r->sent_count = 0;
    r->waits = 0;
}

size_t rig_count_sent(const rig *r, uint8_t id, uint8_t opcode)
{
    size_t count = 0;
    for (size_t i = 0; i < r->sent_count; i++)
        count += r->sent[i].frame.id == id && r->sent[i].frame.opcode == opcode;
    return count;
}

void rig_assert_sent(const rig *r, const char *frames)
{
    sicp_text text = {0};
    for (size_t i = 0; i < r->sent_count; i++) {
        const sicp_frame *frame = &r->sent[i].frame;
        sicp_text_add(&text, "%s%02X%s", i ? " | " : "", frame->opcode, frame->data.length ? " " : "");
        sicp_text_add_hex(&text, frame->data.bytes, frame->data.length);
    }
    assert_string_equal(sicp_text_get(&text), frames);
    sicp_text_free(&text);
}
