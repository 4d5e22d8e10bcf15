/* The settings of one run, from flags, the environment and a file, in that order of strength.
 * docs/configuration.md describes them. A configuration never changes once it is loaded, so threads may share it. */
#pragma once

#include "gateway/base/log.h"
#include "gateway/link/address.h"
#include "protocol/dialect/catalog.h"
#include "protocol/values/value.h"

#define CONFIG_DEFAULT_FILE "/etc/sicp2mqtt/config.yaml"

enum {
    CONFIG_DISPLAYS_MAX = 2000,
    CONFIG_START_TIMEOUT_MS = 90000,
    CONFIG_KEY_MAX = 64,   /* bytes of a display's or a group's key */
    CONFIG_TEXT_MAX = 255, /* bytes of a name, an area or a topic's prefix */
};

typedef struct {
    const char *key;
    const char *name; /* the key, if the file gives none */
    const char *area; /* NULL if none */
    size_t link;      /* index into the configuration's links */
    uint8_t id;
    const sicp_dialect *dialect; /* NULL for auto */
    int timeout_ms;
    int start_timeout_ms; /* the longest that the display may take to start */
    bool has_mac;
    uint8_t mac[MAC_SIZE];
    const char *wake_host; /* NULL for the broadcast address of the display's subnet */
    int wake_port;
    sicp_sources sources;
    bool added; /* in the console, and not by the user's configuration */
} display_config;

typedef struct {
    link_address address;
    const display_config **displays; /* in the order of the file */
    size_t display_count;
} link_config;

typedef struct {
    const char *key;
    const char *name;
    const char *area;
    const size_t *members; /* indexes into the configuration's displays, in their listed order */
    size_t member_count;
    bool broadcast;    /* the members are all the displays of one link; those that name a dialect agree */
    int stagger_ms;    /* 0 if none */
    int columns, rows; /* of `layout`; their product is the member count, or both are 0 */
} group_config;

typedef enum {
    MQTT_VERSION_AUTO, /* 5, or 3.1.1 if the broker does not speak it */
    MQTT_VERSION_5,
    MQTT_VERSION_3_1_1,
} mqtt_version;

typedef struct {
    const char *server; /* mqtt://, mqtts://, ws:// or wss://, with its port and without credentials */
    bool tls;
    const char *user; /* NULL if not given; likewise the next five */
    const char *password;
    const char *ca; /* a path that holds wherever the process runs; likewise the next two */
    const char *cert;
    const char *key;
    const char *client_id;
    bool verify; /* the broker's certificate and name; true unless turned off */
    int keepalive_s;
    mqtt_version version;
    const char *base_topic;
    const char *password_file; /* where `password` came from, or NULL */
} mqtt_config;

typedef struct {
    const char *host;       /* to listen on; NULL if the console is off */
    int port;               /* 0 for any free one */
    const char *token;      /* NULL if not given; likewise the next two */
    const char *token_file; /* where `token` came from */
    const char *trusted_proxy;
    const char **hosts; /* further names under which the console is reached */
    size_t host_count;
} http_config;

/* Whether Home Assistant also gets the entities that few people need. */
typedef enum {
    ENTITIES_AUTO, /* in a small fleet */
    ENTITIES_ALL,
    ENTITIES_COMMON,
} config_entities;

/* An entry of the file of added displays. */
typedef struct {
    const char *key;
    const char *json; /* its settings */
} added_display;

typedef struct {
    sicp_arena arena;
    sicp_catalog *catalog;
    const char *file; /* NULL if no file was read */
    const char **dialect_files;
    size_t dialect_file_count;
    mqtt_config mqtt;
    bool homeassistant;
    const char *discovery_prefix;
    int homeassistant_version; /* 202503 for 2025.3; 0 if not given */
    config_entities homeassistant_entities;
    int poll_interval_ms;
    log_level log_level;
    display_config *displays;
    size_t display_count;
    link_config *links;
    size_t link_count;
    group_config *groups;
    size_t group_count;
    http_config http;
    const char *data_dir; /* NULL if none */
    added_display *added; /* also those whose key the user's configuration has taken over */
    size_t added_count;
    const struct config_inputs *inputs; /* what it was read from; NULL if the console is off */
} config;

/* What the command line gave, as typed; NULL where it gave nothing. */
typedef struct {
    const char *file;
    const char *broker;
    const char *id, *dialect, *baud, *timeout, *mac; /* for each of `displays`; the dialect is a name or a file */
    const char *const *displays;                     /* NAME=LINK; with `flags_only`, also a bare LINK */
    size_t display_count;
    bool verbose;
    bool flags_only;               /* read no file and no variable: for commands that talk to one display */
    bool without_displays;         /* a configuration that names no display is no error */
    const sicp_catalog *built_ins; /* must outlive the configuration; NULL to load them anew */
} config_flags;

/* Returns NULL, with the file, the line and the cure in `error`, if anything is wrong. */
config *config_load(const config_flags *flags, sicp_error *error);
void config_free(config *settings);

/* What a configuration is read from, besides its flags. */
typedef struct {
    const char *const *environment; /* NAME=value; ends with NULL */
    const char *default_file;       /* NULL for none */
    const char *(*read_file)(sicp_arena *arena, const char *path, size_t *length, sicp_error *error);
    const sicp_catalog *built_ins; /* must outlive the configuration; NULL to load them anew */
} config_host;

/* config_load is this, with the process's environment and files. */
config *config_load_from(const config_host *host, const config_flags *flags, sicp_error *error);

/* The running configuration with `added_text` for its file of added displays. No file is read again, so that an edit
 * that the user has not yet applied stays out. Only for a configuration with a console, whose flags are still there. */
config *config_load_with_added(const config *running, const char *added_text, sicp_error *error);

/* The effective settings as YAML that loads again, without the secrets. For free(). */
char *config_print(const config *settings);

bool config_mqtt_equal(const mqtt_config *a, const mqtt_config *b);
bool config_homeassistant_equal(const config *a, const config *b);
bool config_http_equal(const http_config *a, const http_config *b);
/* Compare by value, across two configurations whose catalogs are equal. Links compare with their displays. */
bool config_display_equal(const display_config *a, const display_config *b);
bool config_link_equal(const link_config *a, const link_config *b);
