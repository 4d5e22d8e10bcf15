/* The dialects that a process knows: the built-in ones, then the user's. It owns them. */
#pragma once

#include "protocol/dialect/dialect.h"

typedef struct sicp_catalog sicp_catalog;

/* Holds the built-in dialects. */
sicp_catalog *sicp_catalog_new(void);
/* Starts with the dialects of `base`, which must outlive it, and saves reading them again. */
sicp_catalog *sicp_catalog_over(const sicp_catalog *base);
void sicp_catalog_free(sicp_catalog *catalog);

/* Adds a user's file. It may extend any dialect already there, and take a built-in one's name to replace it.
 * Returns NULL on error. */
const sicp_dialect *sicp_catalog_add(sicp_catalog *catalog, const char *file, const char *bytes, size_t length,
                                     sicp_error *error);

size_t sicp_catalog_count(const sicp_catalog *catalog);
const sicp_dialect *sicp_catalog_at(const sicp_catalog *catalog, size_t index);
/* Returns NULL, with a message that lists the names, if there is none. `error` may be NULL. */
const sicp_dialect *sicp_catalog_find(const sicp_catalog *catalog, const char *name, sicp_error *error);
/* The dialect of a display that is not, or not yet, recognised. */
const sicp_dialect *sicp_catalog_generic(const sicp_catalog *catalog);

/* True if both hold the same files. */
bool sicp_catalog_equal(const sicp_catalog *a, const sicp_catalog *b);
/* True if any dialect has the property. */
bool sicp_catalog_knows(const sicp_catalog *catalog, const char *property);
