/* A display or a group as JSON. docs/topics.md gives the forms. Print a tree before its snapshot is freed. */
#pragma once

#include "gateway/fleet/fleet.h"
#include "gateway/fleet/snapshot.h"

#include <cJSON.h>

/* Every property but the actions, with its value or null. */
cJSON *json_state(const snapshot *now);
/* Adds its name and area, and a display's address and labels or a group's members. */
void json_add_identity(cJSON *json, const device *subject, const snapshot *now);
/* That, with its properties. */
cJSON *json_description(const device *subject, const snapshot *now);
/* An object with the description of each display, or of each group, under its key. For free(). */
char *json_print_descriptions(const fleet *model, bool groups);
