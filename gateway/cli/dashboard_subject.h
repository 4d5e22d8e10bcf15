/* What the dashboard and the media players share: a walk over the groups and displays, and their names in YAML. */
#pragma once

#include "gateway/config/config.h"

/* A group, a display or the gateway, and the text that it is being added to. */
typedef struct {
    sicp_text *yaml;
    sicp_arena *scratch;
    const config *settings;
    const char *key;
    const char *name;
    bool is_group;
} subject;

/* Calls `add` for each group, and then for each display. */
void subject_add_each(sicp_text *yaml, const config *settings, void (*add)(const subject *));

/* These return texts that live as long as the subject's `scratch`. subject_hold takes its text. */
const char *subject_hold(const subject *of, char *text);
const char *subject_object_id(const subject *of, const char *property);
const char *subject_entity_id(const subject *of, const char *platform, const char *property);
const char *subject_quoted(const subject *of, const char *text);
