#include "gateway/control/display.h"

#include <stdlib.h>
#include <string.h>

void identify_doubt(display *d)
{
    d->detection.confirmed = d->config->dialect != NULL;
}

void identify_stop(display *d)
{
    free(d->detection.answers);
    d->detection.answers = NULL;
    d->detection.running = false;
}

void identify_start(display *d)
{
    identify_stop(d);
    d->detection.answers = sicp_alloc(1, sizeof *d->detection.answers);
    d->detection.refused_twice = 0;
    d->detection.running = true;
}

void identify_review(display *d)
{
    display_detection *detection = &d->detection;
    if (detection->running)
        return;
    if (!detection->provisional) {
        identify_stop(d);
    } else if (!detection->answers) {
        identify_start(d);
    } else {
        detection->answers->refused = 0;
        detection->running = true;
    }
}

static const sicp_field *serial_number_field(const display *d)
{
    return sicp_dialect_field(sicp_catalog_generic(d->catalog), "serial_number");
}

static const sicp_command *serial_number_command(const display *d)
{
    return &sicp_catalog_generic(d->catalog)->commands[serial_number_field(d)->command];
}

static sicp_verdict verdict_of(const display *d)
{
    return sicp_detect_step(d->catalog, d->contact.framing, d->detection.answers);
}

static int next_probe(const display *d)
{
    const display_detection *detection = &d->detection;
    sicp_verdict verdict = verdict_of(d);
    if (!verdict.dialect)
        return verdict.next_probe;
    /* A refusal decides as much as an answer does, so it must not be an accident of the wire. */
    sicp_probe_set unsure = verdict.deciding_refusals & ~detection->refused_twice;
    if (unsure)
        return __builtin_ctz(unsure);
    int serial_number = sicp_probe_find(&serial_number_command(d)->get);
    bool asked = (detection->answers->answered | detection->answers->refused) >> serial_number & 1;
    bool as_before = verdict.dialect == d->view.state.dialect && verdict.dialect != sicp_catalog_generic(d->catalog);
    return d->view.identified && !as_before && !asked ? serial_number : -1;
}

bool identify_next(display *d, exchange_request *ask)
{
    d->detection.probe = next_probe(d);
    if (d->detection.probe >= 0)
        *ask = contact_request(d, &sicp_probes[d->detection.probe], EXPECT_REPORT);
    return d->detection.probe >= 0;
}

bool identify_done(display *d, const exchange_reply *reply)
{
    display_detection *detection = &d->detection;
    if (!detection->running || reply->outcome == EXCHANGE_UNREACHABLE)
        return false;
    sicp_answers *answers = detection->answers;
    sicp_probe_set bit = 1U << detection->probe;
    if (reply->outcome == EXCHANGE_REPORT) {
        answers->answered |= bit;
        answers->reports[detection->probe] = reply->frame.data;
        /* It may have finished starting just now, so the refusals that decide must come after its last answer. */
        detection->refused_twice = 0;
        return false;
    }
    detection->refused_twice |= answers->refused & bit;
    answers->refused |= bit;
    return next_probe(d) < 0;
}

const sicp_data *identify_answer(const display *d, const sicp_command *command)
{
    const sicp_answers *answers = d->detection.answers;
    int probe = answers && command->has_get ? sicp_probe_find(&command->get) : -1;
    bool answered = probe >= 0 && answers->answered >> probe & 1;
    return answered && answers->reports[probe].length >= command->report_min ? &answers->reports[probe] : NULL;
}

typedef enum {
    PANEL_SAME,
    PANEL_OTHER,
    PANEL_UNKNOWN,
} panel;

static panel which_panel(const display *d)
{
    if (d->detection.confirmed)
        return PANEL_SAME;
    sicp_value before = sicp_state_find(&d->view.state, "serial_number");
    const sicp_data *now = identify_answer(d, serial_number_command(d));
    if (!before.known || !now)
        return PANEL_UNKNOWN;
    return strcmp(before.text, sicp_block_get(now, serial_number_field(d)).text) == 0 ? PANEL_SAME : PANEL_OTHER;
}

static bool refuses_what_worked(const display *d, sicp_probe_set refusals)
{
    const sicp_state *state = &d->view.state;
    for (int i = 0; i < state->dialect->command_count; i++) {
        int probe = sicp_commands_have(state->worked, i) ? sicp_probe_find(&state->dialect->commands[i].get) : -1;
        if (probe >= 0 && refusals >> probe & 1)
            return true;
    }
    return false;
}

static const sicp_dialect *choose(const display *d, const sicp_verdict *verdict, int64_t now_ms)
{
    const sicp_dialect *before = d->view.state.dialect;
    bool stranger = verdict->dialect == sicp_catalog_generic(d->catalog);
    bool weakened = verdict->dialect != before && refuses_what_worked(d, verdict->deciding_refusals);
    panel which = which_panel(d);
    /* A panel that we knew is not forgotten for one odd moment, such as a source on which it refuses much. */
    if (which == PANEL_SAME && (stranger || weakened))
        return before;
    if (now_ms >= d->life.start_limit_ms || !verdict->deciding_refusals)
        return verdict->dialect;
    bool starting = d->life.seen_starting || !d->detection.answers->answered;
    return (stranger && starting) || (weakened && which != PANEL_OTHER) ? NULL : verdict->dialect;
}

const sicp_dialect *identify_conclude(display *d, int64_t now_ms)
{
    sicp_verdict verdict = verdict_of(d);
    const sicp_dialect *found = choose(d, &verdict, now_ms);
    d->detection.running = false;
    d->detection.confirmed |= found != NULL;
    d->detection.provisional = verdict.deciding_refusals || found == sicp_catalog_generic(d->catalog);
    return found;
}
