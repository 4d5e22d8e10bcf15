/* The order of loading, and the settings at the top level. */
#include "gateway/base/log.h"
#include "gateway/config/added_file.h"
#include "gateway/config/files.h"
#include "gateway/config/loader.h"

#include <errno.h>
#include <libgen.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

enum {
    DEFAULT_POLL_MS = 5000,
    POLL_MIN_MS = 50,
    POLL_MAX_MS = 24 * 3600 * 1000,
};

const char *const config_log_levels[] = {"debug", "info", "warning", "error", NULL};

static bool find_folder(loader *l, const char *path)
{
    /* A pipe has no folder of its own. */
    if (strcmp(path, "/dev/stdin") == 0 || strstr(path, "/dev/fd/") == path || strstr(path, "/proc/") == path)
        return true;
    sicp_node name = config_node("--config", "the file's name", path);
    const char *absolute = NULL;
    if (!config_path(l, &name, &absolute))
        return false;
    l->folder = dirname(sicp_arena_copy(&l->scratch, absolute));
    return true;
}

static bool read_file(loader *l, const char *path)
{
    static const char *const keys[] = {"mqtt",     "homeassistant", "poll_interval", "log_level", "dialects",
                                       "displays", "groups",        "http",          "data_dir",  NULL};
    size_t length = 0;
    const char *bytes = find_folder(l, path) ? config_read_input(l, path, &length) : NULL;
    const sicp_node *root = bytes ? sicp_document_parse(&l->scratch, path, bytes, length, l->error) : NULL;
    l->settings->file = sicp_arena_copy(&l->settings->arena, path);
    l->layers[LAYER_FILE] = root;
    return root && config_guard_secrets(l, root) && sicp_node_expect_keys(root, keys, l->error);
}

static bool read_chosen_file(loader *l, const config_flags *flags)
{
    const char *named = flags->file ? flags->file : config_variable(l, "CONFIG");
    const char *usual = l->host->default_file;
    if (named || !usual)
        return !named || read_file(l, named);
    int cause = access(usual, R_OK) == 0 ? 0 : errno;
    if (cause != EACCES)
        return cause == ENOENT || read_file(l, usual);
    /* The Debian package closes the service's file to other users, who may still run a gateway of their own. */
    if (!flags->display_count)
        return sicp_fail(l->error, "user %u may not read %s; use sudo, or -c with another file (/dev/null for none)",
                         (unsigned)getuid(), usual);
    log_warning("going on without %s, which this user may not read", usual);
    return true;
}

/* Returns the name of the file's dialect, or NULL on error. A file that is named twice is added once. */
static const char *add_dialect_file(loader *l, const sicp_node *node, const char **names)
{
    config *settings = l->settings;
    const char *path = NULL;
    if (!config_path(l, node, &path))
        return NULL;
    for (size_t i = 0; i < settings->dialect_file_count; i++) {
        if (strcmp(settings->dialect_files[i], path) == 0)
            return names[i];
    }
    size_t length = 0;
    const char *bytes = config_read_input(l, path, &length);
    if (!bytes) {
        config_blame(l, node);
        return NULL;
    }
    const sicp_dialect *dialect = sicp_catalog_add(settings->catalog, path, bytes, length, l->error);
    if (!dialect)
        return NULL;
    names[settings->dialect_file_count] = dialect->name;
    settings->dialect_files[settings->dialect_file_count++] = path;
    return dialect->name;
}

/* Adds the listed files, and then the one that --dialect may name, which `flags` gets the name of. */
static bool read_dialects(loader *l, config_flags *flags)
{
    config *settings = l->settings;
    size_t count = 0;
    const sicp_node *files = sicp_node_items(config_setting(l, NULL, "dialects"), &count);
    const char **names = sicp_arena_alloc(&l->scratch, count + 1, sizeof *names);
    settings->dialect_files = sicp_arena_alloc(&settings->arena, count + 1, sizeof *settings->dialect_files);
    for (size_t i = 0; i < count; i++) {
        if (!add_dialect_file(l, &files[i], names))
            return false;
    }
    if (!config_is_dialect_file(settings->catalog, flags->dialect))
        return true;
    sicp_node flag = config_node("--dialect", "dialect", flags->dialect);
    flags->dialect = add_dialect_file(l, &flag, names);
    return flags->dialect != NULL;
}

static bool read_general(loader *l)
{
    config *settings = l->settings;
    int level = LOG_LEVEL_INFO;
    settings->poll_interval_ms = DEFAULT_POLL_MS;
    bool read = sicp_node_word(config_setting(l, NULL, "log_level"), config_log_levels, &level, l->error) &&
                sicp_node_duration(config_setting(l, NULL, "poll_interval"), POLL_MIN_MS, POLL_MAX_MS,
                                   &settings->poll_interval_ms, l->error);
    settings->log_level = (log_level)level;
    return read;
}

/* systemd names a unit's own folder in STATE_DIRECTORY, and our image does the same. */
static bool read_data_dir(loader *l)
{
    static const char variable[] = "STATE_DIRECTORY=/";
    const sicp_node *node = config_unless_blank(config_setting(l, NULL, "data_dir"));
    if (node)
        return config_path(l, node, &l->settings->data_dir);
    for (const char *const *entry = l->host->environment; *entry; entry++) {
        if (strncmp(*entry, variable, strlen(variable)) != 0)
            continue;
        const char *folders = strchr(*entry, '/');
        l->settings->data_dir = sicp_arena_format(&l->settings->arena, "%.*s", (int)strcspn(folders, ":"), folders);
    }
    return true;
}

static bool require_displays(loader *l)
{
    const sicp_node *section = config_setting_in(l, LAYER_FILE, NULL, "displays");
    if (l->settings->display_count || l->settings->http.host)
        return true;
    if (l->layers[LAYER_FILE])
        return sicp_node_fail(section ? section : l->layers[LAYER_FILE], l->error,
                              "no displays; list them under \"displays:\", such as \"lobby: 192.0.2.10\"");
    return sicp_fail(l->error, "no displays; give NAME=LINK (such as lobby=192.0.2.10), -c FILE or SICP2MQTT_DISPLAYS");
}

static bool load(loader *l, config_flags flags)
{
    if (!flags.flags_only && (!read_chosen_file(l, &flags) || !config_read_environment(l)))
        return false;
    return read_dialects(l, &flags) && config_read_flags(l, &flags) && read_general(l) && config_read_mqtt(l) &&
           config_read_homeassistant(l) && config_read_http(l) && (flags.flags_only || read_data_dir(l)) &&
           config_read_displays(l) && (flags.without_displays || require_displays(l)) && config_read_groups(l);
}

static config *load_new(loader l, const config_flags *flags)
{
    l.settings = sicp_alloc(1, sizeof *l.settings);
    l.settings->catalog = l.host->built_ins ? sicp_catalog_over(l.host->built_ins) : sicp_catalog_new();
    bool loaded = load(&l, *flags);
    if (loaded && l.settings->http.host)
        config_keep_inputs(&l, flags);
    config_forget_keys(&l);
    sicp_arena_free(&l.scratch);
    if (loaded)
        return l.settings;
    config_free(l.settings);
    return NULL;
}

config *config_load_from(const config_host *host, const config_flags *flags, sicp_error *error)
{
    return load_new((loader){.host = host, .error = error}, flags);
}

config *config_load(const config_flags *flags, sicp_error *error)
{
    config_host process = {(const char *const *)environ, CONFIG_DEFAULT_FILE, config_read_file, flags->built_ins};
    return config_load_from(&process, flags, error);
}

/* A line of a file that does not exist yet helps nobody. */
static void drop_place(sicp_error *error, const char *path)
{
    if (strncmp(error->message, path, strlen(path)) != 0)
        return;
    const char *rest = error->message + strlen(path);
    sicp_fail(error, "%s", rest + strspn(rest, ":0123456789") + (strchr(rest, ' ') != NULL));
}

config *config_load_with_added(const config *running, const char *added_text, sicp_error *error)
{
    const struct config_inputs *inputs = running->inputs;
    char *path = added_file_path(running->data_dir);
    config_file added = {inputs->files, path, added_text, strlen(added_text)};
    config *settings =
        load_new((loader){.host = &inputs->host, .files = &added, .again = true, .error = error}, &inputs->flags);
    if (!settings)
        drop_place(error, path);
    free(path);
    return settings;
}

void config_free(config *settings)
{
    if (!settings)
        return;
    sicp_catalog_free(settings->catalog);
    sicp_arena_free(&settings->arena);
    free(settings);
}
