#include "gateway/web/setup/scan_record.h"

#include "gateway/json/value.h"

#include <stdlib.h>
#include <string.h>

enum {
    NOTES_MAX = 20
};

struct found_display {
    const char *link, *dialect, *model;
    int id, baud;
    bool on;
};

void scan_record_begin(scan_record *self, const char *target, size_t total)
{
    scan_record_free(self);
    *self = (scan_record){.status = SCAN_RUNNING, .total = total};
    self->target = sicp_arena_copy(&self->arena, target);
    self->notes = sicp_arena_alloc(&self->arena, NOTES_MAX, sizeof *self->notes);
}

void scan_record_free(scan_record *self)
{
    free(self->found);
    sicp_arena_free(&self->arena);
}

static int by_link_and_id(const void *a, const void *b)
{
    const struct found_display *first = a;
    const struct found_display *second = b;
    int order = strverscmp(first->link, second->link);
    return order ? order : first->id - second->id;
}

void scan_record_add_found(scan_record *self, const sicp_catalog *catalog, const link_address *address,
                           const sighting *seen)
{
    bool fits = seen->dialect && seen->dialect != sicp_catalog_generic(catalog);
    self->found = sicp_require(reallocarray(self->found, self->found_count + 1, sizeof *self->found));
    self->found[self->found_count++] = (struct found_display){
        .link = sicp_arena_copy(&self->arena, address->name),
        .dialect = fits ? sicp_arena_copy(&self->arena, seen->dialect->name) : NULL,
        .model = *seen->model ? sicp_arena_copy(&self->arena, seen->model) : NULL,
        .id = seen->id,
        .baud = address->baud,
        .on = seen->on,
    };
    qsort(self->found, self->found_count, sizeof *self->found, by_link_and_id);
}

void scan_record_add_note(scan_record *self, const char *words)
{
    if (self->note_count < NOTES_MAX)
        self->notes[self->note_count] = sicp_arena_copy(&self->arena, words);
    self->note_count++;
}

static const char *key_of(const struct found_display *found, const config *running)
{
    for (const display_config *at = running->displays; at < running->displays + running->display_count; at++) {
        if (at->id == found->id && strcmp(running->links[at->link].address.name, found->link) == 0)
            return at->key;
    }
    return NULL;
}

static cJSON *found_json(const struct found_display *found, const config *running)
{
    cJSON *json = cJSON_CreateObject();
    json_add_text(json, "link", found->link);
    cJSON_AddNumberToObject(json, "id", found->id);
    cJSON_AddItemToObject(json, "baud", found->baud ? cJSON_CreateNumber(found->baud) : cJSON_CreateNull());
    json_add_text(json, "dialect", found->dialect);
    json_add_text(json, "model", found->model);
    json_add_text(json, "power", found->on ? "ON" : "OFF");
    json_add_text(json, "key", key_of(found, running));
    return json;
}

static void add_trying(cJSON *json, const scan_record *self)
{
    sicp_text words = {0};
    if (self->trying_id)
        sicp_text_add(&words, "id %d", self->trying_id);
    if (self->trying_id && self->trying_baud)
        sicp_text_add(&words, " at %d baud", self->trying_baud);
    json_add_text(json, "trying", words.bytes);
    sicp_text_free(&words);
}

static void add_notes(cJSON *json, const scan_record *self)
{
    cJSON *notes = cJSON_AddArrayToObject(json, "notes");
    for (size_t i = 0; i < self->note_count && i < NOTES_MAX; i++)
        cJSON_AddItemToArray(notes, cJSON_CreateString(self->notes[i]));
    if (self->note_count > NOTES_MAX) {
        char *rest = sicp_format("and %zu more; scan a smaller range to see them", self->note_count - NOTES_MAX);
        cJSON_AddItemToArray(notes, cJSON_CreateString(rest));
        free(rest);
    }
}

cJSON *scan_record_json(const scan_record *self, const config *running)
{
    static const char *const statuses[] = {"idle", "running", "done", "stopped"};
    cJSON *json = cJSON_CreateObject();
    json_add_text(json, "status", statuses[self->status]);
    json_add_text(json, "target", self->target);
    cJSON_AddNumberToObject(json, "done", (double)self->done);
    cJSON_AddNumberToObject(json, "total", (double)self->total);
    add_trying(json, self);
    cJSON *found = cJSON_AddArrayToObject(json, "found");
    for (size_t i = 0; i < self->found_count; i++)
        cJSON_AddItemToArray(found, found_json(&self->found[i], running));
    add_notes(json, self);
    return json;
}
