#include "protocol/dialect/command_set.h"

#include <string.h>

enum {
    WORD_BITS = 64,
    WORDS = SICP_COMMANDS_MAX / WORD_BITS,
};

_Static_assert(SICP_COMMANDS_MAX % WORD_BITS == 0, "a set is made of whole words");

sicp_command_set sicp_commands_all(void)
{
    sicp_command_set set;
    memset(&set, 0xFF, sizeof set);
    return set;
}

sicp_command_set sicp_commands_of(int command)
{
    sicp_command_set set = {0};
    sicp_commands_add(&set, command);
    return set;
}

void sicp_commands_add(sicp_command_set *set, int command)
{
    set->words[command / WORD_BITS] |= UINT64_C(1) << command % WORD_BITS;
}

void sicp_commands_remove(sicp_command_set *set, int command)
{
    set->words[command / WORD_BITS] &= ~(UINT64_C(1) << command % WORD_BITS);
}

sicp_command_set sicp_commands_union(sicp_command_set a, sicp_command_set b)
{
    for (int i = 0; i < WORDS; i++)
        a.words[i] |= b.words[i];
    return a;
}

sicp_command_set sicp_commands_common(sicp_command_set a, sicp_command_set b)
{
    for (int i = 0; i < WORDS; i++)
        a.words[i] &= b.words[i];
    return a;
}

sicp_command_set sicp_commands_without(sicp_command_set a, sicp_command_set b)
{
    for (int i = 0; i < WORDS; i++)
        a.words[i] &= ~b.words[i];
    return a;
}

bool sicp_commands_have(sicp_command_set set, int command)
{
    return command >= 0 && set.words[command / WORD_BITS] >> command % WORD_BITS & 1;
}

bool sicp_commands_any(sicp_command_set set)
{
    return sicp_commands_first(set) >= 0;
}

bool sicp_commands_equal(sicp_command_set a, sicp_command_set b)
{
    return memcmp(&a, &b, sizeof a) == 0;
}

int sicp_commands_first(sicp_command_set set)
{
    for (int i = 0; i < WORDS; i++) {
        if (set.words[i])
            return i * WORD_BITS + __builtin_ctzll(set.words[i]);
    }
    return -1;
}
