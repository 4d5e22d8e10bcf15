/* sicp2mqtt raw: one exchange, in the display's framing. */
#include "gateway/cli/commands.h"
#include "gateway/cli/operands.h"
#include "gateway/cli/readings.h"
#include "gateway/cli/target.h"
#include "gateway/scan/probe.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum {
    PAUSE_AFTER_PROBE_MS = 100
};

static bool read_request(const cli_operands *operands, sicp_frame *frame, sicp_error *error)
{
    size_t length = 0;
    uint8_t *bytes = operands_read_hex(&(cli_operands){operands->items + 1, operands->count - 1}, &length, error);
    if (!bytes)
        return false;
    bool fits = length - 1 <= SICP_DATA_MAX;
    if (fits) {
        *frame = (sicp_frame){.opcode = bytes[0], .data.length = (uint8_t)(length - 1)};
        memcpy(frame->data.bytes, bytes + 1, length - 1);
    }
    free(bytes);
    return fits || sicp_fail(error, "a frame holds at most %d data bytes, not %zu", SICP_DATA_MAX, length - 1);
}

static int report_no_reply(const probe_target *target, const exchange_reply *reply, uint8_t opcode)
{
    const exchanger *line = target->line;
    const char *link = line->link.address->name;
    char advice[PROBE_ADVICE_MAX];
    probe_advice(line, advice);
    if (reply->outcome == EXCHANGE_UNREACHABLE)
        log_error("%s", reply->error.message);
    else if (line->last_reply_ms)
        log_error("id %u on %s answers get-power, but not opcode %02X. Some displays ignore what they do not know; a "
                  "slow one needs a longer --timeout",
                  target->id, link, opcode);
    else
        log_error("id %u on %s does not answer. %s", target->id, link, advice);
    return EXIT_FAILED;
}

static int report_reply(const probe_target *target, const exchange_request *request, const exchange_reply *reply)
{
    sicp_text text = {0};
    sicp_text_add(&text, "%02X%s", reply->frame.opcode, reply->frame.data.length ? " " : "");
    sicp_text_add_hex(&text, reply->frame.data.bytes, reply->frame.data.length);
    sicp_text_add(&text, "\n");
    readings_add(&text, 2,
                 &(reading_query){target->catalog, target->dialect, request->framing, SICP_FROM_DISPLAY, &reply->frame,
                                  &request->frame});
    fputs(sicp_text_get(&text), stdout);
    sicp_text_free(&text);
    return reply->outcome == EXCHANGE_REPORT || reply->status == SICP_STATUS_DONE ? EXIT_DONE : EXIT_FAILED;
}

/* The bytes of a set mean something else in another framing, so they go out only once that is settled. */
static int send_request(const config *settings, const sicp_framing *framing, sicp_frame frame)
{
    const display_config *display = settings->displays;
    exchanger line = exchanger_make(&settings->links->address);
    probe_target target = {&line, settings->catalog, display->dialect, display->id, display->timeout_ms};
    exchange_reply reply = {0};
    if (!framing && display->dialect && display->dialect->framing_count == 1)
        framing = display->dialect->framings[0];
    if (!framing)
        framing = probe_framing(&target, &reply);

    frame.id = display->id;
    exchange_request request = {
        .framing = framing,
        .frame = frame,
        .expect = EXPECT_EITHER,
        .timeout_ms = display->timeout_ms,
        .once = true,
        .dialect = display->dialect ? display->dialect : sicp_catalog_generic(settings->catalog),
    };
    /* What cannot be repeated must not meet a display that is just closing the connection, or dropping a request
     * that closely follows its reply. */
    if (line.last_reply_ms)
        line.quiet_until_ms = line.last_reply_ms + PAUSE_AFTER_PROBE_MS;
    if (framing)
        exchange(&line, &request, &reply);
    bool answered = reply.outcome == EXCHANGE_REPORT || reply.outcome == EXCHANGE_STATUS;
    int status = answered ? report_reply(&target, &request, &reply) : report_no_reply(&target, &reply, frame.opcode);
    exchanger_close(&line);
    return status;
}

int command_raw(int argc, char **argv)
{
    config_flags flags = {0};
    const sicp_framing *framing = NULL;
    const cli_option option = framing_option(&framing);
    const cli_syntax syntax = {
        .usage = "raw LINK OPCODE [BYTE...]",
        .summary =
            "Sends one command, given in hex, and prints the reply's opcode and data, then what they mean. Unless\n"
            "--framing or --dialect settles the framing, a get-power finds it first. The bytes are not checked, and\n"
            "an opcode that reads on one display may write on another: take them from the display's manual.",
        .more = "Examples:\n"
                "  sicp2mqtt raw 192.0.2.10 19                 get power\n"
                "  sicp2mqtt raw /dev/ttyUSB0 --id 2 -v A1 00  get the model, and show the frames\n",
        .options = &option,
        .option_count = 1,
        .flags = &flags,
        .shared = CLI_LINK | CLI_VERBOSE,
    };
    cli_operands operands;
    int status;
    sicp_frame frame = {0};
    sicp_error error;
    if (!cli_parse(&syntax, argc, argv, &operands, &status))
        return status;
    if (operands.count < 2)
        return cli_usage_error("raw", "raw needs a link and an opcode, as in: sicp2mqtt raw 192.0.2.10 19");
    if (flags.mac)
        return cli_usage_error("raw", "raw does not wake a display; use: sicp2mqtt set LINK --mac ADDRESS power=on");
    if (!read_request(&operands, &frame, &error))
        return cli_usage_error("raw", "%s", error.message);
    config *settings = target_load(&flags, operands.items);
    status = settings ? send_request(settings, framing, frame) : EXIT_USAGE;
    if (settings)
        config_free(settings);
    return status;
}
