/* Asks a display that is on the harmless gets, one at a time, and takes the dialect that its answers fit. */
#include "gateway/control/display.h"

#include <stdlib.h>
#include <string.h>

static int serial_number_probe(const display *d)
{
    const sicp_dialect *generic = sicp_catalog_generic(d->catalog);
    return sicp_probe_find(&generic->commands[sicp_dialect_field(generic, "serial_number")->command].get);
}

void identify_start(display *d)
{
    identify_cancel(d);
    d->detection = sicp_alloc(1, sizeof *d->detection);
    d->detection->left = sicp_detect_probes(d->catalog, d->framing) | 1U << serial_number_probe(d);
}

void identify_cancel(display *d)
{
    free(d->detection);
    d->detection = NULL;
    d->detect_when_warm = false;
}

static bool is_same_panel(const display *d)
{
    const sicp_answers *answers = &d->detection->answers;
    const sicp_field *field = sicp_dialect_field(sicp_catalog_generic(d->catalog), "serial_number");
    int probe = serial_number_probe(d);
    sicp_value before = sicp_state_find(&d->view.state, "serial_number");
    return before.known && answers->answered >> probe & 1 &&
           strcmp(before.text, sicp_block_get(&answers->reports[probe], field).text) == 0;
}

static void adopt(display *d, const sicp_dialect *dialect, int64_t now_ms)
{
    sicp_state *state = &d->view.state;
    if (dialect == sicp_catalog_generic(d->catalog))
        log_warning(
            "%s: fits no known dialect, so only its power can be set. Name one with \"dialect:\" if you know it, "
            "or add your own: see docs/dialects.md",
            d->config->key);
    else
        log_info("%s: recognised as %s", d->config->key, dialect->name);

    sicp_data power = state->blocks[state->dialect->power->command];
    *state = (sicp_state){.dialect = dialect, .responding = true};
    sicp_state_store(state, dialect->power->command, &power);
    memset(d->read_ms, 0, sizeof d->read_ms);
    d->view.identified = d->changed = true;
    d->view.settled = false;
    d->wanted = (sicp_command_set){0};
    polls_survey(d, now_ms);
}

static void decide(display *d, int64_t now_ms)
{
    const sicp_dialect *found = sicp_detect(d->catalog, d->framing, &d->detection->answers);
    bool stranger = found == sicp_catalog_generic(d->catalog);
    /* A panel that we knew is not forgotten for one odd moment, such as a source on which it refuses much. */
    if (stranger && is_same_panel(d))
        found = d->view.state.dialect;
    else if (stranger && d->warm_until_ms) {
        identify_start(d);
        d->pause_until_ms = now_ms + 2 * (int64_t)ASK_AGAIN_MS;
        return;
    }
    identify_cancel(d);
    d->verified = true;
    d->detect_when_warm = d->warm_until_ms != 0;
    if (found != d->view.state.dialect || !d->view.identified)
        adopt(d, found, now_ms);
}

bool identify_step(display *d, int64_t now_ms, exchange_request *ask)
{
    if (!d->detection->left) {
        decide(d, now_ms);
        return false;
    }
    *ask = presence_request(d, &sicp_probes[__builtin_ctz(d->detection->left)], EXPECT_REPORT);
    return true;
}

void identify_done(display *d, const exchange_reply *reply)
{
    display_detection *detection = d->detection;
    if (!detection || reply->outcome == EXCHANGE_UNREACHABLE)
        return;
    int probe = __builtin_ctz(detection->left);
    sicp_probe_set bit = 1U << probe;
    if (reply->outcome == EXCHANGE_REPORT) {
        detection->answers.answered |= bit;
        detection->answers.reports[probe] = reply->frame.data;
    } else if (!(detection->retried & bit)) {
        /* A refusal decides as much as an answer does, so it must not be an accident of the wire. */
        detection->retried |= bit;
        return;
    }
    detection->left &= ~bit;
    /* Refusals count only if the display is still on after them. */
    d->check_power |= !detection->left;
}
