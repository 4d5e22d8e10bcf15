/* Reads the format of docs/reports.md. Text around the report is skipped; within it, each line must be understood. */
#include "simulator/pasted_text.h"
#include "simulator/recording.h"

#include <stdlib.h>
#include <string.h>
#include <strings.h>

enum {
    REQUESTS_MAX = 2000,
    DELAY_MAX_MS = 60000,
};

typedef enum {
    BEFORE_REPORT,
    IN_REPORT,
    AFTER_REPORT,
} place;

typedef struct {
    sim_recording *recording;
    sicp_error *error;
    int line;
    place at;
    long requests;
    sim_recorded_exchange *open; /* of the last request; NULL if that was in another framing */
    bool awaits_reply;
    bool has_reply;
} reader;

static bool read_framing(reader *r, char *value)
{
    if (r->recording->framing)
        return sicp_fail(r->error, "the framing is given twice");
    r->recording->framing = sicp_framing_find(value);
    return r->recording->framing ||
           sicp_fail(r->error, "the framing is header, sized or sized-no-group, not \"%.40s\"", value);
}

static bool read_bytes(reader *r, const char *hex, uint8_t wire[SICP_FRAME_MAX], size_t *length)
{
    if (!r->recording->framing)
        return sicp_fail(r->error, "a line such as \"framing: header\" must come before the first request");
    if (!sicp_parse_hex(hex, wire, SICP_FRAME_MAX, length) || *length == 0)
        return sicp_fail(r->error, "\"%.140s\" is not a frame of up to %d bytes in hex, such as 05 01 00 19 1D", hex,
                         SICP_FRAME_MAX);
    return true;
}

static bool read_frame(reader *r, const uint8_t *wire, size_t length, sicp_sender sender, sicp_frame *frame)
{
    const sicp_framing *framing = r->recording->framing;
    if (!framing->split(wire, length, sender, frame))
        return sicp_fail(r->error, "these %zu bytes are no %s in the %s framing; a byte is missing, added or changed",
                         length, sender == SICP_FROM_HOST ? "request" : "reply", framing->name);
    if (sicp_checksum(wire, length))
        return sicp_fail(r->error, "the checksum is %02X, but the bytes before it give %02X; a byte was changed",
                         wire[length - 1], sicp_checksum(wire, length - 1));
    if (frame->id == SICP_BROADCAST_ID)
        return sicp_fail(r->error, "no display has the id 0");
    if (r->recording->id && frame->id != r->recording->id)
        return sicp_fail(r->error, "this frame has the id %u and those before it %u; a report is of one display",
                         frame->id, r->recording->id);
    r->recording->id = frame->id;
    return true;
}

/* A report starts with get-power in one framing after another. */
static bool is_search_for_framing(const reader *r, const uint8_t *wire, size_t length)
{
    for (const sicp_framing *framing = sicp_framings; framing < sicp_framings + SICP_FRAMING_COUNT; framing++) {
        sicp_frame frame;
        if (framing != r->recording->framing && sicp_decode(framing, wire, length, SICP_FROM_HOST, &frame) &&
            frame.opcode == SICP_OPCODE_GET_POWER && frame.data.length == 0)
            return !r->has_reply;
    }
    return false;
}

static bool has_its_reply(const reader *r)
{
    return !r->awaits_reply || sicp_fail(r->error, "the \"reply:\" line of the request before this line is missing");
}

static bool read_request(reader *r, char *value)
{
    uint8_t wire[SICP_FRAME_MAX];
    size_t length = 0;
    if (!has_its_reply(r) || !read_bytes(r, value, wire, &length))
        return false;
    if (++r->requests > REQUESTS_MAX)
        return sicp_fail(r->error, "a report holds at most %d requests", REQUESTS_MAX);
    r->awaits_reply = true;
    r->open = is_search_for_framing(r, wire, length) ? NULL : &r->recording->exchanges[r->recording->count++];
    return !r->open || read_frame(r, wire, length, SICP_FROM_HOST, &r->open->request);
}

static bool read_delay(reader *r, char *value, int *delay_ms)
{
    char *after = strcasestr(value, "after");
    int64_t time_ms = 0;
    if (!after)
        return true;
    *after = '\0';
    const char *time = sicp_trim(after + strlen("after"));
    /* A bare number would be seconds. */
    if (!strchr(time, 's') || !sicp_parse_duration(time, &time_ms) || time_ms < 0 || time_ms > DELAY_MAX_MS)
        return sicp_fail(r->error, "the delay must be up to a minute, as in \"after 20 ms\", not \"%.40s\"", time);
    *delay_ms = (int)time_ms;
    return true;
}

static bool read_reply(reader *r, char *value)
{
    bool is_silence = sicp_same_name(value, "none");
    bool is_first = r->awaits_reply;
    r->awaits_reply = false;
    if (!is_first && (is_silence || r->requests == 0 || (r->open && r->open->reply_count == 0)))
        return sicp_fail(r->error, "the \"request:\" line of this reply is missing");
    if (is_silence || !r->open)
        return true;
    if (r->open->reply_count == SIM_RECORDED_REPLIES_MAX)
        return sicp_fail(r->error, "a request has at most %d replies", SIM_RECORDED_REPLIES_MAX);
    if (!is_first && r->open->replies[r->open->reply_count - 1].frame.opcode == r->open->request.opcode)
        return sicp_fail(r->error, "the \"request:\" line of this reply is missing");
    sim_recorded_reply *reply = &r->open->replies[r->open->reply_count++];
    size_t length = 0;
    r->has_reply = true;
    return read_delay(r, value, &reply->delay_ms) && read_bytes(r, sicp_trim(value), reply->wire, &length) &&
           read_frame(r, reply->wire, length, SICP_FROM_DISPLAY, &reply->frame);
}

static bool read_end(reader *r, char *value)
{
    long count = 0;
    r->at = AFTER_REPORT;
    if (!has_its_reply(r))
        return false;
    if (!sicp_parse_int(strsep(&value, " "), 0, REQUESTS_MAX, &count))
        return sicp_fail(r->error, "the last line must count the requests, as in \"end: %ld requests\"", r->requests);
    if (count != r->requests)
        return sicp_fail(r->error,
                         "the report had %ld requests, but %ld are here; copy it again, or correct this number if you "
                         "changed it on purpose",
                         count, r->requests);
    return r->has_reply || sicp_fail(r->error, "the report holds no reply");
}

static const struct {
    const char *key;
    bool (*read)(reader *r, char *value); /* NULL for a line that is only for people */
} keys[] = {
    {"request", read_request}, {"reply", read_reply}, {"framing", read_framing},
    {"end", read_end},         {"version", NULL},     {"link", NULL},
    {"dialect", NULL},         {"why", NULL},         {"note", NULL},
    {"source", NULL},          {"unexplained", NULL},
};

static bool read_entry(reader *r, char *line)
{
    char *colon = strchr(line, ':');
    if (colon)
        *colon = '\0';
    for (size_t i = 0; colon && i < SICP_COUNT(keys); i++) {
        if (sicp_same_name(line, keys[i].key))
            return !keys[i].read || keys[i].read(r, sicp_trim(colon + 1));
    }
    return sicp_fail(r->error,
                     "\"%.40s\" starts no line of a report. If a long line was broken in two, join it again; a remark "
                     "of your own goes after \"note:\"",
                     line);
}

static bool read_title(reader *r, char *number)
{
    if (r->at != BEFORE_REPORT)
        return sicp_fail(r->error, "a second report starts here; keep one in a file");
    r->at = IN_REPORT;
    number = sicp_trim(number);
    long format = 0;
    if (!sicp_parse_int(number, 1, INT16_MAX, &format))
        return sicp_fail(r->error, "\"%.40s\" is no number of a format; were the line breaks lost?", number);
    return format == SIM_RECORDING_FORMAT ||
           sicp_fail(r->error, "this report has format %ld; replay it with a newer sicp2mqtt", format);
}

/* Drops the marks of a quotation and a comment, and makes each run of spaces one. */
static char *bare(char *line)
{
    line += strspn(line, " >");
    char *out = line;
    for (const char *in = line; *in && *in != '#'; in++) {
        if (*in != ' ' || in[1] != ' ')
            *out++ = *in;
    }
    *out = '\0';
    return sicp_trim(line);
}

static bool starts_with(const char *line, const char *start)
{
    return strncasecmp(line, start, strlen(start)) == 0;
}

static bool read_line(reader *r, char *line)
{
    /* A fence or a terminal's progress line may stand before the title. */
    char *title = strcasestr(line, SIM_RECORDING_TITLE);
    if (title && (r->at == BEFORE_REPORT || title == line))
        return read_title(r, title + strlen(SIM_RECORDING_TITLE));
    if (r->at == IN_REPORT)
        return !*line || read_entry(r, line);
    if (!starts_with(line, "request:") && !starts_with(line, "reply:"))
        return true;
    if (r->at == AFTER_REPORT)
        return sicp_fail(r->error, "this line stands after the report's \"end:\" line");
    return sicp_fail(r->error, "the report's start is missing: its first line is \"" SIM_RECORDING_TITLE " %d\"",
                     SIM_RECORDING_FORMAT);
}

static bool read_lines(reader *r, char *text)
{
    while (text && *text) {
        r->line++;
        if (!read_line(r, bare(strsep(&text, "\n"))))
            return false;
    }
    if (r->at == IN_REPORT)
        return sicp_fail(r->error, "the report is cut off here: its \"end:\" line is missing");
    if (r->at == AFTER_REPORT)
        return true;
    r->line = 1;
    return sicp_fail(r->error, "this is no report; \"sicp2mqtt report LINK > FILE\" makes one");
}

const sim_recording *sim_recording_read(sicp_arena *arena, const char *file, const char *bytes, size_t length,
                                        sicp_error *error)
{
    char *text = pasted_text_to_ascii(bytes, length);
    reader r = {.recording = sicp_arena_alloc(arena, 1, sizeof *r.recording), .error = error};
    r.recording->exchanges = sicp_arena_alloc(arena, REQUESTS_MAX, sizeof *r.recording->exchanges);
    bool valid = read_lines(&r, text);
    if (!valid)
        sicp_fail(error, "%.300s:%d: %s", file, r.line, error->message);
    free(text);
    return valid ? r.recording : NULL;
}
