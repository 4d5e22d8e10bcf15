#include "gateway/cli/dashboard_subject.h"

#include "discovery/ids.h"
#include "gateway/config/quote.h"

#include <stdlib.h>

void subject_add_each(sicp_text *yaml, const config *settings, void (*add)(const subject *))
{
    sicp_arena scratch = {0};
    for (size_t i = 0; i < settings->group_count; i++)
        add(&(subject){yaml, &scratch, settings, settings->groups[i].key, settings->groups[i].name, true});
    for (size_t i = 0; i < settings->display_count; i++)
        add(&(subject){yaml, &scratch, settings, settings->displays[i].key, settings->displays[i].name, false});
    sicp_arena_free(&scratch);
}

const char *subject_hold(const subject *of, char *text)
{
    const char *held = sicp_arena_copy(of->scratch, text);
    free(text);
    return held;
}

const char *subject_object_id(const subject *of, const char *property)
{
    return subject_hold(of, discovery_object_id(of->settings->mqtt.base_topic, of->key, property));
}

const char *subject_entity_id(const subject *of, const char *platform, const char *property)
{
    return sicp_arena_format(of->scratch, "%s.%s", platform, subject_object_id(of, property));
}

const char *subject_quoted(const subject *of, const char *text)
{
    sicp_text scalar = {0};
    yaml_add_scalar(&scalar, text);
    return subject_hold(of, sicp_text_take(&scalar));
}
