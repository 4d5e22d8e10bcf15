/* What the simulator's unit tests share. Their state is a catalog. */
#pragma once

#include "protocol/dialect/catalog.h"
#include "simulator/display.h"

#include <setjmp.h>
#include <stdarg.h>
#include <stddef.h>

#include <cmocka.h>

int load_catalog(void **state);
int free_catalog(void **state);

/* A display with id 1, from a built-in dialect. */
sim_display display_of(void **state, const char *dialect);
void assert_value(const sim_display *display, const char *property, const char *expected);
void assert_hex(const uint8_t *bytes, size_t length, const char *expected);
