/* What to tell a user whose link opens, and whose display does not answer. No I/O. */
#pragma once

#include "gateway/link/exchange.h"

/* One line for free() that names the link, the likely causes and what to try, for any `reply` that is no answer. */
char *advice_for_silence(const link_address *address, int id, const exchange_reply *reply);
