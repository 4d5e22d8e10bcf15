/* Finds out whether a display is there, and what it is, with requests that are gets in every family. */
#pragma once

#include "gateway/link/exchange.h"
#include "protocol/dialect/catalog.h"

enum {
    PROBE_ADVICE_MAX = 400
};

typedef struct {
    exchanger *line;
    const sicp_catalog *catalog;
    const sicp_dialect *dialect; /* NULL unless the user names it */
    uint8_t id;
    int timeout_ms;
} probe_target;

typedef struct {
    uint8_t id;
    const sicp_framing *framing;
    bool on;
    const sicp_dialect *dialect;   /* NULL in standby, where a display does not tell */
    char model[SICP_DATA_MAX + 1]; /* "" if it gives none */
} sighting;

/* Asks for the power in each framing that the target may speak, and returns the first that is answered, or NULL.
 * `reply` is that of the last exchange. */
const sicp_framing *probe_framing(const probe_target *target, exchange_reply *reply);

/* Identifies a display that gave `power` as its reply to probe_framing. */
sighting probe_identify(const probe_target *target, const sicp_framing *framing, const exchange_reply *power);

/* What to try, given what the line has seen, when its link opens and nothing answers. */
void probe_advice(const exchanger *line, char advice[PROBE_ADVICE_MAX]);
