#include "simulator/recording.h"
#include "support.h"

#include <stdlib.h>
#include <string.h>

#define TITLE "sicp2mqtt report, format 1\n"
#define HEAD TITLE "framing: sized\n"
#define REQUEST "request: 05 01 00 19 1D\n"
#define REPLY "reply: 06 01 01 19 02 1D after 12 ms\n"
#define END "end: 1 request\n"

static const char whole[] = HEAD "note: any # thing\n\n" REQUEST REPLY END;

static void assert_reads(const char *bytes, size_t length)
{
    sicp_arena arena = {0};
    sicp_error error;
    const sim_recording *recording = sim_recording_read(&arena, "r.txt", bytes, length, &error);
    assert_string_equal(recording ? "" : error.message, "");
    const sim_recorded_exchange *power = sim_recording_find(recording, &(sicp_frame){.id = 1, .opcode = 0x19});
    assert_int_equal(power->reply_count, 1);
    assert_hex(power->replies->wire, 6, "06 01 01 19 02 1D");
    assert_int_equal(power->replies->delay_ms, 12);
    sicp_arena_free(&arena);
}

static void test_a_report_reads_after_what_pasting_does_to_it(void **state)
{
    (void)state;
    static const struct {
        const char *before, *space, *line_end, *after;
    } rows[] = {
        {"", " ", "\n", ""},
        {"\xEF\xBB\xBF", " ", "\r\n", "\x1A"},
        {"", " ", "\r", ""},
        {"Asking the display: request 9\r\033[K", " ", "\r\r\n", ""},
        {"", "\xC2\xA0", "\xE2\x80\x8B\n", ""},
        {"", "\xA0", " \n\n", ""},
        {"", " \t", "\n    ", ""},
        {"You wrote:\n> ", " ", "\n> ", "\nThanks: it's a 55\" one"},
        {"$ sicp2mqtt report lobby\n```text\n", " ", "\n", "```"},
    };
    for (size_t i = 0; i < SICP_COUNT(rows); i++) {
        sicp_text text = {0};
        sicp_text_add(&text, "%s", rows[i].before);
        for (const char *c = whole; *c; c++)
            sicp_text_add(&text, "%s", *c == ' ' ? rows[i].space : *c == '\n' ? rows[i].line_end : (char[]){*c, 0});
        sicp_text_add(&text, "%s", rows[i].after);
        assert_reads(text.bytes, text.length);
        sicp_text_free(&text);
    }
}

static void test_a_report_reads_in_utf_16_of_either_order_with_or_without_a_mark(void **state)
{
    (void)state;
    for (size_t low_at = 0; low_at < 2; low_at++) {
        char wide[2 * sizeof whole] = {0};
        wide[low_at] = '\xFF';
        wide[1 - low_at] = '\xFE';
        for (size_t i = 0; whole[i]; i++)
            wide[2 + 2 * i + low_at] = whole[i];
        assert_reads(wide, sizeof wide);
        assert_reads(wide + 2, sizeof wide - 2);
    }
}

static void test_a_damaged_report_gets_its_line_and_the_cause(void **state)
{
    (void)state;
    static const char *const rows[][2] = {
        {"", "r.txt:1: this is no report"},
        {"displays:\n  a: b\n", "r.txt:1: this is no report"},
        {"framing: sized\n" REQUEST REPLY END, "r.txt:2: the report's start is missing"},
        {"sicp2mqtt report, format 2\n", "r.txt:1: this report has format 2"},
        {"sicp2mqtt report, format 1 framing: sized", "r.txt:1: \"1 framing: sized\" is no number of a format"},
        {TITLE REQUEST, "r.txt:2: a line such as \"framing: header\" must come before"},
        {TITLE "framing: big\n", "r.txt:2: the framing is header, sized or"},
        {HEAD "framing: header\n", "r.txt:3: the framing is given twice"},
        {HEAD REQUEST REPLY, "r.txt:4: the report is cut off here"},
        {HEAD REQUEST END, "r.txt:4: the \"reply:\" line of the request before"},
        {HEAD REQUEST REQUEST, "r.txt:4: the \"reply:\" line of the request before"},
        {HEAD REPLY, "r.txt:3: the \"request:\" line of this reply is missing"},
        {HEAD REQUEST REPLY REPLY, "r.txt:5: the \"request:\" line of this reply is missing"},
        {HEAD REQUEST "reply: none\n" REPLY, "r.txt:5: the \"request:\" line of this reply is missing"},
        {HEAD REQUEST "reply: none\n" END, "r.txt:5: the report holds no reply"},
        {HEAD REQUEST REPLY "end: 2 requests", "r.txt:5: the report had 2 requests, but 1 are here"},
        {HEAD REQUEST REPLY "end:", "r.txt:5: the last line must count the requests"},
        {HEAD REQUEST "reply: 06 01 01 19 O2 1D\n", "r.txt:4: \"06 01 01 19 O2 1D\" is not a frame"},
        {HEAD REQUEST "reply: 06 01 19 02 1D\n", "r.txt:4: these 5 bytes are no reply in the sized framing"},
        {HEAD REQUEST "reply: 06 01 01 19 01 1D\n", "r.txt:4: the checksum is 1D, but the bytes before it give 1E"},
        {HEAD REQUEST "reply: 06 02 01 19 02 1E\n", "r.txt:4: this frame has the id 2 and those before it 1"},
        {HEAD "request: 05 00 00 19 1C\n", "r.txt:3: no display has the id 0"},
        {HEAD REQUEST "reply: 06 01 01 19 02 1D after 12\n", "r.txt:4: the delay must be up to a minute"},
        {HEAD REQUEST "reply: 06 01 01 19 02 1D after 61 s\n", "r.txt:4: the delay must be up to a minute"},
        {HEAD "why: a long\r\r\nline\r\n", "r.txt:4: \"line\" starts no line of a report"},
        {HEAD REQUEST REPLY END REQUEST, "r.txt:6: this line stands after the report's \"end:\""},
        {HEAD REQUEST REPLY END TITLE, "r.txt:6: a second report starts here"},
    };
    for (size_t i = 0; i < SICP_COUNT(rows); i++) {
        sicp_arena arena = {0};
        sicp_error error;
        assert_null(sim_recording_read(&arena, "r.txt", rows[i][0], strlen(rows[i][0]), &error));
        if (strncmp(error.message, rows[i][1], strlen(rows[i][1])) != 0)
            fail_msg("%s\nis not\n%s", error.message, rows[i][1]);
        sicp_arena_free(&arena);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(test_a_report_reads_after_what_pasting_does_to_it),
        cmocka_unit_test(test_a_report_reads_in_utf_16_of_either_order_with_or_without_a_mark),
        cmocka_unit_test(test_a_damaged_report_gets_its_line_and_the_cause),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
