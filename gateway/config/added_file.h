/* The gateway's own file, of the displays that were added in the console: DATA_DIR/displays.json. */
#pragma once

#include "gateway/config/config.h"

#include <cJSON.h>

enum {
    ADDED_FILE_FORMAT = 1
};

/* These return text for free(). */
char *added_file_path(const char *data_dir);
/* JSON on one line that a YAML reader takes too. */
char *added_file_json(const cJSON *value);
/* The file of `running`, with these settings under `key`, or without that key if `settings` is NULL. */
char *added_file_text(const config *running, const char *key, const cJSON *settings);

/* False, with the reason, if it is plain without trying that nothing can be saved. */
bool added_file_is_writable(const config *running, sicp_error *error);
/* False if the file on the disk is not the one that `running` was loaded from, so that saving would lose something. */
bool added_file_is_unchanged(const config *running, sicp_error *error);
/* Replaces the file. Whenever the process or the power goes, the old one or the new one is there, whole. */
bool added_file_save(const char *data_dir, const char *text, sicp_error *error);
