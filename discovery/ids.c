#include "discovery/ids.h"

#include "support/text.h"

#include <inttypes.h>
#include <stdlib.h>
#include <string.h>

#define LOWER_CASE_AND_DIGITS "abcdefghijklmnopqrstuvwxyz0123456789"
#define LETTERS_AND_DIGITS "ABCDEFGHIJKLMNOPQRSTUVWXYZ" LOWER_CASE_AND_DIGITS

/* A dash starts every escape. */
static void add_escaped(sicp_text *id, const char *text, const char *kept)
{
    for (const char *c = text; *c; c++) {
        if (strchr(kept, *c))
            sicp_text_add(id, "%c", *c);
        else if (*c == '-')
            sicp_text_add(id, "--");
        else
            sicp_text_add(id, "-%02X", (unsigned)(unsigned char)*c);
    }
}

/* The first underscore ends the base topic. */
char *discovery_device_id(const char *base_topic, const char *key)
{
    sicp_text id = {0};
    add_escaped(&id, base_topic, LETTERS_AND_DIGITS);
    sicp_text_add(&id, "_");
    add_escaped(&id, key, LETTERS_AND_DIGITS "_");
    return sicp_text_take(&id);
}

/* A property has no dash, so the last dash ends the device's id. */
char *discovery_unique_id(const char *base_topic, const char *key, const char *property)
{
    char *device = discovery_device_id(base_topic, key);
    char *id = sicp_format("%s-%s", device, property);
    free(device);
    return id;
}

/* Adds the words of `text` in lower case, with one underscore between words. */
static void add_words(sicp_text *slug, const char *text)
{
    for (const char *c = text + strcspn(text, LETTERS_AND_DIGITS); *c; c += strcspn(c, LETTERS_AND_DIGITS)) {
        sicp_text_add(slug, "%s", slug->length ? "_" : "");
        for (const char *end = c + strspn(c, LETTERS_AND_DIGITS); c < end; c++)
            sicp_text_add(slug, "%c", *c >= 'A' && *c <= 'Z' ? *c - 'A' + 'a' : *c);
    }
}

/* A name that is added here changes the entity ids of the keys that end like it, so the list is closed. */
static const char compound_properties[] =
    " volume_up volume_down remote_key audio_out_volume audio_out_volume_min audio_out_volume_max "
    "audio_out_volume_at_power_on volume_min volume_max volume_at_power_on color_temperature picture_format "
    "picture_style color_temperature_kelvin black_level red_gain green_gain blue_gain red_offset green_offset "
    "blue_offset auto_adjust pixel_shift av_mute test_pattern remote_lock keypad_lock cold_start auto_signal "
    "smart_power power_save eco_mode power_on_logo info_osd tiling_position tiling_columns tiling_rows "
    "tiling_frame_compensation schedule_1 schedule_2 schedule_3 schedule_4 schedule_5 schedule_6 schedule_7 "
    "operating_hours temperature_2 build_date sicp_version mac_address serial_number ";

/* True for lobby_audio_out and volume, which would read as lobby and audio_out_volume. */
static bool reads_as_another_property(const char *key, const char *property)
{
    bool known = false;
    for (const char *gap = strchr(key, '_'); gap && !known; gap = strchr(gap + 1, '_')) {
        char *longer = sicp_format(" %s_%s ", gap + 1, property);
        known = strstr(compound_properties, longer) != NULL;
        free(longer);
    }
    return known;
}

static uint32_t hash_fnv1a(const char *text)
{
    uint32_t hash = 2166136261U;
    for (const char *c = text; *c; c++)
        hash = (hash ^ (unsigned char)*c) * 16777619U;
    return hash;
}

/* The base topic is always there: sensor.lobby_temperature is too likely to be the room's thermometer already. */
char *discovery_object_id(const char *base_topic, const char *key, const char *property)
{
    char *device = discovery_device_id(base_topic, key);
    sicp_text slug = {0};
    add_words(&slug, base_topic);
    add_words(&slug, key);
    if (strcmp(sicp_text_get(&slug), device) != 0 || reads_as_another_property(key, property))
        sicp_text_add(&slug, "%s%08" PRIx32, slug.length ? "_" : "", hash_fnv1a(device));
    add_words(&slug, property);
    free(device);
    return sicp_text_take(&slug);
}
