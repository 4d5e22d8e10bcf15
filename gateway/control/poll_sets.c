#include "gateway/control/poll_sets.h"

poll_sets poll_sets_for(const sicp_state *told, const char *const *properties, size_t count)
{
    const sicp_dialect *dialect = told->dialect;
    sicp_command_set asked = count ? (sicp_command_set){0} : sicp_commands_all();
    for (size_t i = 0; i < count; i++)
        asked = sicp_commands_union(asked, sicp_dialect_commands_for(dialect, properties[i]));

    poll_sets sets = {0};
    sicp_command_set *by_poll[] = {[SICP_POLL_CORE] = &sets.core,
                                   [SICP_POLL_SETTINGS] = &sets.settings,
                                   [SICP_POLL_ONCE] = &sets.labels,
                                   [SICP_POLL_RARE] = &sets.rare};
    for (int i = 0; i < dialect->command_count; i++) {
        if (!dialect->commands[i].has_get || i == dialect->power->command || !sicp_commands_have(asked, i))
            continue;
        sicp_commands_add(&sets.scope, i);
        int label = sicp_state_poll_prerequisite(told, i);
        if (label < 0 && sicp_state_has_command(told, i))
            sicp_commands_add(by_poll[dialect->commands[i].poll], i);
        if (label >= 0 && dialect->commands[i].poll == SICP_POLL_CORE)
            sicp_commands_add(&sets.core_labels, label);
    }
    return sets;
}

sicp_command_set poll_sets_all(const poll_sets *sets)
{
    return sicp_commands_union(sicp_commands_union(sets->core, sets->settings),
                               sicp_commands_union(sets->labels, sets->rare));
}
