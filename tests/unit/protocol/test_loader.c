#include "support.h"

#include <stdlib.h>

/* A file whose commands start on line 4, and one whose fields start on line 8. */
#define HEAD "name: mine\nextends: generic\n"
#define COMMANDS HEAD "commands:\n"
#define FIELDS COMMANDS "  c:\n    get: 50\n    set: 51\n    fields:\n"
#define FIELD(keys) "      - {" keys "}\n"
#define NUMBER FIELD("property: n, range: [0, 9]")
#define ONE_FIELD "fields: {property: n, range: [0, 9]}"
#define PAGED COMMANDS "  c:\n    {get: 50, set: 51,\n    pages: 2,\n    fields:\n      {property: s, "
#define BYTES_18 "00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 "
#define LETTERS_48 "abcdefghijklmnopqrstuvwxyzabcdefghijklmnopqrstuv"

typedef struct {
    const char *yaml;
    int line;
    const char *cause;
} mistake;

static void assert_refused(sicp_catalog *catalog, const mistake *expected)
{
    sicp_error error;
    size_t count = sicp_catalog_count(catalog);
    if (sicp_catalog_add(catalog, "my.yaml", expected->yaml, strlen(expected->yaml), &error))
        fail_msg("loaded a file where \"%s\" was due", expected->cause);
    char *place = sicp_format("my.yaml:%d: ", expected->line);
    assert_contains(error.message, expected->cause);
    assert_contains(error.message, place);
    assert_int_equal(sicp_catalog_count(catalog), count);
    free(place);
}

static void assert_all_refused(const mistake *mistakes, size_t count)
{
    sicp_catalog *catalog = sicp_catalog_new();
    for (size_t i = 0; i < count; i++)
        assert_refused(catalog, &mistakes[i]);
    sicp_catalog_free(catalog);
}

TEST(test_mistakes_in_the_head)
{
    static const mistake mistakes[] = {
        {"", 1, "a dialect needs a name"},
        {"- a\n", 1, "must hold \"key: value\" pairs"},
        {"name:\n", 1, "name needs a value"},
        {"name: [a]\n", 1, "name must be one value"},
        {"name: \"a\\nb\"\n", 1, "name must be one line of printable text"},
        {"name: Auto\n", 1, "and not \"auto\""},
        {"name: a/b\n", 1, "without /"},
        {"name: " LETTERS_48 "\n", 1, "shorter than 48 bytes"},
        {"extends: pd-q\nname: generic\n", 2, "the name \"generic\" is taken"},
        {"name: mine\nextends: pdx\n", 2, "unknown dialect \"pdx\"; use one of: ag-neovo-qx, "},
        {"name: mine\n", 1, "a dialect needs a command with get, set and the one switch power"},
        {HEAD "comands:\n", 3, "unknown key \"comands\"; did you mean \"commands\"?"},
        {HEAD "Name: other\n", 3, "duplicate key \"Name\"; the first is on line 1"},
        {HEAD "format: 2\n", 3, "format must be a whole number from 1 to 1"},
        {HEAD "broadcast: maybe\n", 3, "broadcast must be true or false"},
        {HEAD "framing: ascii\n", 3, "unknown framing \"ascii\"; use one of: header, sized, sized-no-group"},
        {HEAD "commands: [a]\n", 3, "commands must hold \"key: value\" pairs"},
    };
    assert_all_refused(mistakes, SICP_COUNT(mistakes));
}

TEST(test_mistakes_in_a_command)
{
    static const mistake mistakes[] = {
        {COMMANDS "  c:\n", 4, "\"c\" is empty, and no inherited command has that name"},
        {COMMANDS "  c: {" ONE_FIELD "}\n", 4, "the command \"c\" needs get, set or both"},
        {COMMANDS "  c: {get: 50}\n", 4, "the command \"c\" needs fields"},
        {COMMANDS "  c: {get: 5G}\n", 4, "get must be 1 to 36 hex bytes such as 0D or A1 00, not \"5G\""},
        {COMMANDS "  c: {set: 00}\n", 4, "opcode 00 is the display's status"},
        {COMMANDS "  c: {get: 50, " ONE_FIELD "}\n  C: {get: 51}\n", 5, "duplicate command \"C\""},
        {COMMANDS "  c: {get: 50, pages: 16}\n", 4, "pages must be a whole number from 1 to 15"},
        {COMMANDS "  c: {get: 50, set: 51, pages: 2, " ONE_FIELD "}\n", 4, "only a schedule can be set by pages"},
        {COMMANDS "  power:\n", 1, "the one switch power"},
        {COMMANDS "  power: {get: 19, set: 18, poll: once, fields: {property: power, on: 02, off: 01}}\n", 4,
         "power is always polled"},
        {FIELDS NUMBER "    poll: often\n", 9, "unknown poll \"often\"; use one of: core, settings, once"},
        {FIELDS NUMBER "    settle: 500\n", 9, "settle must be a time from 0ms to 30s"},
        {FIELDS NUMBER "    ordered: [n]\n", 9, "ordered must list two or three properties"},
        {FIELDS NUMBER "    ordered: [n, volume]\n", 9, "\"volume\" is no number of this command"},
        {FIELDS NUMBER "    since: 2.10\n", 9, "since must name one version"},
        {FIELDS NUMBER "    since: {model: new}\n", 9, "since must name one version"},
        {FIELDS NUMBER "    since: {volume: 2}\n", 4, "refers to volume, which this dialect cannot read as a text"},
        {FIELDS NUMBER "    changes: bass\n", 4, "refers to bass, which this dialect cannot read"},
    };
    assert_all_refused(mistakes, SICP_COUNT(mistakes));
}

TEST(test_mistakes_in_a_field)
{
    static const mistake mistakes[] = {
        {FIELDS FIELD("unchanged: 0"), 8, "unchanged must be a whole number from 1 to 36"},
        {FIELDS FIELD("range: [0, 9]"), 8, "a field needs a property, or constant bytes"},
        {FIELDS FIELD("property: n"), 8, "n needs a range, options, on and off, or a type"},
        {FIELDS FIELD("property: n, type: float"), 8, "unknown type \"float\""},
        {FIELDS FIELD("property: n, rang: [0, 9]"), 8, "did you mean \"range\"?"},
        {FIELDS FIELD("property: a/b"), 8, "a property's name is up to 47 letters, digits and _, not \"a/b\""},
        {FIELDS FIELD("property: _"), 8, "a property's name is"},
        {FIELDS FIELD("property: Result"), 8, "the name \"result\" is the gateway's own"},
        {FIELDS NUMBER NUMBER, 9, "n is already in the command \"c\""},
        {FIELDS FIELD("property: n, range: 0-100"), 8, "this field needs range: [two, numbers]"},
        {FIELDS FIELD("property: n, range: [0, 0x64]"), 8, "must be a whole number"},
        {FIELDS FIELD("property: n, range: [9, 0]"), 8, "a range must rise"},
        {FIELDS FIELD("property: n, range: [0, 9], step: 2"), 8, "by a whole number of steps"},
        {FIELDS FIELD("property: n, range: [0, 256]"), 8, "the range is too wide for size: 1"},
        {FIELDS FIELD("property: n, range: [-8, 8]"), 8, "a range below 0 needs first"},
        {FIELDS FIELD("property: n, range: [-8, 8], first: 00 2A"), 8, "first must have as many bytes as the field"},
        {FIELDS FIELD("property: n, range: [0, 9], keep: FF FF"), 8, "keep must have as many bytes as the field"},
        {FIELDS FIELD("property: n, range: [0, 9], example: 10"), 8, "example: n must be a number from 0 to 9"},
        {FIELDS FIELD("property: n, range: [0, 9], options: {a: 01}"), 8, "options does not apply to a field of type"},
        {FIELDS FIELD("property: n, range: [0, 9], mask: 0F"), 8, "mask is for a switch or options of one byte"},
        {FIELDS FIELD("property: n, on: 01, off: 00, mask: 01, keep: 02"), 8, "keep is for whole bytes"},
        {FIELDS FIELD("property: n, on: 02, off: 00, mask: 01"), 8, "\"ON\" has bits outside the mask"},
        {FIELDS FIELD("property: n, on: 01, off: 00, mask: 01, same_byte: yes"), 8, "same_byte needs a field before"},
        {FIELDS FIELD("property: a, on: 01, off: 00, mask: 01")
             FIELD("property: b, on: 02, off: 00, mask: 02, same_byte: yes")
                 FIELD("property: c, on: 01, off: 00, mask: 01, same_byte: yes"),
         10, "masks that differ"},
        {FIELDS FIELD("property: n, range: [0, 9], optional: yes"), 8, "only the last fields of a command"},
        {FIELDS FIELD("property: t, type: text"), 8, "a text can only be read"},
        {FIELDS NUMBER FIELD("property: t, type: text, read_only: yes"), 9, "is its command's only property"},
        {FIELDS FIELD("property: a, type: action"), 8, "an action's command has set and no get"},
        {FIELDS FIELD("set: " BYTES_18 BYTES_18) NUMBER, 9, "a frame holds at most 36 data bytes"},
        {FIELDS FIELD("property: w, type: wall_size, largest: [16, 16]"), 8, "more than 255 displays"},
        {FIELDS FIELD("property: s, type: schedule"), 8, "a schedule's command needs get and pages"},
        {PAGED "type: schedule, options: {a: 01 02}}}", 7, "a schedule's sources have one byte each"},
        {PAGED "type: schedule, options: {a: 01}, need_tag: b}}", 8, "\"b\" is not among the options"},
        {COMMANDS "  c: {set: 51, fields: {property: n, read_only: yes}}", 4, "need a command with get"},
    };
    assert_all_refused(mistakes, SICP_COUNT(mistakes));
}

TEST(test_mistakes_in_options)
{
    static const mistake mistakes[] = {
        {FIELDS FIELD("property: n, on: 01"), 8, "a switch needs the bytes for on and for off"},
        {FIELDS FIELD("property: n, options: [a, b]"), 8, "options must give each name its bytes"},
        {FIELDS FIELD("property: n, options: {None: 00}"), 8, "and not \"None\""},
        {FIELDS FIELD("property: n, options: {a: 01, b: 01}"), 8, "\"b\" has the same name or bytes as \"a\""},
        {FIELDS FIELD("property: n, options: {a 1: 01, A1: 02}"), 8, "\"A1\" has the same name or bytes as \"a 1\""},
        {FIELDS FIELD("property: n, options: {a: 01, b: 01 02}"), 8, "\"b\" has another number of bytes"},
        {FIELDS FIELD("property: n, options: {a: 01 02 03 04 05}"), 8, "a must be 1 to 4 hex bytes"},
        {FIELDS FIELD("property: n, options: {a: {report: 01}}"), 8, "\"a\" needs the bytes that set it"},
        {FIELDS FIELD("property: n, options: {a: {set: 01}}"), 8, "no option says how it is reported"},
        {FIELDS FIELD("property: n, options: {0 .. 10: 00 .. 03}"), 8, "a series rises in even steps"},
        {FIELDS FIELD("property: n, options: {0 .. 255: 00 .. FF, a: 00}"), 8, "more than 256 options"},
    };
    assert_all_refused(mistakes, SICP_COUNT(mistakes));
}

TEST(test_mistakes_in_rules)
{
    static const mistake mistakes[] = {
        {HEAD "match: XY55\n", 3, "a rule names what to look for"},
        {HEAD "match: {C0: answered}\n", 3,
         "detection cannot ask for \"C0\"; name one of the harmless gets (AD, A1 00,"},
        {FIELDS NUMBER "match: {n: in range}\n", 9, "detection cannot ask for \"n\""},
        {HEAD "match: {AD: }\n", 3, "AD needs the answer to look for"},
        {HEAD "match: {AD: FD ?}\n", 3, "expected answered, refused or bytes such as"},
        {HEAD "match: {AD: not refused}\n", 3, "expected answered, refused or bytes such as"},
        {HEAD "match: {volume: 50}\n", 3, "expected answered, refused or in range or out of range"},
    };
    assert_all_refused(mistakes, SICP_COUNT(mistakes));
}

TEST(test_too_many_commands_or_properties)
{
    sicp_text commands = {0};
    sicp_text fields = {0};
    sicp_text_add(&commands, COMMANDS);
    sicp_text_add(&fields, COMMANDS);
    for (int i = 0; i < 13; i++)
        sicp_text_add(&commands, "  c%d: {get: 50, pages: 15, fields: {property: n%dp, range: [0, 9]}}\n", i, i);
    for (int i = 0; i < 12; i++) {
        sicp_text_add(&fields, "  c%d: {get: 50, pages: 15, fields: [", i);
        for (int f = 0; f < 3; f++)
            sicp_text_add(&fields, "{property: n%d%dp, range: [0, 9]},", i, f);
        sicp_text_add(&fields, "]}\n");
    }
    const mistake mistakes[] = {{commands.bytes, 16, "more than 192 commands"},
                                {fields.bytes, 15, "more than 512 properties"}};
    assert_all_refused(mistakes, SICP_COUNT(mistakes));
    sicp_text_free(&commands);
    sicp_text_free(&fields);
}

TEST(test_a_catalog_takes_each_name_once_and_128_in_all)
{
    sicp_catalog *catalog = sicp_catalog_new();
    sicp_error error;
    while (sicp_catalog_count(catalog) < 128) {
        char *yaml = sicp_format("{name: d%zu, extends: generic}", sicp_catalog_count(catalog));
        assert_non_null(sicp_catalog_add(catalog, "my.yaml", yaml, strlen(yaml), &error));
        free(yaml);
    }
    assert_refused(catalog, &(mistake){"{name: D63, extends: generic}", 1, "the name \"D63\" is taken"});
    assert_refused(catalog, &(mistake){HEAD, 1, "more than 128 dialects"});
    assert_false(sicp_catalog_equal(catalog, built_ins()));
    sicp_catalog_free(catalog);
}

TEST(test_extends_replaces_removes_and_keeps_commands)
{
    const sicp_dialect *dialect = loaded("name: mine\nextends: pd-q\ncommands:\n  tiling:\n"
                                         "  volume: {get: 45, set: 44, fields: {property: volume, range: [0, 30]}}\n");
    assert_null(sicp_dialect_field(dialect, "tiling_rows"));
    assert_null(sicp_dialect_field(dialect, "audio_out_volume"));
    assert_string_equal(set_bytes(dialect, "volume=30", NULL), "44 1E");
    assert_string_equal(set_bytes(dialect, "source=VGA", NULL), "AC 05 00 00 00");
    assert_int_equal(field_of(dialect, "mute")->command, field_of(dialect, "volume")->command);
    assert_int_equal(dialect->rule_count, 0);
    assert_true(dialect->broadcast);
}

TEST(test_a_copy_of_each_built_in_file_replaces_it)
{
    for (size_t i = 0; i < sicp_catalog_count(built_ins()); i++) {
        const sicp_dialect *original = sicp_catalog_at(built_ins(), i);
        if (original == sicp_catalog_generic(built_ins()))
            continue;
        char *yaml = sicp_format("%.*s", (int)original->file_length, original->file_text);
        const sicp_dialect *copy = loaded(yaml);
        assert_false(copy->built_in);
        assert_int_equal(copy->field_count, original->field_count);
        free(yaml);
    }
}

TEST(test_keys_and_bytes_in_any_case_and_spelling)
{
    const sicp_dialect *dialect =
        loaded("Name: mine\nEXTENDS: Generic\nCommands:\n  C:\n    Get: 0xab\n    SET: 'ac'\n"
               "    Fields: [{Property: Fan, Options: {Low: 0x0a, High: b}, Read-Only: No}]\n");
    assert_string_equal(field_of(dialect, "fan")->property, "fan");
    assert_string_equal(set_bytes(dialect, "fan=high", NULL), "AC 0B");
}

TEST(test_the_core_is_polled_often_and_labels_once)
{
    const sicp_dialect *dialect = built_in("pd-q");
    sicp_command_set core = {0};
    static const char *const names[] = {"power", "source", "volume", "brightness", "temperature"};
    for (size_t i = 0; i < SICP_COUNT(names); i++)
        sicp_commands_add(&core, field_of(dialect, names[i])->command);
    assert_true(sicp_commands_equal(sicp_dialect_polled(dialect, SICP_POLL_CORE), core));
    assert_int_equal(dialect->commands[field_of(dialect, "model")->command].poll, SICP_POLL_ONCE);
    assert_int_equal(dialect->commands[field_of(dialect, "bass")->command].poll, SICP_POLL_SETTINGS);
}

#define EDITION(keys) FIELDS FIELD("property: n, options: {a: 01}") "    editions: [{" keys "}]\n"

TEST(test_mistakes_in_editions_and_the_later_types)
{
    static const mistake mistakes[] = {
        {HEAD "assume: {age: 2}\n", 3, "assume names age, which this dialect does not have"},
        {HEAD "left_out: {reset: Erases it}\n", 3, "left_out gives opcodes a reason"},
        {HEAD "left_out: {56 18: Erases it}\n", 3, "18 is left out, but the command \"power\" sends it"},
        {FIELDS NUMBER "    when: 2.10\n", 9, "when names what to look for"},
        {FIELDS NUMBER "    when: {model: from then}\n", 9, "from and before need a version"},
        {FIELDS NUMBER "    when: {report: FG}\n", 9, "report needs bytes"},
        {FIELDS NUMBER "    when: {age: x}\n", 4, "refers to age, which this dialect cannot read"},
        {EDITION(ONE_FIELD), 9, "an edition needs when"},
        {EDITION("when: {model: x}, " ONE_FIELD), 9, "must be among its command's fields, with the same type"},
        {EDITION("when: {model: x}, fields: {property: n, options: {b: 01}}"), 9, "option \"b\" must be among"},
        {FIELDS FIELD("property: n, options: {a: 01}, supplied_by: model"), 4, "cannot read as a list"},
        {FIELDS FIELD("property: n, options: {a: 01}, aliases: {b: c}"), 8, "aliases gives an option one more name"},
        {FIELDS FIELD("property: n, range: [0, 9], names: {1st: FF}"), 8, "must not start like a number"},
        {FIELDS FIELD("property: n, range: [0, 9], keep: FF, default: 00"), 8, "keep or default, not both"},
        {FIELDS FIELD("property: d, type: date, bytes: [day, day, year]"), 8, "a date needs bytes"},
        {FIELDS FIELD("property: c, type: color, step: 2"), 8, "step must divide 255"},
        {FIELDS FIELD("property: l, type: list, options: {a: 03}"), 8, "\"a\" is not one bit"},
        {FIELDS FIELD("property: l, type: list, size: 4, counted: true, options: {a: 03}"), 8, "can only be read"},
    };
    assert_all_refused(mistakes, SICP_COUNT(mistakes));
}

/* Written when philips had neither a fan nor editions. */
TEST(test_a_file_still_loads_when_the_dialect_that_it_extends_has_gained_its_property)
{
    const sicp_dialect *mine = loaded("{name: mine, extends: philips, commands: {sicp_version: , cooling: {get: 62, "
                                      "set: 61, fields: [{property: fan, options: {stopped: 00, automatic: 01}}]}}}");
    assert_string_equal(set_bytes(mine, "fan=stopped", NULL), "61 00");
}

TEST(test_a_slip_in_a_property_s_name_gets_a_suggestion)
{
    sicp_error error;
    assert_null(sicp_dialect_require_field(built_in("pd-q"), "volum", &error));
    assert_string_equal(error.message, "pd-q has no property \"volum\"; did you mean \"volume\"?");
    assert_null(sicp_dialect_require_field(built_in("generic"), "source", &error));
    assert_contains(error.message, "it has power, volume, temperature");
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(test_mistakes_in_the_head),
        cmocka_unit_test(test_mistakes_in_a_command),
        cmocka_unit_test(test_mistakes_in_a_field),
        cmocka_unit_test(test_mistakes_in_options),
        cmocka_unit_test(test_mistakes_in_rules),
        cmocka_unit_test(test_too_many_commands_or_properties),
        cmocka_unit_test(test_a_catalog_takes_each_name_once_and_128_in_all),
        cmocka_unit_test(test_extends_replaces_removes_and_keeps_commands),
        cmocka_unit_test(test_a_copy_of_each_built_in_file_replaces_it),
        cmocka_unit_test(test_keys_and_bytes_in_any_case_and_spelling),
        cmocka_unit_test(test_the_core_is_polled_often_and_labels_once),
        cmocka_unit_test(test_mistakes_in_editions_and_the_later_types),
        cmocka_unit_test(test_a_file_still_loads_when_the_dialect_that_it_extends_has_gained_its_property),
        cmocka_unit_test(test_a_slip_in_a_property_s_name_gets_a_suggestion),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
