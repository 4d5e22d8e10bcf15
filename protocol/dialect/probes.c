#include "protocol/dialect/probes.h"

const sicp_frame sicp_probes[SICP_PROBE_COUNT] = {
    {.opcode = 0xAD},
    {.opcode = 0xA1, .data = {1, {0x00}}},
    {.opcode = 0xA1, .data = {1, {0x01}}},
    {.opcode = 0xA1, .data = {1, {0x02}}},
    {.opcode = 0xA2, .data = {1, {0x00}}},
    {.opcode = 0xA2, .data = {1, {0x01}}},
    {.opcode = 0x15},
    {.opcode = 0x33},
    {.opcode = 0x35},
    {.opcode = 0x45},
    {.opcode = 0x1D},
    {.opcode = 0x2F},
    {.opcode = 0x23},
    {.opcode = 0xA4},
    {.opcode = 0xB7},
};

int sicp_probe_find(const sicp_frame *get)
{
    for (int i = 0; i < SICP_PROBE_COUNT; i++) {
        if (sicp_probes[i].opcode == get->opcode && sicp_data_equal(&sicp_probes[i].data, &get->data))
            return i;
    }
    return -1;
}

bool sicp_probe_is_a_set_elsewhere(int probe)
{
    uint8_t opcode = sicp_probes[probe].opcode;
    return opcode == 0x15 || opcode == 0x23 || opcode == 0x33 || opcode == 0x35;
}
