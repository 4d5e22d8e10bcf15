#include "gateway/cli/readings.h"

#include "protocol/values/explain.h"

#include <stdlib.h>
#include <string.h>

typedef struct {
    char *words;
    sicp_text dialects;
    size_t shared_by;
} reading;

/* Returns NULL if the dialect does not know the frame. */
static char *explain_in(const sicp_dialect *dialect, const reading_query *query, const sicp_frame *request)
{
    sicp_text words = {0};
    if (sicp_explain(&words, dialect, query->framing, query->sender, query->frame, request))
        return sicp_text_take(&words);
    sicp_text_free(&words);
    return NULL;
}

/* Takes `words`. */
static void tally(reading *readings, char *words, const char *dialect)
{
    reading *same = readings;
    while (same->words && strcmp(same->words, words) != 0)
        same++;
    free(same->words);
    same->words = words;
    same->shared_by++;
    sicp_text_join(&same->dialects, ", ", dialect);
}

static bool add_readings(sicp_text *text, int indent, const reading_query *query, const sicp_frame *request)
{
    size_t total = sicp_catalog_count(query->catalog);
    reading *readings = sicp_alloc(total + 1, sizeof *readings);
    size_t asked = 0;
    for (size_t i = 0; i < total; i++) {
        const sicp_dialect *dialect = sicp_catalog_at(query->catalog, i);
        if (query->dialect ? dialect != query->dialect : !sicp_dialect_speaks(dialect, query->framing))
            continue;
        asked++;
        char *words = explain_in(dialect, query, request);
        if (words)
            tally(readings, words, dialect->name);
    }
    bool any = readings->words != NULL;
    for (reading *item = readings; item->words; item++) {
        sicp_text_add(text, "%*s%s", indent, "", item->words);
        if (item->shared_by < asked)
            sicp_text_add(text, "  [%s]", sicp_text_get(&item->dialects));
        sicp_text_add(text, "\n");
        sicp_text_free(&item->dialects);
        free(item->words);
    }
    free(readings);
    return any;
}

bool readings_add(sicp_text *text, int indent, const reading_query *query)
{
    return (query->request && add_readings(text, indent, query, query->request)) ||
           add_readings(text, indent, query, NULL);
}
