#include "gateway/control/display.h"
#include "gateway/link/advice.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum {
    RETRY_MS = 1000,
    SILENT_AFTER_MAX_MS = 10000,
    DOUBLINGS_MAX = 8,
    FAULTS_LOGGED_MAX = 4,  /* a cause that keeps changing is one fault */
    BACK_OFF_MAX_MS = 7000, /* three framings, each with its time-out, stay within 30 s */
};

exchange_request contact_request(const display *d, const sicp_frame *frame, expectation expect)
{
    exchange_request ask = {.framing = d->contact.framing,
                            .frame = *frame,
                            .expect = expect,
                            .report_min = 1,
                            .timeout_ms = d->config->timeout_ms,
                            .dialect = d->view.state.dialect};
    ask.frame.id = d->config->id;
    return ask;
}

/* Displays answer in order, so once the power is reported, no reply to an earlier request can still come. */
exchange_request contact_get(const display *d, int command)
{
    const sicp_command *layout = &d->view.state.dialect->commands[command];
    exchange_request ask =
        contact_request(d, &layout->get, d->contact.reply_may_be_late ? EXPECT_FENCE : EXPECT_REPORT);
    ask.report_min = layout->report_min;
    return ask;
}

bool contact_is_needed(const display *d)
{
    return !d->view.state.responding || d->contact.power_in_doubt || d->contact.misses;
}

exchange_request contact_ask_power(display *d, int64_t now_ms)
{
    bool for_command = d->queue.first || d->job.phase != JOB_NONE;
    if (for_command)
        contact_try_framing(d, d->view.framing);
    d->contact.asked_ms = now_ms;
    exchange_request ask = contact_get(d, power_command(d));
    ask.interruptible = d->life.state == LIFE_SILENT && !for_command;
    return ask;
}

void contact_doubt_power(display *d, bool doubted)
{
    d->contact.power_in_doubt = doubted;
}

void contact_hurry(display *d)
{
    d->contact.due_ms = 0;
}

static const sicp_dialect *framing_source(const display *d)
{
    return d->config->dialect ? d->config->dialect : sicp_catalog_generic(d->catalog);
}

void contact_try_framing(display *d, const sicp_framing *framing)
{
    if (framing && sicp_dialect_speaks(framing_source(d), framing))
        d->contact.framing = framing;
}

/* The framing that worked gets every other turn; the others are tried too, since a panel may have been replaced. */
void contact_try_next_framing(display *d)
{
    display_contact *contact = &d->contact;
    const sicp_dialect *source = framing_source(d);
    if (d->view.framing && contact->framing != d->view.framing) {
        contact->framing = d->view.framing;
        return;
    }
    /* A first try in a neighbour's framing was out of turn. */
    if (d->view.framing || contact->framing == source->framings[contact->framing_turn])
        contact->framing_turn = (contact->framing_turn + 1) % source->framing_count;
    contact->framing = source->framings[contact->framing_turn];
}

bool contact_mac(const display *d, uint8_t mac[MAC_SIZE])
{
    if (d->config->has_mac) {
        memcpy(mac, d->config->mac, MAC_SIZE);
        return true;
    }
    sicp_value told = sicp_state_find(&d->view.state, "mac_address");
    return !link_is_rs232(&d->link->address) && told.known && mac_parse(told.text, mac);
}

bool contact_silence_means_off(const display *d)
{
    bool serial = link_is_rs232(&d->link->address);
    if (serial && d->contact.link_down)
        return false;
    return contact_mac(d, (uint8_t[MAC_SIZE]){0}) || (serial && d->life.power == POWER_OFF);
}

/* The view has a fault for as long as the display is shown as silent. */
bool contact_is_given_up(const display *d)
{
    return *d->view.fault != '\0';
}

void contact_note_answer(display *d)
{
    display_contact *contact = &d->contact;
    if (contact_is_given_up(d))
        log_info("%s: answers again", d->config->key);
    d->changed |= !d->view.state.responding;
    d->view.state.responding = d->view.online = true;
    d->view.framing = contact->framing;
    *d->view.fault = '\0';
    contact->misses = contact->faults_logged = 0;
    contact->reply_may_be_late = contact->link_down = false;
}

bool contact_note_miss(display *d, const exchange_reply *reply, int64_t now_ms)
{
    display_contact *contact = &d->contact;
    bool link_down = reply->outcome == EXCHANGE_UNREACHABLE;
    char *fault = advice_for_silence(&d->link->address, d->config->id, reply);
    contact->fault_is_new = link_down != contact->link_down || (link_down && strcmp(fault, contact->fault) != 0);
    free(contact->fault);
    contact->fault = fault;
    contact->link_down = link_down;
    contact->reply_may_be_late |= !link_down;
    if (contact->misses == 0)
        contact->first_miss_ms = now_ms;
    contact->misses += contact->misses < INT16_MAX;

    int64_t patience_ms = d->view.state.responding ? earlier(2 * (int64_t)d->poll_interval_ms, SILENT_AFTER_MAX_MS) : 0;
    return contact->misses >= MISSES_TO_GIVE_UP && now_ms - contact->first_miss_ms >= patience_ms;
}

/* A dead id costs its neighbours a time-out for each try, so on a chain the tries thin out. */
static int64_t pause_after_miss_ms(const display *d)
{
    const display_contact *contact = &d->contact;
    if (d->life.state != LIFE_SILENT)
        return contact->misses == 1 || (d->life.state == LIFE_UNKNOWN && !contact->link_down)
                   ? 0
                   : earlier(d->poll_interval_ms, RETRY_MS);
    bool costs_others = d->link->display_count > 1 && !contact->link_down;
    int64_t doublings = costs_others ? later(earlier(contact->misses - MISSES_TO_GIVE_UP + 1, DOUBLINGS_MAX), 0) : 0;
    return earlier((int64_t)d->poll_interval_ms << doublings, BACK_OFF_MAX_MS);
}

void contact_pause_after_miss(display *d, int64_t now_ms)
{
    d->contact.due_ms = now_ms + pause_after_miss_ms(d);
}

bool contact_give_up(display *d)
{
    display_contact *contact = &d->contact;
    bool off = contact_silence_means_off(d);
    bool news = !contact_is_given_up(d) || d->view.online != off;
    if (news && off) {
        log_info("%s: is silent, and taken to be in standby (%s)", d->config->key, contact->fault);
    } else if (news || (contact->fault_is_new && !off && contact->faults_logged < FAULTS_LOGGED_MAX)) {
        log_warning("%s: %s", d->config->key, contact->fault);
        contact->faults_logged++;
    }
    if (!news && !contact->fault_is_new)
        return false;
    snprintf(d->view.fault, sizeof d->view.fault, "%s", contact->fault);
    sicp_make_printable(d->view.fault);
    d->view.state.responding = false;
    d->view.online = off;
    d->changed = true;
    return news && off;
}
