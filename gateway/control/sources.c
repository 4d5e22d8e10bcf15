#include "gateway/control/sources.h"

#include <string.h>

/* Connectors have few names and players many, so any other source is given a player's time. */
static bool is_player(const sicp_field *source, int option)
{
    static const char *const connectors[] = {"HDMI",      "DisplayPort", "VGA",   "DVI", "Video", "USB-C",
                                             "Composite", "Component",   "SCART", "BNC", "SDI",   "HDBaseT"};
    const char *name = source->options[option].name;
    for (size_t i = 0; i < SICP_COUNT(connectors); i++) {
        if (strcasestr(name, connectors[i]))
            return strcasestr(name, "player") != NULL;
    }
    return true;
}

bool sources_change_player(const sicp_state *state, const sicp_change *change)
{
    if (change->field->type != SICP_TYPE_CHOICE)
        return false;
    sicp_value now = sicp_state_get(state, change->field);
    if (now.known && now.number == change->value.number)
        return false;
    return is_player(change->field, change->value.number) || (now.known && is_player(change->field, now.number));
}
