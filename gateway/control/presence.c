/* Whether a display answers, in which framing, and what its silence means. */
#include "gateway/control/display.h"

#include <stdlib.h>
#include <string.h>

enum {
    RETRY_MS = 1000,
    SILENT_AFTER_MAX_MS = 10000,
    DOUBLINGS_MAX = 8,
    FAULTS_LOGGED_MAX = 4,  /* a cause that keeps changing is one fault */
    BACK_OFF_MAX_MS = 7000, /* three framings, each with its time-out, stay within 30 s */
};

exchange_request presence_request(const display *d, const sicp_frame *frame, expectation expect)
{
    exchange_request ask = {.framing = d->framing,
                            .frame = *frame,
                            .expect = expect,
                            .report_min = 1,
                            .timeout_ms = d->config->timeout_ms,
                            .dialect = d->view.state.dialect};
    ask.frame.id = d->config->id;
    return ask;
}

/* Displays answer in order, so once the power is reported, no reply to an earlier request can still come. */
exchange_request presence_get(const display *d, int command)
{
    const sicp_command *layout = &d->view.state.dialect->commands[command];
    exchange_request ask = presence_request(d, &layout->get, d->reply_may_be_late ? EXPECT_FENCE : EXPECT_REPORT);
    ask.report_min = layout->report_min;
    return ask;
}

bool presence_needs_contact(const display *d)
{
    return d->presence != PRESENCE_RESPONDING || d->reply_may_be_late || d->check_power || d->misses;
}

exchange_request presence_contact(display *d)
{
    bool for_command = d->queue.first || d->job.phase != JOB_NONE;
    if (for_command && d->view.framing)
        d->framing = d->view.framing;
    exchange_request ask = presence_get(d, d->view.state.dialect->power->command);
    ask.interruptible = d->presence == PRESENCE_SILENT && !for_command;
    return ask;
}

static const sicp_dialect *framing_source(const display *d)
{
    return d->config->dialect ? d->config->dialect : sicp_catalog_generic(d->catalog);
}

size_t presence_framing_count(const display *d)
{
    return framing_source(d)->framing_count;
}

/* The framing that worked gets every other turn; the others are tried too, since a panel may have been replaced. */
void presence_try_next_framing(display *d)
{
    if (d->view.framing && d->framing != d->view.framing) {
        d->framing = d->view.framing;
        return;
    }
    d->framing_turn = (d->framing_turn + 1) % presence_framing_count(d);
    d->framing = framing_source(d)->framings[d->framing_turn];
}

bool presence_mac(const display *d, uint8_t mac[MAC_SIZE])
{
    if (d->config->has_mac) {
        memcpy(mac, d->config->mac, MAC_SIZE);
        return true;
    }
    sicp_value told = sicp_state_find(&d->view.state, "mac_address");
    return d->link->address.kind == LINK_TCP && told.known && mac_parse(told.text, mac);
}

bool presence_silence_means_off(const display *d)
{
    bool serial = d->link->address.kind == LINK_SERIAL;
    if (serial && d->link_down)
        return false;
    return presence_mac(d, (uint8_t[MAC_SIZE]){0}) || (serial && d->power == POWER_OFF);
}

static void note_answer(display *d)
{
    if (d->presence == PRESENCE_SILENT) {
        log_info("%s: answers again", d->config->key);
        /* It may be starting up, and it may be another panel. */
        d->ready = false;
        d->verified = d->config->dialect != NULL;
    }
    d->changed |= d->presence != PRESENCE_RESPONDING;
    d->presence = PRESENCE_RESPONDING;
    d->view.state.responding = d->view.online = true;
    d->view.framing = d->framing;
    d->misses = d->faults_logged = 0;
    d->reply_may_be_late = d->link_down = false;
}

static const char *advice_for(link_kind kind, silence_kind silence)
{
    if (silence == SILENCE_HANG_UP)
        return "it closes the connection at once, as a display does whose only connection another program holds";
    if (silence == SILENCE_NOISE && kind == LINK_SERIAL)
        return "only bytes that are no reply arrive; check the baud rate, the id and the cable (\"sicp2mqtt scan\" "
               "tries ids and baud rates)";
    if (silence == SILENCE_NOISE)
        return "only bytes that are no reply arrive; check the port, the id, and a serial server's baud rate";
    if (kind == LINK_SERIAL)
        return "check the id in the display's menu, and that the cable is a null-modem one (\"sicp2mqtt scan\" tries "
               "ids and baud rates)";
    return "check the id in the display's menu, and that its power-save mode leaves LAN control on";
}

static char *describe_fault(const display *d, const exchange_reply *reply)
{
    const link_address *address = &d->link->address;
    const char *advice = advice_for(address->kind, reply->silence);
    if (reply->outcome == EXCHANGE_UNREACHABLE)
        return sicp_copy(reply->error.message);
    if (address->kind == LINK_SERIAL)
        return sicp_format("no answer from id %d on %s at %d baud; %s", d->config->id, address->name, address->baud,
                           advice);
    return sicp_format("no answer from id %d at %s; %s", d->config->id, address->name, advice);
}

static void fall_silent(display *d, bool link_changed)
{
    bool off = presence_silence_means_off(d);
    bool news = d->presence != PRESENCE_SILENT || d->view.online != off;
    if (news && off) {
        log_info("%s: is silent, and taken to be in standby (%s)", d->config->key, d->fault);
    } else if (news || (link_changed && !off && d->faults_logged < FAULTS_LOGGED_MAX)) {
        log_warning("%s: %s", d->config->key, d->fault);
        d->faults_logged++;
    }
    if (!news)
        return;

    d->presence = PRESENCE_SILENT;
    d->view.state.responding = false;
    d->view.online = off;
    d->changed = true;
    d->warm_until_ms = 0;
    identify_cancel(d);
    if (off)
        polls_assume_off(d);
}

static bool is_silent_by_now(const display *d, int64_t now_ms)
{
    if (d->presence != PRESENCE_RESPONDING)
        return d->presence == PRESENCE_SILENT || d->misses >= MISSES_TO_GIVE_UP;
    bool excused = now_ms < d->excused_until_ms || (d->job.phase != JOB_NONE && d->job.is_power);
    return !excused && d->misses >= MISSES_TO_GIVE_UP &&
           now_ms - d->first_miss_ms >= earlier(2 * (int64_t)d->poll_interval_ms, SILENT_AFTER_MAX_MS);
}

/* A dead id costs its neighbours a time-out for each try, so on a chain the tries thin out. */
static int64_t pause_after_miss_ms(const display *d)
{
    if (d->presence != PRESENCE_SILENT)
        return d->misses == 1 || (d->presence == PRESENCE_UNKNOWN && !d->link_down)
                   ? 0
                   : earlier(d->poll_interval_ms, RETRY_MS);
    bool costs_others = d->link->display_count > 1 && !d->link_down;
    int64_t doublings = costs_others ? later(earlier(d->misses - MISSES_TO_GIVE_UP + 1, DOUBLINGS_MAX), 0) : 0;
    return earlier((int64_t)d->poll_interval_ms << doublings, BACK_OFF_MAX_MS);
}

static void note_miss(display *d, const exchange_reply *reply, int64_t now_ms)
{
    bool link_down = reply->outcome == EXCHANGE_UNREACHABLE;
    char *fault = describe_fault(d, reply);
    bool link_changed = link_down != d->link_down || (link_down && strcmp(fault, d->fault) != 0);
    free(d->fault);
    d->fault = fault;
    d->link_down = link_down;
    d->reply_may_be_late |= !link_down;
    if (d->misses == 0)
        d->first_miss_ms = now_ms;
    d->misses += d->misses < INT16_MAX;
    if (is_silent_by_now(d, now_ms))
        fall_silent(d, link_changed);
    d->contact_due_ms = now_ms + pause_after_miss_ms(d);
}

void presence_note(display *d, const exchange_reply *reply, int64_t now_ms)
{
    if (reply->outcome == EXCHANGE_REPORT || reply->outcome == EXCHANGE_STATUS)
        note_answer(d);
    else
        note_miss(d, reply, now_ms);
}
