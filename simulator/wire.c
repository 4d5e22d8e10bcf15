#include "simulator/wire.h"

#include "protocol/values/explain.h"

#include <stdlib.h>
#include <string.h>

enum {
    BITS_PER_BYTE = 10, /* 8N1 */
    NOISE_MAX = 16,
    BANNER_PIECE = 16,
    FORGET_AFTER_MS = 200, /* a display drops a frame that stops halfway */
};

void sim_chain_log(const sim_chain *chain, const char *format, ...)
{
    if (!chain->log)
        return;
    sicp_error words;
    va_list arguments;
    va_start(arguments, format);
    sicp_fail_list(&words, format, arguments);
    va_end(arguments);
    char *line = sicp_format("%s %s", chain->name, words.message);
    chain->log(line);
    free(line);
}

static void log_bytes(const sim_chain *chain, sicp_sender sender, const uint8_t *bytes, size_t length,
                      const sicp_frame *request)
{
    if (!chain->log || length == 0)
        return;
    const sim_display *first = chain->displays;
    sicp_text text = {0};
    sicp_frame frame;
    sicp_text_add_hex(&text, bytes, length);
    sicp_text_add(&text, "  ");
    if (sicp_decode(first->framing, bytes, length, sender, &frame))
        sicp_explain(&text, first->dialect, first->framing, sender, &frame, request);
    else
        sicp_text_add(&text, "no frame");
    sim_chain_log(chain, "%s %s", sender == SICP_FROM_HOST ? "<-" : "->", sicp_text_get(&text));
    sicp_text_free(&text);
}

static int64_t byte_ns(const sim_chain *chain)
{
    return chain->baud ? INT64_C(1000) * SIM_NS_PER_MS * BITS_PER_BYTE / chain->baud : 0;
}

static const sim_fault *strikes(sim_wire *wire, sim_fault_kind kind, const sicp_frame *request)
{
    const sim_fault *fault = sim_faults_strike(&wire->chain->faults, kind, request);
    if (fault)
        sim_chain_log(wire->chain, "fault %s", sim_fault_name(kind));
    return fault;
}

static int64_t delay_ns(const sim_fault *fault)
{
    return fault ? (int64_t)fault->time_ms * SIM_NS_PER_MS : 0;
}

/* One reply on its way out. */
typedef struct {
    sim_wire *wire;
    const sicp_frame *request;
    int64_t start_ns, byte_ns;
} turn;

static void emit(const turn *out, const uint8_t *bytes, size_t length)
{
    log_bytes(out->wire->chain, SICP_FROM_DISPLAY, bytes, length, out->request);
    sim_outbox_add(&out->wire->outbox, bytes, length, out->start_ns, out->byte_ns);
}

static void fill_with_noise(sim_faults *faults, uint8_t *bytes, size_t length)
{
    for (size_t i = 0; i < length; i++)
        bytes[i] = (uint8_t)sim_faults_random(faults);
}

static bool asks_for_text(const sicp_dialect *dialect, const sicp_frame *request)
{
    for (const sicp_field *field = dialect->fields; field < dialect->fields + dialect->field_count; field++) {
        const sicp_frame *get = &dialect->commands[field->command].get;
        if (field->type == SICP_TYPE_TEXT && get->opcode == request->opcode &&
            sicp_data_equal(&get->data, &request->data))
            return true;
    }
    return false;
}

static void spoil_report(const turn *out, sicp_frame *report)
{
    static const char label[] = "a\"b'\\\0\xFF\xC3(\n\x1B[2J{{ 1 }}#+/%s\0";
    if (asks_for_text(out->wire->chain->displays->dialect, out->request) &&
        strikes(out->wire, SIM_FAULT_HOSTILE_LABELS, out->request)) {
        memcpy(report->data.bytes, label, sizeof label);
        report->data.length = sizeof label;
    }
    if (strikes(out->wire, SIM_FAULT_SHORT, out->request))
        report->data.length /= 2;
}

/* What a careless reader would take for the reply holds other values than the reply. */
static void emit_distractions(const turn *out, const sicp_frame *reply)
{
    sim_chain *chain = out->wire->chain;
    const sicp_framing *framing = chain->displays->framing;
    uint8_t bytes[SICP_FRAME_MAX];
    sicp_frame other = *reply;
    other.data.bytes[0] ^= 0x03;

    if (strikes(out->wire, SIM_FAULT_NOISE, out->request)) {
        size_t length = 1 + sim_faults_random(&chain->faults) % NOISE_MAX;
        fill_with_noise(&chain->faults, bytes, length);
        emit(out, bytes, length);
        emit(out, bytes, framing->encode(&other, SICP_FROM_DISPLAY, bytes) / 2);
    }
    if (strikes(out->wire, SIM_FAULT_OTHER_ID, out->request)) {
        other.id = (uint8_t)(reply->id % UINT8_MAX + 1);
        emit(out, bytes, framing->encode(&other, SICP_FROM_DISPLAY, bytes));
    }
}

/* `recorded`, which may be NULL, gives the reply its delay and its group byte. */
static void send_reply(sim_wire *wire, const sicp_frame *request, sicp_frame *reply, const sim_recorded_reply *recorded)
{
    sim_chain *chain = wire->chain;
    turn out = {.wire = wire, .request = request};
    out.start_ns = wire->heard_ns + delay_ns(strikes(wire, SIM_FAULT_SLOW, request));
    out.start_ns += recorded ? (int64_t)recorded->delay_ms * SIM_NS_PER_MS : 0;
    out.byte_ns = byte_ns(chain) + delay_ns(strikes(wire, SIM_FAULT_SPLIT, request));
    if (!sicp_frame_is_status(reply))
        spoil_report(&out, reply);
    emit_distractions(&out, reply);

    uint8_t bytes[SICP_FRAME_MAX];
    size_t length = chain->displays->framing->encode(reply, SICP_FROM_DISPLAY, bytes);
    if (recorded && sicp_frame_equal(reply, &recorded->frame))
        memcpy(bytes, recorded->wire, length);
    if (strikes(wire, SIM_FAULT_BAD_CHECKSUM, request))
        bytes[length - 2] ^= 0x01;
    if (strikes(wire, SIM_FAULT_LATE, request)) {
        memcpy(wire->held, bytes, length);
        wire->held_length = length;
        return;
    }
    emit(&out, bytes, length);
    chain->replied_ns = wire->outbox.free_ns;
}

/* The outbox always holds the next burst of an endless stream, so that it is due like any other. */
static void babble(sim_wire *wire, int64_t now_ns)
{
    uint8_t bytes[SICP_FRAME_MAX];
    wire->babbling = wire->babbling && sim_faults_have(&wire->chain->faults, SIM_FAULT_ENDLESS);
    if (!wire->babbling || wire->outbox.first)
        return;
    fill_with_noise(&wire->chain->faults, bytes, sizeof bytes);
    sim_outbox_add(&wire->outbox, bytes, sizeof bytes, now_ns + SIM_NS_PER_MS, byte_ns(wire->chain));
}

static bool is_heard(sim_wire *wire, const sicp_frame *request, size_t length)
{
    sim_chain *chain = wire->chain;
    wire->deaf = wire->deaf || strikes(wire, SIM_FAULT_HALF_OPEN, request);
    if (wire->deaf || wire->closing || strikes(wire, SIM_FAULT_SILENT, request))
        return false;

    int64_t gap_ns = wire->heard_ns - (int64_t)length * byte_ns(chain) - chain->replied_ns;
    const sim_fault *needs_gap = sim_faults_strike(&chain->faults, SIM_FAULT_NEEDS_GAP, request);
    if (!needs_gap || !chain->replied_ns || gap_ns >= delay_ns(needs_gap))
        return true;
    sim_chain_log(chain, "fault %s", sim_fault_name(SIM_FAULT_NEEDS_GAP));
    return false;
}

static bool ask_displays(sim_wire *wire, const sicp_frame *request, sicp_frame *reply)
{
    int64_t now_ms = wire->heard_ns / SIM_NS_PER_MS;
    sim_treatment treatment = SIM_OBEY;
    if (strikes(wire, SIM_FAULT_REFUSE, request))
        treatment = SIM_REFUSE;
    else if (strikes(wire, SIM_FAULT_IGNORE, request))
        treatment = SIM_IGNORE;

    for (size_t i = 0; i < wire->chain->display_count; i++) {
        sim_display *display = &wire->chain->displays[i];
        /* A display that is silent by its id misses a broadcast too. */
        sicp_frame addressed = {.id = display->id, .opcode = request->opcode};
        if (request->id == SICP_BROADCAST_ID && strikes(wire, SIM_FAULT_SILENT, &addressed))
            continue;
        if (treatment == SIM_OBEY ? sim_display_answer(display, request, now_ms, reply)
                                  : sim_display_treat(display, request, treatment, now_ms, reply))
            return true;
    }
    return false;
}

/* What was never asked is refused, sets included: nothing says what the display would have done. */
static bool ask_recording(sim_wire *wire, const sicp_frame *request, sicp_frame *refusal,
                          const sim_recorded_exchange **recorded)
{
    const sim_recording *recording = wire->chain->recording;
    *refusal = sicp_status_frame(recording->framing, recording->id, SICP_STATUS_CANCELLED);
    *recorded = strikes(wire, SIM_FAULT_REFUSE, request) ? NULL : sim_recording_find(recording, request);
    return request->id == recording->id;
}

static void send_answer(sim_wire *wire, const sicp_frame *request, sicp_frame *reply,
                        const sim_recorded_exchange *recorded)
{
    if (!recorded)
        send_reply(wire, request, reply, NULL);
    for (size_t i = 0; recorded && i < recorded->reply_count; i++) {
        *reply = recorded->replies[i].frame;
        send_reply(wire, request, reply, &recorded->replies[i]);
    }
}

static void serve(sim_wire *wire, const sicp_frame *request, const uint8_t *bytes, size_t length)
{
    turn at_once = {.wire = wire, .start_ns = wire->heard_ns, .byte_ns = byte_ns(wire->chain)};
    wire->babbling = false;
    emit(&at_once, wire->held, wire->held_length);
    wire->held_length = 0;
    if (!wire->deaf && strikes(wire, SIM_FAULT_ECHO, request))
        emit(&at_once, bytes, length);

    sicp_frame reply;
    const sim_recorded_exchange *recorded = NULL;
    if (!is_heard(wire, request, length) || !(wire->chain->recording ? ask_recording(wire, request, &reply, &recorded)
                                                                     : ask_displays(wire, request, &reply)))
        return;
    wire->babbling = strikes(wire, SIM_FAULT_ENDLESS, request) != NULL;
    if (!wire->babbling && !strikes(wire, SIM_FAULT_LOST_REPLY, request))
        send_answer(wire, request, &reply, recorded);
    babble(wire, wire->heard_ns);
    wire->closing = strikes(wire, SIM_FAULT_CLOSE, request) != NULL;
}

static void forget_pending(sim_wire *wire)
{
    log_bytes(wire->chain, SICP_FROM_HOST, wire->reader.pending, wire->reader.length, NULL);
    wire->reader.length = 0;
}

/* Bytes that are laid out as a frame, and were not found as one, have a wrong checksum. */
static void refuse_corrupt_request(sim_wire *wire)
{
    const sicp_framing *framing = wire->reader.framing;
    sicp_frame request;
    sicp_frame reply;
    if (wire->deaf || !framing->split(wire->reader.pending, wire->reader.length, SICP_FROM_HOST, &request))
        return;
    forget_pending(wire);
    for (size_t i = 0; i < wire->chain->display_count; i++) {
        if (sim_display_treat(&wire->chain->displays[i], &request, SIM_REFUSE, wire->heard_ns / SIM_NS_PER_MS,
                              &reply) &&
            !strikes(wire, SIM_FAULT_SILENT, &request)) {
            reply = sicp_status_frame(framing, request.id, SICP_STATUS_MALFORMED);
            send_reply(wire, &request, &reply, NULL);
        }
    }
}

static void hear(sim_wire *wire, uint8_t byte)
{
    sicp_reader before = wire->reader;
    sicp_frame request;
    if (!sicp_reader_push(&wire->reader, byte, &request)) {
        refuse_corrupt_request(wire);
        return;
    }
    /* The bytes as they came, with their group, which encoding the frame again would lose. */
    uint8_t bytes[SICP_FRAME_MAX];
    size_t length = wire->reader.framing->encode(&request, SICP_FROM_HOST, bytes);
    size_t stray = before.length - (length - 1);
    memcpy(bytes, before.pending + stray, length - 1);
    bytes[length - 1] = byte;

    /* Without a header byte, a frame can seem to end inside one that is still arriving. */
    if (stray && before.pending[0] > before.length + 1 && before.pending[0] <= SICP_FRAME_MAX &&
        !wire->reader.framing->has_header)
        return;
    wire->reader.length = 0;
    log_bytes(wire->chain, SICP_FROM_HOST, before.pending, stray, NULL);
    log_bytes(wire->chain, SICP_FROM_HOST, bytes, length, NULL);
    serve(wire, &request, bytes, length);
}

sim_wire sim_wire_make(sim_chain *chain)
{
    return (sim_wire){.chain = chain, .reader = {.framing = chain->displays->framing, .sender = SICP_FROM_HOST}};
}

void sim_wire_greet(sim_wire *wire, int64_t now_ns)
{
    static const char banner[] = "\r\nserial server port tcp,4001 device serialdev,/dev/ttyUSB0,9600n81,local "
                                 "[9600N81,CLOCAL] (simulated)\r\n\r\n";
    const sim_fault *late = strikes(wire, SIM_FAULT_LATE_GREETING, NULL);
    const sim_fault *split = strikes(wire, SIM_FAULT_SPLIT_GREETING, NULL);
    const sim_fault *deaf = strikes(wire, SIM_FAULT_DEAF_GREETING, NULL);
    if (!strikes(wire, SIM_FAULT_GREETING, NULL) && !late && !split && !deaf)
        return;
    int64_t start_ns = now_ns + delay_ns(late) + delay_ns(deaf);
    for (const char *rest = banner; *rest; rest += strnlen(rest, BANNER_PIECE)) {
        start_ns += delay_ns(split);
        sim_outbox_add(&wire->outbox, (const uint8_t *)rest, strnlen(rest, BANNER_PIECE), start_ns, 0);
    }
    wire->deaf_until_ns = deaf ? start_ns : 0;
}

void sim_wire_close(sim_wire *wire)
{
    forget_pending(wire);
    sim_outbox_clear(&wire->outbox);
}

void sim_wire_receive(sim_wire *wire, const uint8_t *bytes, size_t length, int64_t now_ns)
{
    if (now_ns < wire->deaf_until_ns) {
        sim_chain_log(wire->chain, "lost %zu bytes that came before the banner", length);
        return;
    }
    if (now_ns - wire->heard_ns > (int64_t)FORGET_AFTER_MS * SIM_NS_PER_MS)
        forget_pending(wire);
    if (wire->heard_ns < now_ns)
        wire->heard_ns = now_ns;
    for (size_t i = 0; i < length; i++) {
        wire->heard_ns += byte_ns(wire->chain);
        hear(wire, bytes[i]);
    }
}

size_t sim_wire_send(sim_wire *wire, int64_t now_ns, uint8_t *bytes, size_t capacity)
{
    size_t length = sim_outbox_take(&wire->outbox, now_ns, bytes, capacity);
    babble(wire, now_ns);
    return length;
}

int64_t sim_wire_due_ns(const sim_wire *wire)
{
    return sim_outbox_due_ns(&wire->outbox);
}
