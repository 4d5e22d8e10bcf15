/* A quick hash, to notice that a text has changed without keeping it. */
#pragma once

#include <stdint.h>

/* Continues a hash with a text; a new one starts from 0. */
uint64_t hash_text(uint64_t hash, const char *text);
