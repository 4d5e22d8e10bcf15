#include "discovery/presentation.h"

#include <ctype.h>
#include <stdlib.h>
#include <string.h>

static const discovery_kind slider = {.platform = "number", .mode = "slider"};
static const discovery_kind box = {.platform = "number", .mode = "box"};
static const discovery_kind celsius = {"sensor", "temperature", "measurement", "°C", NULL};
static const discovery_kind hours = {"sensor", "duration", "total_increasing", "h", NULL};
static const discovery_kind connectivity = {.platform = "binary_sensor", .device_class = "connectivity"};
static const discovery_kind flag = {.platform = "binary_sensor"};
static const discovery_kind reading = {.platform = "sensor"};
static const discovery_kind restart = {.platform = "button", .device_class = "restart"};

/* A device's page sorts by name, so settings that belong together start with the same word. An entity that was once
 * released must not become an extra: a large fleet would lose it. */
static const discovery_presentation presentations[] = {
    {"power", "Power", "mdi:power", DISCOVERY_MAIN, NULL},
    {"source", "Source", "mdi:import", DISCOVERY_MAIN, NULL},
    {"volume", "Volume", "mdi:volume-high", DISCOVERY_MAIN, &slider},
    {"mute", "Mute", "mdi:volume-off", DISCOVERY_MAIN, NULL},
    {"brightness", "Brightness", "mdi:brightness-6", DISCOVERY_MAIN, &slider},
    {"temperature", "Temperature", NULL, DISCOVERY_MAIN, &celsius},
    {"led_strip", "LED strip", "mdi:led-strip-variant", DISCOVERY_MAIN, NULL},
    {"tile", "Tile as one picture", "mdi:arrow-expand-all", DISCOVERY_MAIN, NULL},
    {"untile", "Untile", "mdi:view-grid-outline", DISCOVERY_MAIN, NULL},
    {"volume_up", "Volume up", "mdi:volume-plus", DISCOVERY_MAIN_RARE, NULL},
    {"volume_down", "Volume down", "mdi:volume-minus", DISCOVERY_MAIN_RARE, NULL},
    {"remote_key", "Remote key", "mdi:remote", DISCOVERY_MAIN_RARE, NULL},
    {"playlist", "Playlist or URL number", "mdi:playlist-play", DISCOVERY_DETAIL, &box},

    {"audio_out_volume", "Audio out volume", "mdi:audio-input-stereo-minijack", DISCOVERY_DETAIL_RARE, NULL},
    {"audio_out_volume_min", "Audio out minimum", "mdi:volume-low", DISCOVERY_DETAIL_RARE, NULL},
    {"audio_out_volume_max", "Audio out maximum", "mdi:volume-high", DISCOVERY_DETAIL_RARE, NULL},
    {"audio_out_volume_at_power_on", "Audio out at power-on", "mdi:volume-medium", DISCOVERY_DETAIL_RARE, NULL},
    {"volume_min", "Volume minimum", "mdi:volume-low", DISCOVERY_DETAIL_RARE, NULL},
    {"volume_max", "Volume maximum", "mdi:volume-high", DISCOVERY_DETAIL_RARE, NULL},
    {"volume_at_power_on", "Volume at power-on", "mdi:volume-medium", DISCOVERY_DETAIL_RARE, NULL},
    {"treble", "Treble", "mdi:music-clef-treble", DISCOVERY_DETAIL_RARE, NULL},
    {"bass", "Bass", "mdi:music-clef-bass", DISCOVERY_DETAIL_RARE, NULL},

    {"backlight", "Backlight", "mdi:television-ambient-light", DISCOVERY_DETAIL, NULL},
    {"contrast", "Contrast", "mdi:contrast-circle", DISCOVERY_DETAIL, NULL},
    {"color_temperature", "Color temperature", "mdi:temperature-kelvin", DISCOVERY_DETAIL, NULL},
    {"picture_format", "Picture format", "mdi:aspect-ratio", DISCOVERY_DETAIL, NULL},
    {"picture_style", "Picture style", "mdi:image-outline", DISCOVERY_DETAIL, NULL},
    {"color", "Color", "mdi:palette", DISCOVERY_DETAIL_RARE, NULL},
    {"color_temperature_kelvin", "Color temperature of user 2", "mdi:temperature-kelvin", DISCOVERY_DETAIL_RARE, NULL},
    {"sharpness", "Sharpness", "mdi:triangle-outline", DISCOVERY_DETAIL_RARE, NULL},
    {"tint", "Tint", "mdi:invert-colors", DISCOVERY_DETAIL_RARE, NULL},
    {"black_level", "Black level", "mdi:brightness-4", DISCOVERY_DETAIL_RARE, NULL},
    {"gamma", "Gamma", "mdi:gamma", DISCOVERY_DETAIL_RARE, NULL},
    {"red_gain", "Gain, red", "mdi:alpha-r-circle", DISCOVERY_DETAIL_RARE, NULL},
    {"green_gain", "Gain, green", "mdi:alpha-g-circle", DISCOVERY_DETAIL_RARE, NULL},
    {"blue_gain", "Gain, blue", "mdi:alpha-b-circle", DISCOVERY_DETAIL_RARE, NULL},
    {"red_offset", "Offset, red", "mdi:alpha-r-circle-outline", DISCOVERY_DETAIL_RARE, NULL},
    {"green_offset", "Offset, green", "mdi:alpha-g-circle-outline", DISCOVERY_DETAIL_RARE, NULL},
    {"blue_offset", "Offset, blue", "mdi:alpha-b-circle-outline", DISCOVERY_DETAIL_RARE, NULL},
    {"auto_adjust", "Auto-adjust VGA", "mdi:auto-fix", DISCOVERY_DETAIL_RARE, NULL},
    {"pixel_shift", "Pixel shift", "mdi:arrow-all", DISCOVERY_DETAIL_RARE, NULL},
    {"av_mute", "A/V mute", "mdi:television-off", DISCOVERY_DETAIL_RARE, NULL},
    {"test_pattern", "Test pattern", "mdi:checkerboard", DISCOVERY_DETAIL_RARE, NULL},

    {"remote_lock", "Remote lock", "mdi:remote-off", DISCOVERY_DETAIL, NULL},
    {"keypad_lock", "Keypad lock", "mdi:lock", DISCOVERY_DETAIL, NULL},
    {"cold_start", "After a power cut", "mdi:power-plug", DISCOVERY_DETAIL, NULL},
    {"auto_signal", "Automatic source", "mdi:magnify-scan", DISCOVERY_DETAIL_RARE, NULL},
    {"language", "Menu language", "mdi:translate", DISCOVERY_DETAIL_RARE, NULL},
    {"smart_power", "Smart power", "mdi:leaf", DISCOVERY_DETAIL_RARE, NULL},
    {"power_save", "Power save", "mdi:power-sleep", DISCOVERY_DETAIL_RARE, NULL},
    {"apm", "Advanced power management", "mdi:lan-pending", DISCOVERY_DETAIL_RARE, NULL},
    {"eco_mode", "Eco mode", "mdi:sprout", DISCOVERY_DETAIL_RARE, NULL},
    {"power_on_logo", "Power-on logo", "mdi:image-frame", DISCOVERY_DETAIL_RARE, NULL},
    {"info_osd", "Information OSD", "mdi:information-outline", DISCOVERY_DETAIL_RARE, NULL},
    {"boot_source", "Source at power-on", "mdi:import", DISCOVERY_EXTRA, NULL},
    {"boot_playlist", "Playlist at power-on", "mdi:playlist-play", DISCOVERY_EXTRA, &box},
    {"freeze", "Freeze picture", "mdi:pause", DISCOVERY_DETAIL_RARE, NULL},
    {"touch_lock", "Touch lock", "mdi:gesture-tap", DISCOVERY_EXTRA, NULL},
    {"wake_on_lan", "Wake-on-LAN", "mdi:lan-pending", DISCOVERY_EXTRA, NULL},
    {"light_sensor", "Light sensor", "mdi:brightness-auto", DISCOVERY_EXTRA, NULL},
    {"presence_sensor", "Presence sensor", "mdi:motion-sensor", DISCOVERY_EXTRA, NULL},
    {"restart", "Restart", NULL, DISCOVERY_DETAIL_RARE, &restart},

    {"tiling", "Tiling", "mdi:view-grid", DISCOVERY_DETAIL_RARE, NULL},
    {"tiling_position", "Tiling position", "mdi:numeric", DISCOVERY_DETAIL_RARE, &box},
    {"tiling_columns", "Tiling columns", "mdi:view-column", DISCOVERY_DETAIL_RARE, &box},
    {"tiling_rows", "Tiling rows", "mdi:view-sequential", DISCOVERY_DETAIL_RARE, &box},
    {"tiling_frame_compensation", "Tiling frame compensation", "mdi:border-inside", DISCOVERY_DETAIL_RARE, NULL},

    {"schedule_1", "Schedule 1", "mdi:calendar-clock", DISCOVERY_DETAIL_RARE, NULL},
    {"schedule_2", "Schedule 2", "mdi:calendar-clock", DISCOVERY_DETAIL_RARE, NULL},
    {"schedule_3", "Schedule 3", "mdi:calendar-clock", DISCOVERY_DETAIL_RARE, NULL},
    {"schedule_4", "Schedule 4", "mdi:calendar-clock", DISCOVERY_DETAIL_RARE, NULL},
    {"schedule_5", "Schedule 5", "mdi:calendar-clock", DISCOVERY_DETAIL_RARE, NULL},
    {"schedule_6", "Schedule 6", "mdi:calendar-clock", DISCOVERY_DETAIL_RARE, NULL},
    {"schedule_7", "Schedule 7", "mdi:calendar-clock", DISCOVERY_DETAIL_RARE, NULL},
    /* Enabled, it would add a line to the logbook every minute. */
    {"clock", "Clock", NULL, DISCOVERY_DETAIL_RARE, NULL},
    {"date", "Clock date", NULL, DISCOVERY_EXTRA, NULL},
    {"time_sync", "Clock: time sync", NULL, DISCOVERY_EXTRA, NULL},
    {"set_clock", "Clock: set to now", "mdi:clock-check", DISCOVERY_DETAIL, NULL},

    {"responding", "Connection", NULL, DISCOVERY_DETAIL, &connectivity},
    {"state", "State", "mdi:list-status", DISCOVERY_DETAIL, NULL},
    {"signal", "Input signal", "mdi:video-input-hdmi", DISCOVERY_DETAIL, &connectivity},
    {"operating_hours", "Operating hours", NULL, DISCOVERY_DETAIL, &hours},
    {"temperature_2", "Temperature 2", NULL, DISCOVERY_DETAIL, &celsius},
    {"platform", "Platform", "mdi:chip", DISCOVERY_DETAIL_RARE, NULL},
    {"platform_version", "Platform version", "mdi:chip", DISCOVERY_EXTRA, NULL},
    {"build_date", "Firmware date", "mdi:calendar", DISCOVERY_DETAIL_RARE, NULL},
    {"sicp_version", "SICP version", "mdi:serial-port", DISCOVERY_DETAIL_RARE, NULL},
    {"mac_address", "MAC address", "mdi:ethernet", DISCOVERY_DETAIL_RARE, NULL},
    {"inputs", "Inputs", "mdi:import", DISCOVERY_EXTRA, NULL},
    {"model", "Model", NULL, DISCOVERY_IDENTITY, NULL},
    {"firmware", "Firmware", NULL, DISCOVERY_IDENTITY, NULL},
    {"serial_number", "Serial number", NULL, DISCOVERY_IDENTITY, NULL},
};

/* By the last word of the property. The names follow that of the page, and sort in the order of use. Beside a
 * time there is no room for the whole name, so the icon must tell start from stop. */
static const discovery_presentation schedule_parts[] = {
    {"enabled", "active", "mdi:calendar-clock", DISCOVERY_DETAIL, NULL},
    {"days", "days, such as mon-fri", "mdi:calendar-week", DISCOVERY_DETAIL, NULL},
    {"source", "source", "mdi:import", DISCOVERY_DETAIL, NULL},
    {"on", "start", "mdi:weather-sunset-up", DISCOVERY_DETAIL, NULL},
    {"off", "stop", "mdi:weather-sunset-down", DISCOVERY_DETAIL, NULL},
    {"tag", "playlist or URL number", NULL, DISCOVERY_EXTRA, &box},
};

/* A display tells how these sensors are set, and not what they sense. */
static const struct {
    const char *setting;
    discovery_presentation status;
} statuses[] = {
    {"light_sensor", {"light_sensor_status", "Light sensor status", "mdi:brightness-auto", DISCOVERY_DETAIL, &flag}},
    {"presence_sensor",
     {"presence_sensor_status", "Presence sensor status", "mdi:motion-sensor", DISCOVERY_DETAIL, &reading}},
};

static const discovery_presentation *find_in(const discovery_presentation *table, size_t count, const char *property)
{
    for (size_t i = 0; i < count; i++) {
        if (strcmp(table[i].property, property) == 0)
            return &table[i];
    }
    return NULL;
}

const discovery_presentation *discovery_presentation_find(const char *property)
{
    return find_in(presentations, SICP_COUNT(presentations), property);
}

const discovery_presentation *discovery_presentation_of(const sicp_field *field)
{
    if (field->form == SICP_FORM_SCHEDULE_PART)
        return find_in(schedule_parts, SICP_COUNT(schedule_parts), strrchr(field->property, '_') + 1);
    return discovery_presentation_find(field->property);
}

const discovery_presentation *discovery_status_of(const char *property)
{
    for (size_t i = 0; i < SICP_COUNT(statuses); i++) {
        if (strcmp(statuses[i].setting, property) == 0)
            return &statuses[i].status;
    }
    return NULL;
}

discovery_place discovery_place_of(const sicp_field *field)
{
    const discovery_presentation *known = discovery_presentation_of(field);
    if (field->form == SICP_FORM_SCHEDULE_PART && field->page > 1)
        return DISCOVERY_EXTRA;
    if (known)
        return known->place;
    return field->rare ? DISCOVERY_EXTRA : DISCOVERY_DETAIL;
}

/* "Fan speed" for the first `length` characters of fan_speed. */
static char *in_words(const char *property, size_t length)
{
    char *name = sicp_format("%.*s", (int)length, property);
    for (char *gap = strchr(name, '_'); gap; gap = strchr(gap, '_'))
        *gap = ' ';
    name[0] = (char)toupper((unsigned char)name[0]);
    return name;
}

char *discovery_name(const sicp_field *field)
{
    const discovery_presentation *known = discovery_presentation_of(field);
    if (known && field->form == SICP_FORM_SCHEDULE_PART) {
        char *page = in_words(field->property, strlen(field->property) - strlen(known->property));
        char *name = sicp_format("%s%s", page, known->name);
        free(page);
        return name;
    }
    if (field->label || known)
        return sicp_copy(field->label ? field->label : known->name);
    return in_words(field->property, strlen(field->property));
}
