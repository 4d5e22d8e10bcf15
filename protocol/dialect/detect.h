/* Tells a display's dialect from its answers to a few harmless gets. */
#pragma once

#include "protocol/dialect/catalog.h"
#include "protocol/dialect/probes.h"

/* A probe that is in neither set has not been asked. */
typedef struct {
    sicp_probe_set answered;
    sicp_probe_set refused; /* or met with silence; `answered` wins if a probe is in both */
    sicp_data reports[SICP_PROBE_COUNT];
} sicp_answers;

/* The probes that the rules for this framing look at. */
sicp_probe_set sicp_detect_probes(const sicp_catalog *catalog, const sicp_framing *framing);

/* Returns the dialect with the strongest rule that holds: a user's beats a built-in one, then a label beats a shape,
 * then more conditions beat fewer. Returns the generic dialect if no rule holds or two dialects tie.
 * Every probe that is not answered counts as refused. */
const sicp_dialect *sicp_detect(const sicp_catalog *catalog, const sicp_framing *framing, const sicp_answers *answers);

typedef struct {
    /* What sicp_detect returns however the probes not yet asked turn out, or NULL while they can still change it. */
    const sicp_dialect *dialect;
    /* Once `dialect` is known: the index of its rule that holds, or -1 for the generic dialect. */
    int rule;
    /* While `dialect` is NULL: the probe to ask next. Else -1. */
    int next_probe;
    /* Once `dialect` is known: the refusals that it rests on. It stands whatever becomes of the other refusals. */
    sicp_probe_set deciding_refusals;
} sicp_verdict;

/* Detection with few requests: start with no answers, and add that of `next_probe` until there is a `dialect`.
 * To doubt a refusal, take it out of `answers->refused` and go on. */
sicp_verdict sicp_detect_step(const sicp_catalog *catalog, const sicp_framing *framing, const sicp_answers *answers);

/* A rule's conditions in the words of a dialect file, for free(): model: "DS*", AD: "?? 00 01 00" or refused */
char *sicp_rule_describe(const sicp_dialect *dialect, int rule);
