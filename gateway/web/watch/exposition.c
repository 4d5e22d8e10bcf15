#include "gateway/web/watch/exposition.h"

#include <string.h>

void exposition_add_label(sicp_text *labels, const char *name, const char *value)
{
    sicp_text_add(labels, "%s%s=\"", labels->length ? "," : "", name);
    for (const char *rest = value ? value : ""; *rest;) {
        size_t plain = strcspn(rest, "\\\"\n");
        sicp_text_add(labels, "%.*s", (int)plain, rest);
        rest += plain;
        if (*rest) {
            sicp_text_add(labels, "\\%c", *rest == '\n' ? 'n' : *rest);
            rest++;
        }
    }
    sicp_text_add(labels, "\"");
}

void exposition_add_sample(sicp_text *text, const metric *kind, const char *suffix, const sicp_text *labels,
                           double value)
{
    if (!text->length)
        sicp_text_add(text, "# HELP sicp2mqtt_%s %s\n# TYPE sicp2mqtt_%s %s\n", kind->name, kind->help, kind->name,
                      kind->type);
    sicp_text_add(text, "sicp2mqtt_%s%s", kind->name, suffix);
    if (labels->length)
        sicp_text_add(text, "{%s}", sicp_text_get(labels));
    sicp_text_add(text, " %.15g\n", value);
}
