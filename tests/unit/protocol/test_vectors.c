/* The frames that manuals and captures print: a host's is built from its meaning, a display's is decoded to it. */
#include "displays.h"

#include "protocol/values/explain.h"

#include <stdlib.h>

#define VIDEO_55 "brightness=55 color=55 contrast=55 sharpness=55 tint=55 black_level=55 gamma=2.2"
#define GAINS_255 "red_gain=255 green_gain=255 blue_gain=255 red_offset=255 green_offset=255 blue_offset=255"
#define EVERY_DAY "06:30 to 22:00 DisplayPort, every day, weekly, no tag"
#define SCHEDULE(enabled)                                                                                              \
    "schedule_1={\"enabled\":" enabled ",\"on\":\"06:30\",\"off\":\"22:00\",\"source\":\"DisplayPort\","               \
    "\"days\":[\"mon\",\"tue\",\"wed\",\"thu\",\"fri\",\"sat\",\"sun\"],\"weekly\":true,\"tag\":null}"

typedef struct {
    const char *prose;
    const char *plain;
    const char *block; /* what the display reported before a set */
} wording;

static const wording wordings[] = {
    {"get power (quick table)", "get power", NULL},
    {"power=ON (no group byte)", "power=ON", NULL},
    {"get video parameters", "get brightness, color, contrast, sharpness, tint", NULL},
    {"get color gains", "get red_gain, green_gain, blue_gain", NULL},
    {"get volume limits", "get volume_min, volume_max, volume_at_power_on", NULL},
    {"set six video parameters=55 gamma=2.2", "set " VIDEO_55, NULL},
    {"three gains and three offsets=255", GAINS_255, NULL},
    {"set three gains and three offsets=255", "set " GAINS_255, NULL},
    {"set three gains=128", "set red_gain=128 green_gain=128 blue_gain=128", NULL},
    {"set tiling=ON, keep the rest", "set tiling=ON", NULL},
    {"set volume=22", "set volume=22", "0A"},
    {"schedule: disabled " EVERY_DAY, SCHEDULE("false"), NULL},
    {"schedule: enabled " EVERY_DAY " byte", SCHEDULE("true"), NULL},
    {"set schedule_1: disabled " EVERY_DAY, "set " SCHEDULE("false"), NULL},
    {"set schedule_1: disabled " EVERY_DAY " byte", "set " SCHEDULE("false"), "00 18 3C 18 3C 00 00"},
};

/* The rows that no value leads to or from. Only their framing is checked. */
static const char *const framing_only[] = {
    /* A sharpness of 55 is outside the manual's own range, so it is refused. */
    "A6 01 00 00 00 08 01 32 37 37 37 37 37 AB",
    /* Step 41 is never sent to current Philips displays: on most it also moves the audio output. */
    "07 01 00 41 01 00 46",
    "06 01 00 41 00 46",
    "06 01 00 41 01 47",
};

typedef struct {
    const sicp_dialect *dialect;
    sicp_state *display; /* of the version that the row gives after an @ */
    const sicp_framing *framing;
    sicp_sender sender;
    const char *hex;
    const char *meaning;
} vector;

static wording plain_wording(const char *meaning)
{
    for (size_t i = 0; i < SICP_COUNT(wordings); i++) {
        if (strcmp(wordings[i].prose, meaning) == 0)
            return wordings[i];
    }
    return (wording){meaning, meaning, NULL};
}

static bool is_framing_only(const char *hex)
{
    for (size_t i = 0; i < SICP_COUNT(framing_only); i++) {
        if (strcmp(framing_only[i], hex) == 0)
            return true;
    }
    return false;
}

static void assert_sent_as(const vector *row, sicp_frame frame)
{
    uint8_t wire[SICP_FRAME_MAX];
    frame.id = 1;
    const char *sent = hex_of(wire, row->framing->encode(&frame, SICP_FROM_HOST, wire));
    if (strcmp(sent, row->hex) != 0)
        fail_msg("%s, %s: sent %s, not %s", row->dialect->name, row->meaning, sent, row->hex);
}

static void check_get(const vector *row, char *properties)
{
    while (properties) {
        const sicp_field *field = field_of(row->dialect, sicp_trim(strsep(&properties, ",")));
        assert_true(field->readable);
        assert_sent_as(row, row->dialect->commands[field->command].get);
    }
}

static void check_set(const vector *row, const char *words, const char *block)
{
    char *pairs = sicp_format("%s%s", words, strchr(words, '=') ? "" : "=PRESS");
    sicp_frame set;
    sicp_error error;
    if (!display_encode(row->display, pairs, block, &set, &error))
        fail_msg("%s, %s: %s", row->dialect->name, row->meaning, error.message);
    assert_sent_as(row, set);
    free(pairs);
}

/* The two families give the names NACK and NAV to opposite statuses. */
static void check_status(const vector *row, const sicp_frame *frame, const char *name)
{
    const char *cancelled = row->framing->has_header ? "NACK" : "NAV";
    sicp_status expected = strcmp(name, "done") == 0      ? SICP_STATUS_DONE
                           : strcmp(name, cancelled) == 0 ? SICP_STATUS_CANCELLED
                                                          : SICP_STATUS_MALFORMED;
    assert_true(sicp_frame_is_status(frame));
    assert_int_equal(sicp_frame_status(row->framing, frame), expected);
}

static void check_report(const vector *row, const sicp_frame *frame, char *pairs)
{
    for (char *property = NULL, *value = NULL; next_pair(&pairs, &property, &value);) {
        const sicp_command *command = &row->dialect->commands[field_of(row->dialect, property)->command];
        assert_true(command->has_get);
        assert_int_equal(frame->opcode, command->get.opcode);
        assert_true(frame->data.length >= command->report_min);
        const char *read = display_reports(row->display, property, hex_of(frame->data.bytes, frame->data.length));
        if (strcmp(read, value) != 0)
            fail_msg("%s, %s: %s reads as %s", row->dialect->name, row->meaning, property, read);
    }
}

static void check_vector(const vector *row)
{
    uint8_t wire[SICP_FRAME_MAX];
    size_t length = 0;
    sicp_frame frame;
    assert_true(sicp_parse_hex(row->hex, wire, sizeof wire, &length));
    assert_true(sicp_decode(row->framing, wire, length, row->sender, &frame));
    if (strcmp(row->meaning, "left out") == 0) {
        sicp_text words = {0};
        assert_false(sicp_explain(&words, row->dialect, row->framing, row->sender, &frame, NULL));
        sicp_text_free(&words);
        return;
    }
    assert_int_equal(frame.id, 1);
    if (is_framing_only(row->hex) || strncmp(row->meaning, "not sent: ", 10) == 0)
        return;

    wording said = plain_wording(row->meaning);
    char *words = sicp_copy(said.plain);
    if (strncmp(words, "status: ", 8) == 0)
        check_status(row, &frame, words + 8);
    else if (row->sender == SICP_FROM_DISPLAY)
        check_report(row, &frame, words);
    else if (strncmp(words, "get ", 4) == 0)
        check_get(row, words + 4);
    else
        check_set(row, strncmp(words, "set ", 4) == 0 ? words + 4 : words, said.block);
    free(words);
}

static const sicp_dialect *built_in_or_example(const char *name)
{
    const sicp_dialect *dialect = sicp_catalog_find(built_ins(), name, NULL);
    if (dialect)
        return dialect;
    char *path = sicp_format("../examples/dialects/%s.yaml", name);
    char *yaml = read_test_file(path);
    dialect = loaded(yaml);
    free(yaml);
    free(path);
    return dialect;
}

/* Returns the number of rows. */
static int check_file(const char *name)
{
    char *text = read_test_file(name);
    int rows = 0;
    for (char *rest = strchr(text, '\n') + 1; rest && *rest; rows++) {
        char *line = strsep(&rest, "\n");
        char *dialects = strsep(&line, "\t");
        vector row = {.sender = strcmp(strsep(&line, "\t"), "host") == 0 ? SICP_FROM_HOST : SICP_FROM_DISPLAY};
        row.hex = strsep(&line, "\t");
        row.meaning = strsep(&line, "\t");
        while (dialects) {
            char *version = strsep(&dialects, ",");
            row.dialect = built_in_or_example(strsep(&version, "@"));
            char *labels = version ? sicp_format("sicp_version=%s", version) : sicp_copy("");
            row.display = display_with(row.dialect, labels);
            free(labels);
            row.framing =
                strstr(row.meaning, "no group") ? sicp_framing_find("sized-no-group") : *row.dialect->framings;
            check_vector(&row);
        }
    }
    free(text);
    return rows;
}

TEST(test_every_frame_of_the_five_manuals)
{
    assert_int_equal(check_file("vectors.tsv"), 126);
}

TEST(test_every_frame_of_the_philips_specification_and_captures)
{
    assert_int_equal(check_file("vectors-philips.tsv"), 133);
}

TEST(test_every_frame_of_sicp_2_10)
{
    assert_int_equal(check_file("vectors-philips-2-10.tsv"), 350);
}

TEST(test_every_frame_of_the_older_philips_editions_and_the_other_families)
{
    assert_int_equal(check_file("vectors-families.tsv"), 190);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(test_every_frame_of_the_five_manuals),
        cmocka_unit_test(test_every_frame_of_the_philips_specification_and_captures),
        cmocka_unit_test(test_every_frame_of_sicp_2_10),
        cmocka_unit_test(test_every_frame_of_the_older_philips_editions_and_the_other_families),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
