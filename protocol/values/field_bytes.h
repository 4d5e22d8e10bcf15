/* What the reading of blocks and the building of sets share. Other folders use codec.h. */
#pragma once

#include "protocol/dialect/dialect.h"

/* The index of the option that these bytes of a set, or of a report, stand for; or -1. */
int sicp_bytes_option(const sicp_field *field, const uint8_t *bytes, sicp_sender sender);
/* A number's bytes as one number. */
int sicp_bytes_raw(const sicp_field *field, const uint8_t *bytes);
/* Copies the bits of `mask` in each byte. */
void sicp_bytes_copy(uint8_t *to, const uint8_t *from, size_t size, uint8_t mask);
