/* Adds the properties that no file lists, because they follow from those that it does. */
#include "protocol/dialect/loader.h"
#include "protocol/values/schedule.h"

#include <string.h>

static const sicp_option off_and_on[] = {{.name = "OFF"}, {.name = "ON"}};
static const sicp_option stages[] = {{.name = "silent"},      {.name = "standby"}, {.name = "starting"},
                                     {.name = "identifying"}, {.name = "ready"},   {.name = "stopping"}};

/* Each is added where the dialect can read and set its basis. */
static const struct {
    const char *basis;
    sicp_type basis_type;
    sicp_field field;
} derived[] = {
    {"volume",
     SICP_TYPE_NUMBER,
     {.property = "mute", .type = SICP_TYPE_SWITCH, .form = SICP_FORM_MUTE, .readable = true, .writable = true}},
    {"volume",
     SICP_TYPE_NUMBER,
     {.property = "volume_up", .type = SICP_TYPE_ACTION, .form = SICP_FORM_VOLUME_UP, .writable = true}},
    {"volume",
     SICP_TYPE_NUMBER,
     {.property = "volume_down", .type = SICP_TYPE_ACTION, .form = SICP_FORM_VOLUME_DOWN, .writable = true}},
    {"power",
     SICP_TYPE_SWITCH,
     {.property = "responding", .type = SICP_TYPE_SWITCH, .form = SICP_FORM_RESPONDING, .readable = true}},
    {"power",
     SICP_TYPE_SWITCH,
     {.property = "state",
      .type = SICP_TYPE_CHOICE,
      .form = SICP_FORM_STAGE,
      .readable = true,
      .options = stages,
      .option_count = SICP_COUNT(stages)}},
    {"clock",
     SICP_TYPE_TIME,
     {.property = "set_clock", .type = SICP_TYPE_ACTION, .form = SICP_FORM_SET_CLOCK, .writable = true}},
};

/* Returns false if the dialect lacks the basis. */
static bool derive(const sicp_dialect *dialect, size_t index, sicp_field *field)
{
    const sicp_field *basis = sicp_dialect_field(dialect, derived[index].basis);
    if (!basis || basis->type != derived[index].basis_type || !basis->readable || !basis->writable)
        return false;
    *field = derived[index].field;
    field->command = field->layout = basis->command;
    if (field->type == SICP_TYPE_SWITCH) {
        field->options = off_and_on;
        field->option_count = SICP_COUNT(off_and_on);
    }
    return true;
}

/* The file's own property of that name comes first. */
static bool add_unless_taken(sicp_loader *loader, const sicp_node *root, const sicp_field *field)
{
    return sicp_dialect_field(loader->dialect, field->property) || strlen(field->property) >= SICP_NAME_MAX ||
           sicp_loader_add_field(loader, root, field);
}

static bool add_schedule_parts(sicp_loader *loader, const sicp_node *root, const sicp_field *schedule)
{
    sicp_field parts[SICP_SCHEDULE_PARTS_MAX];
    size_t count = sicp_schedule_parts(schedule, parts);
    for (size_t i = 0; i < count; i++) {
        parts[i].label = sicp_arena_format(loader->arena, "Schedule %d %s", schedule->page, parts[i].property);
        parts[i].property = sicp_arena_format(loader->arena, "%s_%s", schedule->property, parts[i].property);
        if (!add_unless_taken(loader, root, &parts[i]))
            return false;
    }
    return true;
}

static bool add_mute_by_volume(sicp_loader *loader, const sicp_node *root)
{
    const sicp_field *own = sicp_dialect_field(loader->dialect, "mute");
    sicp_field mute;
    if (!own || sicp_field_is_derived(own) || own->type != SICP_TYPE_SWITCH || !derive(loader->dialect, 0, &mute))
        return true;
    loader->dialect->mute_by_volume = &loader->fields[loader->field_total];
    return sicp_loader_append_field(loader, root, &mute);
}

bool sicp_load_derived(sicp_loader *loader, const sicp_node *root)
{
    int listed = loader->field_total;
    for (size_t i = 0; i < SICP_COUNT(derived); i++) {
        sicp_field field;
        if (derive(loader->dialect, i, &field) && !add_unless_taken(loader, root, &field))
            return false;
    }
    for (int i = 0; i < listed; i++) {
        if (loader->fields[i].type == SICP_TYPE_SCHEDULE && !add_schedule_parts(loader, root, &loader->fields[i]))
            return false;
    }
    return add_mute_by_volume(loader, root);
}
