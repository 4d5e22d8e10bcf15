/* What the console shows of a scan. It outlives the search, and does no I/O. */
#pragma once

#include "gateway/config/config.h"
#include "gateway/scan/search.h"

#include <cJSON.h>

typedef enum {
    SCAN_IDLE,
    SCAN_RUNNING,
    SCAN_DONE,
    SCAN_STOPPED,
} scan_status;

/* Starts as {0}. */
typedef struct {
    scan_status status;
    const char *target;
    size_t done, total;
    int trying_id, trying_baud; /* on a single link; else 0 */
    struct found_display *found;
    size_t found_count;
    const char **notes;
    size_t note_count; /* also of those that were too many to keep */
    sicp_arena arena;
} scan_record;

void scan_record_begin(scan_record *self, const char *target, size_t total);
void scan_record_free(scan_record *self);

void scan_record_add_found(scan_record *self, const sicp_catalog *catalog, const link_address *address,
                           const sighting *seen);
void scan_record_add_note(scan_record *self, const char *words);

/* `running` tells which of the displays have been added. */
cJSON *scan_record_json(const scan_record *self, const config *running);
