#include "gateway/control/life_states.h"

const life_rules *life_rules_of(const display_life *life)
{
    static const life_rules rules[] = {
        [LIFE_UNKNOWN] = {"unknown", SICP_STAGE_UNKNOWN, READS_POWER, COMMANDS_NEED_POWER_ON, false},
        [LIFE_SILENT] = {"silent", SICP_STAGE_SILENT, READS_POWER, COMMANDS_NEED_POWER_ON, false},
        [LIFE_STANDBY] = {"standby", SICP_STAGE_STANDBY, READS_POWER, COMMANDS_NEED_POWER_ON, false},
        [LIFE_TURNING_ON] = {"turning on", SICP_STAGE_STARTING, READS_READY_TEST, COMMANDS_WAIT, true},
        [LIFE_STARTING] = {"starting", SICP_STAGE_STARTING, READS_READY_TEST, COMMANDS_WAIT, true},
        [LIFE_IDENTIFYING] = {"identifying", SICP_STAGE_IDENTIFYING, READS_PROBES, COMMANDS_WAIT, false},
        [LIFE_WARMING] = {"warming", SICP_STAGE_READY, READS_ALL, COMMANDS_RUN, true},
        [LIFE_READY] = {"ready", SICP_STAGE_READY, READS_ALL, COMMANDS_RUN, false},
        [LIFE_SWITCHING] = {"switching", SICP_STAGE_READY, READS_ALL, COMMANDS_RUN, false},
        [LIFE_TURNING_OFF] = {"turning off", SICP_STAGE_STOPPING, READS_POWER, COMMANDS_NEED_POWER_ON, true},
        [LIFE_COOLING] = {"cooling", SICP_STAGE_STANDBY, READS_POWER, COMMANDS_NEED_POWER_ON, true},
    };
    return &rules[life->state];
}
