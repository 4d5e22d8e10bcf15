/* A set of a dialect's commands, by their indexes. It is a value: it starts as {0}, and can be copied. */
#pragma once

#include <stdbool.h>
#include <stdint.h>

enum {
    SICP_COMMANDS_MAX = 192
};

typedef struct {
    uint64_t words[SICP_COMMANDS_MAX / 64];
} sicp_command_set;

sicp_command_set sicp_commands_all(void);
sicp_command_set sicp_commands_of(int command);

void sicp_commands_add(sicp_command_set *set, int command);
void sicp_commands_remove(sicp_command_set *set, int command);

sicp_command_set sicp_commands_union(sicp_command_set a, sicp_command_set b);
sicp_command_set sicp_commands_common(sicp_command_set a, sicp_command_set b);
sicp_command_set sicp_commands_without(sicp_command_set a, sicp_command_set b);

/* False for -1, which is the command of a property that has none. */
bool sicp_commands_have(sicp_command_set set, int command);
bool sicp_commands_any(sicp_command_set set);
bool sicp_commands_equal(sicp_command_set a, sicp_command_set b);
/* The lowest index, or -1 if the set is empty. */
int sicp_commands_first(sicp_command_set set);
