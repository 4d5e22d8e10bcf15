/* The input is up to four parts, with a form feed between them: the configuration file, the text of every other file,
 * SICP2MQTT_DISPLAYS and --broker. No real file is read. */
#include "fuzz.h"

#include "gateway/config/config.h"

#define CONFIG_PATH "/site/config.yaml"

enum {
    CONFIG_FILE,
    OTHER_FILE,
    DISPLAYS,
    BROKER,
    PART_COUNT,
};

static struct {
    char *text;
    size_t length;
} parts[PART_COUNT];

static const char *read_part(sicp_arena *arena, const char *path, size_t *length, sicp_error *error)
{
    (void)arena;
    int part = strcmp(path, CONFIG_PATH) == 0 ? CONFIG_FILE : OTHER_FILE;
    *length = parts[part].length;
    if (!parts[part].text)
        sicp_fail(error, "cannot read %s: No such file or directory", path);
    return parts[part].text;
}

static void split(const uint8_t *data, size_t size)
{
    memset(parts, 0, sizeof parts);
    for (size_t part = 0, at = 0; part < PART_COUNT && at <= size; part++) {
        const uint8_t *end = memchr(data + at, '\f', size - at);
        parts[part].length = end ? (size_t)(end - data) - at : size - at;
        parts[part].text = fuzz_text(data + at, parts[part].length);
        at += parts[part].length + 1;
    }
}

static config *load(const char *variable, const char *broker, sicp_error *error)
{
    const config_host host = {(const char *[]){variable, NULL}, NULL, read_part, fuzz_built_ins()};
    return config_load_from(&host, &(config_flags){.file = CONFIG_PATH, .broker = broker}, error);
}

static void check_promises(const config *settings)
{
    CHECK(!strpbrk(settings->mqtt.base_topic, "+#") && !strchr(settings->mqtt.server, '@'));
    for (const display_config *d = settings->displays; d < settings->displays + settings->display_count; d++) {
        CHECK(*d->key && !strpbrk(d->key, "/+#") && sicp_is_printable(d->key) && sicp_is_printable(d->name));
        CHECK(d->id > 0 && d->link < settings->link_count);
    }
    for (const group_config *g = settings->groups; g < settings->groups + settings->group_count; g++) {
        CHECK(g->member_count > 0 && g->members[g->member_count - 1] < settings->display_count);
        CHECK(!g->columns || (size_t)g->columns * (size_t)g->rows == g->member_count);
    }
}

/* What `check` prints loads again and means the same. Only what looks like a stray password may be refused. */
static void check_printed_form(const config *settings)
{
    sicp_error error;
    free(parts[CONFIG_FILE].text);
    parts[CONFIG_FILE].text = config_print(settings);
    parts[CONFIG_FILE].length = strlen(parts[CONFIG_FILE].text);
    config *again = load(NULL, NULL, &error);
    if (!again) {
        fuzz_check(strstr(error.message, "a password seems") || strstr(error.message, "password belongs"),
                   error.message, __FILE__, __LINE__);
        return;
    }
    char *printed = config_print(again);
    CHECK(strcmp(printed, parts[CONFIG_FILE].text) == 0 && again->link_count == settings->link_count);
    for (size_t i = 0; i < again->link_count; i++)
        CHECK(config_link_equal(&again->links[i], &settings->links[i]));
    free(printed);
    config_free(again);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    sicp_error error = {""};
    log_set_level(LOG_LEVEL_NONE);
    split(data, size);
    char *variable = sicp_format("SICP2MQTT_DISPLAYS=%s", parts[DISPLAYS].text ? parts[DISPLAYS].text : "");
    config *settings = load(variable, parts[BROKER].text, &error);
    if (settings) {
        check_promises(settings);
        check_printed_form(settings);
    } else {
        CHECK(error.message[0] && sicp_is_printable(error.message));
    }
    config_free(settings);
    free(variable);
    for (size_t i = 0; i < PART_COUNT; i++)
        free(parts[i].text);
    return 0;
}
