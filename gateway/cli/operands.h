/* Arguments that `raw` and `decode` share. */
#pragma once

#include "gateway/cli/arguments.h"

/* Reads the operands as hex. Returns the bytes for free(), or NULL. */
uint8_t *operands_read_hex(const cli_operands *operands, size_t *length, sicp_error *error);

/* --framing, which sets `*framing`. */
cli_option framing_option(const sicp_framing **framing);
