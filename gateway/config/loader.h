/* What the steps of loading share. Each step returns false, with the loader's error filled, if something is wrong. */
#pragma once

#include "gateway/config/config.h"

/* The file, the variables and the flags each become a tree of the file's shape. A node of the last two has no line,
 * and its `file` names the variable or the flag. */
typedef enum {
    LAYER_FILE,
    LAYER_ENVIRONMENT,
    LAYER_FLAGS,
    LAYER_COUNT,
} config_layer;

typedef struct config_file {
    const struct config_file *next;
    const char *path;
    const char *bytes;
    size_t length;
} config_file;

struct config_inputs {
    config_host host;
    config_flags flags;
    const config_file *files;
};

typedef struct {
    const config_host *host;
    const config_file *files; /* read so far */
    bool again;               /* `files` are those of an earlier load, and stand in for the disk */
    config *settings;
    sicp_arena scratch;
    const sicp_node *layers[LAYER_COUNT]; /* NULL for one that gives nothing */
    const char *folder;                   /* of the file; NULL where its paths are relative to the working one */
    void *keys;                           /* of the displays and groups so far: a tsearch tree */
    sicp_error *error;
} loader;

/* inputs.c */
/* The bytes of a file that the configuration names, followed by a NUL; or NULL on error. */
const char *config_read_input(loader *l, const char *path, size_t *length);
/* NULL if `path` is not among `files`. */
const config_file *config_find_input(const config_file *files, const char *path);
/* Keeps in the configuration all that it takes to load it again. */
void config_keep_inputs(loader *l, const config_flags *flags);

/* added.c */
/* Sets `section` to the displays of the file in `data_dir`, or to NULL if there are none. */
bool config_read_added(loader *l, const sicp_node **section);

/* nodes.c */
sicp_node config_node(const char *origin, const char *key, const char *text);
/* A copy of `map`, which may be NULL, in which `item` replaces the entry of its name or is added. */
sicp_node *config_node_with(loader *l, const sicp_node *map, sicp_node item);
/* A setting in one layer, or NULL. `section` is NULL for the top level. */
const sicp_node *config_setting_in(const loader *l, int layer, const char *section, const char *key);
/* A setting in the strongest layer that has it, or NULL. */
const sicp_node *config_setting(const loader *l, const char *section, const char *key);
/* NULL for "", null and ~, which templates write for a text that they do not have; else `node`. */
const sicp_node *config_unless_blank(const sicp_node *node);
/* "file:line", or the variable or flag. */
const char *config_place(loader *l, const sicp_node *node);
/* Puts the node's place before the error's message, and returns false. */
bool config_blame(loader *l, const sicp_node *node);
/* Like sicp_node_text, but the value is trimmed, has at most `max_bytes`, and lives as long as the configuration. */
bool config_text(loader *l, const sicp_node *node, size_t max_bytes, const char **value);
/* Likewise for a path, which is made absolute. */
bool config_path(loader *l, const sicp_node *node, const char **path);
/* Decodes %XX in place. False if a % starts no such pair, or stands for NUL. */
bool config_percent_decode(char *text);

/* overrides.c */
/* The value of SICP2MQTT_`name`; NULL if it is unset or empty. */
const char *config_variable(loader *l, const char *name);
bool config_read_environment(loader *l);
bool config_read_flags(loader *l, const config_flags *flags);
/* Turns a display written as LINK?key=value&… into a map. */
const sicp_node *config_expand_link(loader *l, const sicp_node *link);

/* secrets.c */
/* Refuses a file in which a slip has put the password where it would be shown. */
bool config_guard_secrets(loader *l, const sicp_node *root);
/* `in_url` is the user[:password] of the server's URL, or NULL. */
bool config_read_credentials(loader *l, char *in_url);
/* Reads a file whose only line is a secret. `noun` says which, for errors. */
bool config_read_secret_file(loader *l, const sicp_node *node, const char *noun, const char **path,
                             const char **secret);
/* Like sicp_node_expect_keys for a section with a secret, of which no part may be shown. */
bool config_expect_keys_quietly(loader *l, const sicp_node *section, const char *const *keys, const char *noun);

/* keys.c */
/* Checks the node's key and takes it for the display with this index, or for a group if that is -1. */
bool config_claim_key(loader *l, const sicp_node *node, int display, const char **key);
/* The index of the display with this key, in any letter case, or -1. */
int config_find_display(const loader *l, const char *key);
void config_forget_keys(loader *l);

bool config_read_mqtt(loader *l);
bool config_read_homeassistant(loader *l);
bool config_read_http(loader *l);
bool config_read_topic(loader *l, const sicp_node *node, const char **topic);
/* The `name` and `area` of a display or a group. */
bool config_read_labels(loader *l, const sicp_node *map, const char **name, const char **area);
bool config_read_displays(loader *l);
bool config_read_sources(loader *l, const sicp_node *node, display_config *display);
bool config_read_groups(loader *l);

/* In the order of log_level; ends with NULL. */
extern const char *const config_log_levels[];
extern const char *const config_mqtt_versions[];
extern const char *const config_entities_names[];
