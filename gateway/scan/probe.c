#include "gateway/scan/probe.h"

#include "protocol/dialect/detect.h"
#include "protocol/values/codec.h"

#include <stdio.h>
#include <string.h>

static bool is_answered(const exchange_reply *reply)
{
    return reply->outcome == EXCHANGE_REPORT || reply->outcome == EXCHANGE_STATUS;
}

static exchange_request get_request(const probe_target *target, const sicp_framing *framing, sicp_frame get)
{
    get.id = target->id;
    return (exchange_request){.framing = framing,
                              .frame = get,
                              .expect = EXPECT_REPORT,
                              .timeout_ms = target->timeout_ms,
                              .dialect = target->dialect ? target->dialect : sicp_catalog_generic(target->catalog)};
}

const sicp_framing *probe_framing(const probe_target *target, exchange_reply *reply)
{
    for (const sicp_framing *framing = sicp_framings; framing < sicp_framings + SICP_FRAMING_COUNT; framing++) {
        if (target->dialect && !sicp_dialect_speaks(target->dialect, framing))
            continue;
        exchange_request request = get_request(target, framing, (sicp_frame){.opcode = SICP_OPCODE_GET_POWER});
        request.report_min = 1;
        bool follows_reply = target->line->replies_since_open && !target->line->silences_in_a_row;
        exchange(target->line, &request, reply);
        /* Some links drop a request that closely follows a reply. */
        if (follows_reply && reply->outcome == EXCHANGE_SILENCE)
            exchange(target->line, &request, reply);
        if (is_answered(reply))
            return framing;
        if (reply->outcome != EXCHANGE_SILENCE)
            break;
    }
    return NULL;
}

/* A lost or garbled request must not pass for a refused one, which speaks for another dialect: so each gets a second
 * try. */
static void ask(const probe_target *target, const sicp_framing *framing, int probe, sicp_answers *answers)
{
    exchange_request request = get_request(target, framing, sicp_probes[probe]);
    exchange_reply reply = {.outcome = EXCHANGE_SILENCE};
    for (int tries = 0; tries < 2 && reply.outcome != EXCHANGE_REPORT; tries++) {
        request.expect = target->line->silences_in_a_row ? EXPECT_FENCE : EXPECT_REPORT;
        exchange(target->line, &request, &reply);
    }
    if (reply.outcome == EXCHANGE_REPORT) {
        answers->answered |= 1U << probe;
        answers->reports[probe] = reply.frame.data;
    }
}

static void read_model(const probe_target *target, sicp_probe_set asked, sicp_answers *answers, sighting *seen)
{
    const sicp_field *model = sicp_dialect_field(seen->dialect, "model");
    int probe = model ? sicp_probe_find(&seen->dialect->commands[model->command].get) : -1;
    if (probe < 0)
        return;
    if (!(asked >> probe & 1))
        ask(target, seen->framing, probe, answers);
    sicp_value value = sicp_block_get(&answers->reports[probe], model);
    if (value.known)
        memcpy(seen->model, value.text, sizeof seen->model);
}

sighting probe_identify(const probe_target *target, const sicp_framing *framing, const exchange_reply *power)
{
    const sicp_dialect *known = target->dialect ? target->dialect : sicp_catalog_generic(target->catalog);
    sighting seen = {.id = target->id, .framing = framing, .dialect = target->dialect};
    seen.on = power->outcome == EXCHANGE_REPORT && sicp_block_get(&power->frame.data, known->power).number;
    if (!seen.on)
        return seen;

    sicp_answers answers = {0};
    sicp_probe_set probes = target->dialect ? 0 : sicp_detect_probes(target->catalog, framing);
    for (int probe = 0; probe < SICP_PROBE_COUNT; probe++) {
        if (probes >> probe & 1)
            ask(target, framing, probe, &answers);
    }
    if (!seen.dialect)
        seen.dialect = sicp_detect(target->catalog, framing, &answers);
    read_model(target, probes, &answers, &seen);
    return seen;
}

static const char *likely_causes(const exchanger *line, bool greeted)
{
    const link_address *address = line->link.address;
    if (line->counters.bad_frames && address->baud)
        return "Bytes came back, but no valid reply: check the baud rate, and that the device speaks SICP";
    if (line->counters.bad_frames)
        return "Bytes came back, but no valid reply: the port may belong to another kind of device, or a serial server "
               "may be set to another baud rate";
    if (address->baud)
        return "Check the monitor id in the display's menu, the baud rate, that the cable is a "
               "null-modem cable, and that the power-save mode keeps RS-232 on in standby";
    if (greeted || link_is_rs232(address))
        return "Check that this is the serial server's port for the display, and free; then the server's baud rate, "
               "the monitor id in the display's menu, and that the cable is a null-modem cable";
    return "The port is open, so check the monitor id in the display's menu, that control is set to LAN rather "
           "than RS-232, and that no other controller holds its only connection";
}

void probe_advice(const exchanger *line, char advice[PROBE_ADVICE_MAX])
{
    const char *words = greeting_words(&line->link.greeting);
    if (*words)
        snprintf(advice, PROBE_ADVICE_MAX, "The port says \"%s\". %s", words, likely_causes(line, true));
    else
        snprintf(advice, PROBE_ADVICE_MAX, "%s", likely_causes(line, false));
}
