/* How the gateway and its links are doing, as JSON. */
#pragma once

#include "gateway/fleet/fleet.h"

#include <cJSON.h>

cJSON *json_health(const fleet *model, uint64_t results_dropped);
