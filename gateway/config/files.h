/* Reads the files that users name: configurations, dialects and secrets. */
#pragma once

#include "protocol/dialect/catalog.h"

/* Reads a regular file or a pipe of at most SICP_DOCUMENT_BYTES_MAX, and never waits long. The bytes live in `arena`
 * and are followed by a NUL. Returns NULL, with "cannot read PATH: cause", on error. */
const char *config_read_file(sicp_arena *arena, const char *path, size_t *length, sicp_error *error);

/* Adds the dialect in the file at `path` to the catalog. Returns NULL on error. */
const sicp_dialect *config_add_dialect(sicp_catalog *catalog, const char *path, sicp_error *error);

/* True if the value of --dialect, which may be NULL, is no name in the catalog and seems to be a path. */
bool config_is_dialect_file(const sicp_catalog *catalog, const char *name_or_path);
/* Resolves --dialect NAME|FILE: a name in the catalog, else a file, which is added. `auto` and NULL give NULL. */
bool config_choose_dialect(sicp_catalog *catalog, const char *name_or_path, const sicp_dialect **dialect,
                           sicp_error *error);
