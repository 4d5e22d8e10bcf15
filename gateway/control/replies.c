#include "gateway/control/replies.h"

#include "gateway/control/life.h"

enum {
    DETECT_AGAIN_MS = 1000
};

void replies_note(display *d, const exchange_reply *reply, int64_t now_ms)
{
    if (reply->outcome == EXCHANGE_REPORT || reply->outcome == EXCHANGE_STATUS) {
        if (contact_is_given_up(d))
            life_note(d, EVENT_ANSWERED_AGAIN, now_ms);
        contact_note_answer(d);
        return;
    }
    bool timed_out = contact_note_miss(d, reply, now_ms);
    if (d->contact.misses >= MISSES_TO_GIVE_UP)
        life_note(d, EVENT_MISSED, now_ms);
    if (timed_out)
        life_note(d, EVENT_TIMED_OUT, now_ms);
    contact_pause_after_miss(d, now_ms);
}

void replies_store(display *d, int command, const sicp_data *block, int64_t now_ms)
{
    polls_store(d, command, block, now_ms);
    if (command != power_command(d))
        return;
    sicp_value power = sicp_state_get(&d->view.state, d->view.state.dialect->power);
    contact_doubt_power(d, false);
    life_note(d, power.known && power.number ? EVENT_REPORTED_ON : EVENT_REPORTED_OFF, now_ms);
}

void replies_note_poll(display *d, int command, const exchange_reply *reply, int64_t now_ms)
{
    bool is_power = command == power_command(d);
    bool silence = reply->outcome == EXCHANGE_SILENCE;
    if (reply->outcome == EXCHANGE_REPORT)
        replies_store(d, command, &reply->frame.data, now_ms);
    if (reply->outcome != EXCHANGE_STATUS && (!silence || is_power))
        return;

    refusal_outcome outcome = polls_note_refusal(d, command, silence, now_ms);
    if (outcome == REFUSAL_DOUBTED) {
        contact_doubt_power(d, true);
    } else if (is_power) {
        contact_doubt_power(d, false);
        life_note(d, EVENT_REFUSED_POWER, now_ms);
    } else if (outcome == REFUSAL_OF_ALL) {
        life_note(d, EVENT_REFUSED_ALL, now_ms);
    }
}

void replies_note_ready_test(display *d, int command, const exchange_reply *reply, int64_t now_ms)
{
    if (reply->outcome == EXCHANGE_REPORT) {
        replies_store(d, command, &reply->frame.data, now_ms);
        life_note(d, EVENT_PROVED_READY, now_ms);
        return;
    }
    if (reply->outcome == EXCHANGE_STATUS)
        life_note(d, EVENT_REFUSED_ALL, now_ms);
    contact_doubt_power(d, true);
    polls_fail_ready_test(d, now_ms + ASK_AGAIN_MS);
}

void replies_note_probe(display *d, const exchange_reply *reply)
{
    if (identify_done(d, reply))
        contact_doubt_power(d, true);
}

static void announce(const display *d, const sicp_dialect *dialect)
{
    if (dialect == sicp_catalog_generic(d->catalog))
        log_warning(
            "%s: fits no known dialect, so only its power can be set. Please send us what \"sicp2mqtt report\" "
            "prints of it (docs/reports.md). Meanwhile name one with \"dialect:\" if you know it, or add your own "
            "(docs/dialects.md)",
            d->config->key);
    else
        log_info("%s: recognised as %s", d->config->key, dialect->name);
}

static void adopt(display *d, const sicp_dialect *dialect)
{
    sicp_state *state = &d->view.state;
    sicp_data power = state->blocks[power_command(d)];
    announce(d, dialect);
    *state = (sicp_state){.dialect = dialect, .responding = true, .stage = state->stage};
    sicp_state_store(state, power_command(d), &power);
    d->view.identified = d->changed = true;
    d->view.settled = false;
    polls_take_dialect(d);
}

static void store_answers(display *d, int64_t now_ms)
{
    const sicp_dialect *dialect = d->view.state.dialect;
    for (int i = 0; i < dialect->command_count; i++) {
        const sicp_data *answer = identify_answer(d, &dialect->commands[i]);
        if (answer && sicp_state_has_command(&d->view.state, i))
            polls_store(d, i, answer, now_ms);
    }
}

void replies_conclude_detection(display *d, int64_t now_ms)
{
    bool second_look = d->detection.confirmed;
    const sicp_dialect *found = identify_conclude(d, now_ms);
    if (!found) {
        life_note(d, EVENT_REFUSED_ALL, now_ms);
        polls_fail_ready_test(d, now_ms + DETECT_AGAIN_MS);
        return;
    }
    bool is_new = found != d->view.state.dialect || !d->view.identified;
    if (is_new)
        adopt(d, found);
    /* A second look asks only for what was refused, so its other answers are old. */
    if (is_new && !second_look)
        store_answers(d, now_ms);
    if (!second_look)
        life_note(d, EVENT_PROVED_READY, now_ms);
    else if (is_new)
        polls_want_all(d, now_ms);
}
