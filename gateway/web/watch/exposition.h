/* Prometheus's text format, in which the samples of a metric must stand together. No I/O. */
#pragma once

#include "support/text.h"

typedef struct {
    const char *name; /* without the prefix "sicp2mqtt_" */
    const char *type;
    const char *help;
} metric;

/* Adds NAME="VALUE" to a list of labels. Prometheus takes an empty value, which NULL gives too, as no label. */
void exposition_add_label(sicp_text *labels, const char *name, const char *value);
/* Adds a line to the text of this one metric, after its heading if it is the first. `suffix` is "" but in a summary. */
void exposition_add_sample(sicp_text *text, const metric *kind, const char *suffix, const sicp_text *labels,
                           double value);
