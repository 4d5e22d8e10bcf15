#include "gateway/config/added_file.h"

#include "gateway/config/files.h"
#include "gateway/config/loader.h"

#include <errno.h>
#include <fcntl.h>
#include <libgen.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#define NAME "displays.json"
#define DRAFT NAME ".new"

char *added_file_path(const char *data_dir)
{
    return sicp_format("%s/" NAME, data_dir);
}

/* Returns the bytes of a character that YAML refuses or takes for a line break, or 0. */
static size_t awkward_character(const uint8_t *at, unsigned *code)
{
    size_t length = at[0] == 0x7F ? 1 : 0;
    *code = at[0];
    if (at[0] == 0xC2 && at[1] >= 0x80 && at[1] < 0xA0) {
        *code = at[1];
        length = 2;
    } else if ((at[0] == 0xE2 || at[0] == 0xEF) && (at[1] & 0xC0) == 0x80 && (at[2] & 0xC0) == 0x80) {
        *code = (at[0] & 0x0FU) << 12 | (at[1] & 0x3FU) << 6 | (at[2] & 0x3FU);
        length = *code == 0x2028 || *code == 0x2029 || *code == 0xFEFF || *code >= 0xFFFE ? 3 : 0;
    }
    return length;
}

char *added_file_json(const cJSON *value)
{
    char *plain = sicp_require(cJSON_PrintUnformatted(value));
    sicp_text text = {0};
    for (const char *at = plain; *at;) {
        unsigned code = 0;
        size_t length = awkward_character((const uint8_t *)at, &code);
        if (length)
            sicp_text_add(&text, "\\u%04x", code);
        else
            sicp_text_add(&text, "%c", *at);
        at += length ? length : 1;
    }
    free(plain);
    return sicp_text_take(&text);
}

static void add_entry(sicp_text *entries, const char *key, const char *json)
{
    cJSON *name = cJSON_CreateString(key);
    char *quoted = added_file_json(name);
    sicp_text_add(entries, "%s\n  %s: %s", entries->length ? "," : "", quoted, json);
    free(quoted);
    cJSON_Delete(name);
}

char *added_file_text(const config *running, const char *key, const cJSON *settings)
{
    char *json = settings ? added_file_json(settings) : NULL;
    sicp_text entries = {0};
    bool replaced = false;
    for (const added_display *old = running->added; old < running->added + running->added_count; old++) {
        bool meant = strcmp(old->key, key) == 0;
        if (!meant || json)
            add_entry(&entries, old->key, meant ? json : old->json);
        replaced |= meant;
    }
    if (json && !replaced)
        add_entry(&entries, key, json);
    char *text = sicp_format("{\"format\": %d, \"displays\": {%s\n}}\n", ADDED_FILE_FORMAT, sicp_text_get(&entries));
    sicp_text_free(&entries);
    free(json);
    return text;
}

bool added_file_is_writable(const config *running, sicp_error *error)
{
    if (!running->data_dir)
        return sicp_fail(error, "the gateway has no folder to save displays in; set data_dir (SICP2MQTT_DATA_DIR)");
    char *copy = sicp_copy(running->data_dir);
    const char *folder = copy;
    int cause = 0;
    while ((cause = access(folder, W_OK | X_OK) == 0 ? 0 : errno) == ENOENT && strcmp(folder, "/") != 0)
        folder = dirname(copy);
    free(copy);
    return !cause || sicp_fail(error, "user %u cannot write to data_dir %s: %s", (unsigned)getuid(), running->data_dir,
                               strerror(cause));
}

bool added_file_is_unchanged(const config *running, sicp_error *error)
{
    sicp_arena scratch = {0};
    char *path = added_file_path(running->data_dir);
    const config_file *loaded = config_find_input(running->inputs->files, path);
    bool unchanged = access(path, F_OK) != 0;
    size_t length = 0;
    const char *bytes = unchanged ? NULL : config_read_file(&scratch, path, &length, error);
    if (bytes)
        unchanged = (loaded && loaded->length == length && memcmp(loaded->bytes, bytes, length) == 0) ||
                    sicp_fail(error, "%s has changed since the gateway read it; reload or restart the gateway", path);
    sicp_arena_free(&scratch);
    free(path);
    return unchanged;
}

/* These set errno if they fail. */

static int open_folder(const char *path)
{
    char *parents = sicp_format("%s/", path);
    int cause = 0;
    for (char *slash = parents; (slash = strchr(slash + 1, '/')); *slash = '/') {
        *slash = '\0';
        if (mkdir(parents, 0750) != 0 && errno != EEXIST && !cause)
            cause = errno;
    }
    free(parents);
    int folder = open(path, O_RDONLY | O_DIRECTORY | O_CLOEXEC);
    if (folder < 0 && errno == ENOENT && cause)
        errno = cause;
    return folder;
}

static bool write_draft(int folder, const char *text)
{
    unlinkat(folder, DRAFT, 0);
    int fd = openat(folder, DRAFT, O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC, 0640);
    if (fd < 0)
        return false;
    ssize_t written = 0;
    while (*text && (written = write(fd, text, strlen(text))) > 0)
        text += written;
    bool whole = !*text && fsync(fd) == 0;
    int cause = errno;
    bool closed = close(fd) == 0;
    if (!whole)
        errno = cause;
    return whole && closed;
}

bool added_file_save(const char *data_dir, const char *text, sicp_error *error)
{
    int folder = open_folder(data_dir);
    bool saved = folder >= 0 && write_draft(folder, text) && renameat(folder, DRAFT, folder, NAME) == 0;
    if (!saved)
        sicp_fail(error, "cannot save %s/" NAME ": %s; nothing was changed", data_dir, strerror(errno));
    if (folder < 0)
        return false;
    /* Some file systems cannot sync a folder, and the file has been replaced by now in any case. */
    if (saved)
        fsync(folder);
    else
        unlinkat(folder, DRAFT, 0);
    close(folder);
    return saved;
}
