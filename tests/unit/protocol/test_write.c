#include "support.h"

#include "protocol/values/explain.h"

static const char *set_on(const char *dialect, const char *pairs, const char *block)
{
    return set_bytes(built_in(dialect), pairs, block);
}

TEST(test_fields_out_of_range_go_back_byte_for_byte)
{
    assert_string_equal(set_on("philips-classic", "brightness=30", "64 00 32 32 00"), "32 1E 00 32 32 00");
    assert_string_equal(set_on("pd-q", "contrast=1", "FF FE FD FC FB FA F9"), "32 FF FE 01 FC FB FA F9");
}

TEST(test_bytes_outside_the_known_fields_go_back_too)
{
    assert_string_equal(set_on("planar-classic", "brightness=30", "64 01 02 03 04 05 06"), "32 1E 01 02 03 04 05 06");
    assert_string_equal(set_on("philips-monitor", "brightness=30", "64 07 32 32 09"), "32 1E 07 32 32 09");
}

TEST(test_one_lock_keeps_the_other_and_the_unused_bits)
{
    assert_string_equal(set_on("planar-classic", "remote_lock=locked", "07"), "1C 06");
    assert_string_equal(set_on("planar-classic", "keypad_lock=unlocked", "00"), "1C 02");
}

TEST(test_a_write_without_its_neighbours_asks_for_all_of_them)
{
    assert_contains(set_on("pd-q", "volume_max=50", NULL),
                    "send all in one command: volume_min, volume_max, volume_at_power_on");
    assert_contains(set_on("planar-classic", "remote_lock=locked", NULL), "remote_lock, keypad_lock");
}

TEST(test_volume_limits_keep_their_order)
{
    assert_contains(set_on("planar-4k", "volume_max=10", "00 64 14"),
                    "volume_at_power_on (20) must not be above volume_max (10)");
    assert_contains(set_on("planar-4k", "volume_min=21", "00 64 14"),
                    "volume_min (21) must not be above volume_at_power_on (20)");
    assert_string_equal(set_on("planar-4k", "volume_max=10 volume_at_power_on=10", "00 64 14"), "B8 00 0A 0A");
}

TEST(test_a_tile_lies_within_its_wall)
{
    assert_contains(set_on("pd-q", "tiling_position=13", "01 00 02 22"), "tiling_position 13 is outside a wall of 4x3");
    assert_contains(set_on("pd-q", "tiling_rows=1", "01 00 05 22"), "tiling_position 5 is outside a wall of 4x1");
    assert_string_equal(set_on("pd-q", "tiling_position=12", "01 00 02 22"), "22 01 02 0C 00");
    assert_string_equal(set_on("pd-q", "tiling=OFF", "01 00 63 22"), "22 00 02 00 00");
}

TEST(test_columns_and_rows_keep_each_other)
{
    assert_string_equal(set_on("pd-q", "tiling_columns=15", "01 00 02 22"), "22 01 02 00 2D");
    assert_string_equal(set_on("pd-q", "tiling_rows=2", "01 00 02 2D"), "22 01 02 00 1E");
    assert_contains(set_on("pd-q", "tiling_rows=2", "01 00 01 00"), "send all in one command");
    assert_string_equal(set_on("philips-classic", "tiling_columns=10 tiling_rows=1", "01 00 01 FF"), "22 01 02 00 0A");
}

/* The manuals decode the size with a remainder, which makes the last column 0 of the next row. */
TEST(test_every_wall_size_reads_back_the_last_column_too)
{
    static const struct {
        const char *dialect;
        int columns, rows;
    } walls[] = {{"pd-q", 15, 10}, {"philips-classic", 10, 10}, {"philips", 15, 10}, {"philips-1-87", 5, 5}};
    for (size_t w = 0; w < SICP_COUNT(walls); w++) {
        const sicp_dialect *dialect = built_in(walls[w].dialect);
        uint8_t size = 0;
        for (int rows = 1; rows <= walls[w].rows; rows++) {
            for (int columns = 1; columns <= walls[w].columns; columns++) {
                sicp_data block = {4, {1, 0, 1, ++size}};
                assert_int_equal(sicp_block_get(&block, field_of(dialect, "tiling_columns")).number, columns);
                assert_int_equal(sicp_block_get(&block, field_of(dialect, "tiling_rows")).number, rows);
            }
        }
    }
    assert_string_equal(reported(built_in("pd-q"), "tiling_rows", "01 00 01 00"), "None");
    assert_string_equal(reported(built_in("pd-q"), "tiling_rows", "01 00 01 97"), "None");
}

TEST(test_a_display_with_one_volume_byte_is_sent_one)
{
    assert_string_equal(set_on("philips", "volume=22", "0A"), "44 16");
    assert_string_equal(set_on("philips", "volume=22", "0A 4D"), "44 16 4D");
    assert_string_equal(set_on("philips", "audio_out_volume=22", "0A"), "this display has no audio_out_volume");
}

TEST(test_a_playlist_goes_with_its_source)
{
    assert_string_equal(set_on("philips", "source=Media Player playlist=3", NULL), "AC 16 03 01 00");
    assert_string_equal(set_on("philips", "playlist=2", "10 01"), "AC 10 02 01 00");
    assert_string_equal(set_on("philips", "source=HDMI 1", "16 03 01 00"), "AC 0D 00 01 00");
}

TEST(test_the_monitor_s_sources_have_pairs_of_their_own)
{
    assert_string_equal(set_on("philips-monitor", "source=HDMI 2", NULL), "AC 06 03 01 00");
    assert_string_equal(set_on("philips-monitor", "source=DisplayPort", NULL), "AC 09 04 01 00");
    assert_string_equal(set_on("philips-monitor", "source=Mini DisplayPort", NULL), "AC 09 05 01 00");
    assert_string_equal(set_on("philips-monitor", "source=VGA", NULL), "AC 05 00 01 00");
    assert_string_equal(set_on("philips-monitor", "brightness=30", "64 00 32 32 00"), "32 1E 00 32 32 00");
}

TEST(test_first_gives_two_s_complement)
{
    const sicp_dialect *dialect = loaded("{name: x, extends: generic, commands: {tone: {get: 43, set: 42, fields: "
                                         "[{property: bass, range: [-8, 8], first: F8}]}}}");
    assert_string_equal(set_bytes(dialect, "bass=-1", NULL), "42 FF");
    assert_string_equal(set_bytes(dialect, "bass=8", NULL), "42 08");
    assert_string_equal(reported(dialect, "bass", "F8"), "-8");
    assert_string_equal(reported(dialect, "bass", "09"), "None");
}

TEST(test_a_source_without_a_report_shows_as_none_of_the_others)
{
    const sicp_field *source = field_of(built_in("philips-classic"), "source");
    sicp_change change = {source, {.known = true, .number = sicp_field_option(source, "Card DVI-D")}};
    assert_true(sicp_change_shows(&change, &(sicp_data){2, {0xFD, 0x0C}}));
    assert_false(sicp_change_shows(&change, &(sicp_data){2, {0xFD, 0x0A}}));
}

/* Each field holds its first value, but for those that bound others. */
static sicp_data roomy_block(const sicp_dialect *dialect, const sicp_command *command)
{
    sicp_data block = command->report;
    for (int i = 0; i < command->field_count; i++) {
        const sicp_field *field = &dialect->fields[command->first_field + i];
        bool bounds = field->wall_stride || strstr(field->property, "_max");
        sicp_block_put(&block, field, &(sicp_value){.number = bounds ? field->high : field->low});
    }
    return block;
}

static void assert_changes_one_thing(const sicp_dialect *dialect, const sicp_change *change)
{
    const sicp_command *command = &dialect->commands[change->field->command];
    sicp_data before = roomy_block(dialect, command);
    sicp_data after;
    sicp_frame set;
    sicp_error error;
    if (!sicp_write_encode(&(sicp_write){dialect, change, 1}, &before, &set, &after, &error)) {
        assert_contains(error.message, "_min (");
        return;
    }
    static sicp_change heard[SICP_FIELDS_MAX];
    size_t count = 0;
    assert_int_equal(sicp_set_decode(dialect, change->field->command, &set, heard, &count), SICP_SET_VALID);
    sicp_data applied = before;
    for (size_t i = 0; i < count; i++)
        sicp_block_put(&applied, heard[i].field, &heard[i].value);
    assert_true(sicp_data_equal(&applied, &after));
    assert_true(sicp_change_shows(change, &after));
    for (int i = 0; i < command->field_count; i++) {
        const sicp_field *other = &dialect->fields[command->first_field + i];
        if (other != change->field && !other->keep_applies)
            assert_int_equal(sicp_block_get(&after, other).number, sicp_block_get(&before, other).number);
    }
}

TEST(test_every_value_of_every_dialect_changes_one_thing)
{
    for (size_t d = 0; d < sicp_catalog_count(built_ins()); d++) {
        const sicp_dialect *dialect = sicp_catalog_at(built_ins(), d);
        for (const sicp_field *field = dialect->fields; field < dialect->fields + dialect->field_count; field++) {
            if (!field->writable || field->type > SICP_TYPE_CHOICE || sicp_field_is_derived(field))
                continue;
            int last = field->option_count ? (int)field->option_count - 1 : field->high;
            for (int number = field->low; number <= last; number += field->step) {
                if (!field->option_count || field->options[number].set.length)
                    assert_changes_one_thing(dialect, &(sicp_change){field, {.known = true, .number = number}});
            }
        }
    }
}

static sicp_frame frame_of(const char *hex)
{
    return (sicp_frame){.id = 1, .opcode = data_of(hex).bytes[0], .data = data_of(hex + 2)};
}

static sicp_set_verdict verdict(const char *property, const char *hex)
{
    static sicp_change changes[SICP_FIELDS_MAX];
    const sicp_dialect *dialect = built_in("philips-classic");
    sicp_frame set = frame_of(hex);
    size_t count = 0;
    return sicp_set_decode(dialect, field_of(dialect, property)->command, &set, changes, &count);
}

TEST(test_a_display_s_view_of_a_wrong_set)
{
    assert_int_equal(verdict("volume", "44 3D"), SICP_SET_TOO_HIGH);
    assert_int_equal(verdict("bass", "42 32 29"), SICP_SET_TOO_LOW);
    assert_int_equal(verdict("bass", "42 32"), SICP_SET_MALFORMED);
    assert_int_equal(verdict("source", "AC 0D 00 00 00"), SICP_SET_MALFORMED);
    assert_int_equal(verdict("auto_adjust", "70 41 00"), SICP_SET_OTHER_COMMAND);
}

static void assert_explained(sicp_sender sender, const char *hex, const char *request_hex, const char *expected)
{
    sicp_frame frame = frame_of(hex);
    sicp_frame request = frame_of(request_hex ? request_hex : "00");
    sicp_text text = {0};
    bool known =
        sicp_explain(&text, built_in("pd-q"), &sicp_framings[0], sender, &frame, request_hex ? &request : NULL);
    assert_string_equal(sicp_text_get(&text), expected);
    assert_int_equal(known, strncmp(expected, "opcode", 6) != 0);
    sicp_text_free(&text);
}

TEST(test_frames_in_words)
{
    assert_explained(SICP_FROM_HOST, "45", NULL, "get volume, audio_out_volume");
    assert_explained(SICP_FROM_HOST, "44 14 FF", NULL, "set volume=20 audio_out_volume=unknown");
    assert_explained(SICP_FROM_HOST, "70 40 00", NULL, "auto_adjust");
    assert_explained(SICP_FROM_HOST, "56 01", NULL, "opcode 56, data 01");
    assert_explained(SICP_FROM_DISPLAY, "00 03", NULL, "status: not supported, or not allowed now");
    assert_explained(SICP_FROM_DISPLAY, "0F 00 02", NULL, "operating_hours=2 or signal=ON");
    assert_explained(SICP_FROM_DISPLAY, "0F 00 02", "0F 01", "signal=ON");
}

/* Factory reset, the setters of the monitor id and the group id, and C0, which sets both. */
TEST(test_philips_offers_nothing_that_resets_or_readdresses)
{
    const sicp_dialect *philips = built_in("philips");
    for (int i = 0; i < philips->command_count; i++) {
        assert_null(memchr("\x56\x69\x5C\xC0", philips->commands[i].get.opcode, 4));
        assert_null(memchr("\x56\x69\x5C\xC0", philips->commands[i].set.opcode, 4));
    }
}

TEST(test_generic_writes_only_power)
{
    const sicp_dialect *generic = built_in("generic");
    for (int i = 0; i < generic->field_count; i++)
        assert_int_equal(generic->fields[i].writable, &generic->fields[i] == generic->power);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(test_fields_out_of_range_go_back_byte_for_byte),
        cmocka_unit_test(test_bytes_outside_the_known_fields_go_back_too),
        cmocka_unit_test(test_one_lock_keeps_the_other_and_the_unused_bits),
        cmocka_unit_test(test_a_write_without_its_neighbours_asks_for_all_of_them),
        cmocka_unit_test(test_volume_limits_keep_their_order),
        cmocka_unit_test(test_a_tile_lies_within_its_wall),
        cmocka_unit_test(test_columns_and_rows_keep_each_other),
        cmocka_unit_test(test_every_wall_size_reads_back_the_last_column_too),
        cmocka_unit_test(test_a_display_with_one_volume_byte_is_sent_one),
        cmocka_unit_test(test_a_playlist_goes_with_its_source),
        cmocka_unit_test(test_the_monitor_s_sources_have_pairs_of_their_own),
        cmocka_unit_test(test_first_gives_two_s_complement),
        cmocka_unit_test(test_a_source_without_a_report_shows_as_none_of_the_others),
        cmocka_unit_test(test_every_value_of_every_dialect_changes_one_thing),
        cmocka_unit_test(test_a_display_s_view_of_a_wrong_set),
        cmocka_unit_test(test_frames_in_words),
        cmocka_unit_test(test_philips_offers_nothing_that_resets_or_readdresses),
        cmocka_unit_test(test_generic_writes_only_power),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
