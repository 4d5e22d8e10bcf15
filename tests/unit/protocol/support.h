/* Lets tests say bytes and values as text. A returned text or dialect lasts until its function is called again. */
#pragma once

#include "protocol/dialect/catalog.h"
#include "protocol/values/state.h"

#include <setjmp.h>
#include <stdarg.h>
#include <stddef.h>
#include <stdint.h>
#include <string.h>

#include <cmocka.h>

#define TEST(name) static void name(__attribute__((unused)) void **unused)

void assert_contains(const char *text, const char *part);

const sicp_catalog *built_ins(void);
const sicp_dialect *built_in(const char *name);
/* Loads a user's file, which must be valid. */
const sicp_dialect *loaded(const char *yaml);
const sicp_field *field_of(const sicp_dialect *dialect, const char *property);
/* A file under tests/, for free(). */
char *read_test_file(const char *name);

sicp_data data_of(const char *hex);
const char *hex_of(const uint8_t *bytes, size_t length);

/* Cuts the first "property=value" from a list such as "source=HDMI 1 volume=3". False at the list's end. */
bool next_pair(char **list, char **property, char **value);
/* Builds the set for such a list. `block` is the display's last report in hex, or NULL. */
bool encode_set(const sicp_dialect *dialect, const char *pairs, const char *block, sicp_frame *set, sicp_error *error);
/* The same, as the set's opcode and data in hex, or as the message of the refusal. */
const char *set_bytes(const sicp_dialect *dialect, const char *pairs, const char *block);
/* The value that a report's data holds. */
const char *reported(const sicp_dialect *dialect, const char *property, const char *block);

/* A repeatable sequence: a number below `bound`. */
unsigned random_below(uint64_t *seed, unsigned bound);
