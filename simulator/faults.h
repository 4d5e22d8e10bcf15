/* The faults that are switched on for one link, and which requests they strike. The same seed and the same requests
 * give the same faults. No I/O. */
#pragma once

#include "protocol/wire/frame.h"
#include "support/text.h"

typedef enum {
    SIM_FAULT_SILENT,
    SIM_FAULT_LOST_REPLY,
    SIM_FAULT_REFUSE,
    SIM_FAULT_IGNORE,
    SIM_FAULT_SLOW,
    SIM_FAULT_LATE,
    SIM_FAULT_NEEDS_GAP,
    SIM_FAULT_CLOSE,
    SIM_FAULT_ONE_CONNECTION,
    SIM_FAULT_HALF_OPEN,
    SIM_FAULT_ECHO,
    SIM_FAULT_NOISE,
    SIM_FAULT_SPLIT,
    SIM_FAULT_BAD_CHECKSUM,
    SIM_FAULT_OTHER_ID,
    SIM_FAULT_SHORT,
    SIM_FAULT_ENDLESS,
    SIM_FAULT_HOSTILE_LABELS,
    SIM_FAULT_GREETING,
    SIM_FAULT_LATE_GREETING,
    SIM_FAULT_SPLIT_GREETING,
    SIM_FAULT_DEAF_GREETING,
    SIM_FAULT_TELNET,
    SIM_FAULT_COUNT,
} sim_fault_kind;

enum {
    SIM_FAULTS_MAX = 32
};

/* A set of ids or of opcodes. */
typedef struct {
    uint8_t bits[(UINT8_MAX + 1) / 8];
} sim_byte_set;

void sim_byte_set_add(sim_byte_set *set, uint8_t byte);
bool sim_byte_set_has(const sim_byte_set *set, uint8_t byte);
size_t sim_byte_set_count(const sim_byte_set *set);
/* Reads a list with ranges, such as 1,2,10-12. */
bool sim_ids_parse(const char *text, sim_byte_set *ids, sicp_error *error);

typedef struct {
    sim_fault_kind kind;
    int time_ms;
    sim_byte_set ids, opcodes;
    double chance;
    long times; /* left; -1 for no end */
} sim_fault;

/* Reads NAME[=TIME][:id=IDS][:opcode=HEX,…][:chance=0..1][:times=N]. */
bool sim_fault_parse(const char *text, sim_fault *fault, sicp_error *error);
const char *sim_fault_name(sim_fault_kind kind);
/* Adds a line of help for each kind. */
void sim_faults_describe(sicp_text *text);

/* Starts as {.random = seed}. */
typedef struct {
    uint64_t random;
    sim_fault items[SIM_FAULTS_MAX];
    size_t count;
} sim_faults;

/* Returns false if there are too many. */
bool sim_faults_add(sim_faults *faults, const sim_fault *fault);
void sim_faults_clear(sim_faults *faults, sim_fault_kind kind);
bool sim_faults_have(const sim_faults *faults, sim_fault_kind kind);

/* Throws the dice for a request, which is NULL for a new connection. Returns the fault that strikes, or NULL. */
const sim_fault *sim_faults_strike(sim_faults *faults, sim_fault_kind kind, const sicp_frame *request);
uint32_t sim_faults_random(sim_faults *faults);
