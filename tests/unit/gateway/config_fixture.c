#include "config_fixture.h"

#include <string.h>

#define FILE_OF(path, text)                                                                                            \
    {                                                                                                                  \
        path, text, sizeof(text) - 1                                                                                   \
    }

static const struct {
    const char *path;
    const char *bytes;
    size_t length;
} files[] = {
    FILE_OF("/site/ca.pem", "-----BEGIN CERTIFICATE-----\n"),
    FILE_OF("/site/panel.yaml", "name: my-panel\nextends: pd-q\n"),
    FILE_OF("/site/broken.yaml", "name: broken\nextends: nothing\n"),
    FILE_OF("/site/bare", " pä55 "),
    FILE_OF("/site/unix", " pä55 \n"),
    FILE_OF("/site/notepad", "\xEF\xBB\xBF pä55 \r\n \r\n"),
    FILE_OF("/site/powershell", "\xFF\xFE \0p\0\xE4\0\x35\0\x35\0 \0\r\0\n\0"),
    FILE_OF("/site/legacy", "p\xE4ss\n"),
    FILE_OF("/site/empty", "\n"),
    FILE_OF("/site/two-lines", "hunter2\nhunter3\n"),
    FILE_OF("/site/binary", "hunter2\0hunter3"),
};

static const char *current_yaml;

static const char *read_file(sicp_arena *arena, const char *path, size_t *length, sicp_error *error)
{
    (void)arena;
    if (strcmp(path, "/site/config.yaml") == 0) {
        *length = strlen(current_yaml);
        return current_yaml;
    }
    for (size_t i = 0; i < SICP_COUNT(files); i++) {
        if (strcmp(path, files[i].path) == 0) {
            *length = files[i].length;
            return files[i].bytes;
        }
    }
    sicp_fail(error, "cannot read %s: No such file or directory", path);
    return NULL;
}

static config *load(config_given given, sicp_error *error)
{
    static const sicp_catalog *built_ins;
    if (!built_ins)
        built_ins = sicp_catalog_new();
    config_host host = {given.environment, NULL, read_file, built_ins};
    current_yaml = given.yaml;
    given.flags.file = given.yaml ? "/site/config.yaml" : NULL;
    given.flags.displays = given.displays;
    while (given.displays[given.flags.display_count])
        given.flags.display_count++;
    return config_load_from(&host, &given.flags, error);
}

config *config_accepted(config_given given)
{
    sicp_error error;
    config *settings = load(given, &error);
    if (!settings)
        fail_msg("%s", error.message);
    return settings;
}

sicp_error config_refused(config_given given, const char *message_part)
{
    sicp_error error = {"nothing"};
    config *settings = load(given, &error);
    bool accepted = settings != NULL;
    config_free(settings);
    if (accepted || !strstr(error.message, message_part))
        fail_msg("expected \"%s\", got %s, for\n%s", message_part, accepted ? "no error" : error.message,
                 given.yaml ? given.yaml : "no file");
    return error;
}

void config_all_refused(const config_mistake *mistakes, size_t count)
{
    for (size_t i = 0; i < count; i++)
        config_refused((config_given){.yaml = mistakes[i].yaml}, mistakes[i].message);
}
