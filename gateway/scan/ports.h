/* The serial ports of this machine. */
#pragma once

#include "support/text.h"

/* Adds a line for each: its path, by preference one that survives replugging, and what it is. Returns their count. */
size_t ports_describe(sicp_text *lines);
