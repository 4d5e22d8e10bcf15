/* Properties as a device's description lists them. */
#pragma once

#include "protocol/values/exposed.h"

#include <cJSON.h>

/* An object with one entry for each listed property:
 *   "volume": {"type":"number","access":"read_write","min":0,"max":100}
 * `access` is read, write or read_write. A number may have `step` and `unit`; a choice, an action with a value and a
 * schedule (for its source) have `options`. */
cJSON *describe_exposure(const sicp_exposure *exposure);
