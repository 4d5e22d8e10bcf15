#include "simulator/faults.h"

#include <limits.h>
#include <stdlib.h>
#include <string.h>

enum {
    TIME_MAX_MS = 3600 * 1000
};

static const struct {
    const char *name;
    int usual_ms; /* 0 for a fault that takes no time */
    const char *help;
} kinds[SIM_FAULT_COUNT] = {
    [SIM_FAULT_SILENT] = {"silent", 0, "neither acts nor answers"},
    [SIM_FAULT_LOST_REPLY] = {"lost-reply", 0, "acts, and does not answer"},
    [SIM_FAULT_REFUSE] = {"refuse", 0, "answers \"not allowed now\""},
    [SIM_FAULT_IGNORE] = {"ignore", 0, "acknowledges a set, and does not act"},
    [SIM_FAULT_SLOW] = {"slow", 300, "waits before it answers"},
    [SIM_FAULT_LATE] = {"late", 0, "holds its reply until the next request arrives"},
    [SIM_FAULT_NEEDS_GAP] = {"needs-gap", 50, "drops a request that follows a reply sooner"},
    [SIM_FAULT_CLOSE] = {"close", 0, "closes the connection after its reply"},
    [SIM_FAULT_ONE_CONNECTION] = {"one-connection", 0, "closes a second connection at once"},
    [SIM_FAULT_HALF_OPEN] = {"half-open", 0, "leaves this connection open, and never hears it again"},
    [SIM_FAULT_ECHO] = {"echo", 0, "sends the request back before its reply"},
    [SIM_FAULT_NOISE] = {"noise", 0, "sends random bytes and half a frame before its reply"},
    [SIM_FAULT_SPLIT] = {"split", 2, "pauses after each byte"},
    [SIM_FAULT_BAD_CHECKSUM] = {"bad-checksum", 0, "flips a bit of its reply's data"},
    [SIM_FAULT_OTHER_ID] = {"other-id", 0, "first sends another id's reply, with other data"},
    [SIM_FAULT_SHORT] = {"short", 0, "leaves out the second half of a report's data"},
    [SIM_FAULT_ENDLESS] = {"endless", 0, "sends random bytes instead, until the next request"},
    [SIM_FAULT_HOSTILE_LABELS] = {"hostile-labels", 0, "puts NULs, quotes and invalid UTF-8 in text reports"},
    [SIM_FAULT_GREETING] = {"greeting", 0, "starts each connection with a serial server's banner"},
    [SIM_FAULT_LATE_GREETING] = {"late-greeting", 300, "waits before that banner, and answers after it"},
    [SIM_FAULT_SPLIT_GREETING] = {"split-greeting", 20, "sends the banner in pieces, with a pause before each"},
    [SIM_FAULT_DEAF_GREETING] = {"deaf-greeting", 50, "waits before the banner, and drops requests until it is out"},
    [SIM_FAULT_TELNET] = {"telnet", 0, "speaks Telnet, with RFC 2217, on each new connection"},
};

const char *sim_fault_name(sim_fault_kind kind)
{
    return kinds[kind].name;
}

void sim_faults_describe(sicp_text *text)
{
    for (size_t i = 0; i < SIM_FAULT_COUNT; i++) {
        char *name =
            kinds[i].usual_ms ? sicp_format("%s[=%dms]", kinds[i].name, kinds[i].usual_ms) : sicp_copy(kinds[i].name);
        sicp_text_add(text, "  %-22s%s\n", name, kinds[i].help);
        free(name);
    }
}

bool sim_byte_set_has(const sim_byte_set *set, uint8_t byte)
{
    return set->bits[byte / 8] >> byte % 8 & 1;
}

size_t sim_byte_set_count(const sim_byte_set *set)
{
    size_t count = 0;
    for (size_t i = 0; i < sizeof set->bits; i++)
        count += (size_t)__builtin_popcount(set->bits[i]);
    return count;
}

void sim_byte_set_add(sim_byte_set *set, uint8_t byte)
{
    set->bits[byte / 8] |= (uint8_t)(1U << byte % 8);
}

bool sim_ids_parse(const char *text, sim_byte_set *ids, sicp_error *error)
{
    char *copy = sicp_copy(text);
    bool valid = true;
    *ids = (sim_byte_set){0};
    for (char *rest = copy; valid && rest;) {
        char *to = strsep(&rest, ",");
        char *from = sicp_trim(strsep(&to, "-"));
        long first = 0;
        long last = 0;
        valid = sicp_parse_int(from, 1, UINT8_MAX, &first) &&
                sicp_parse_int(to ? sicp_trim(to) : from, first, UINT8_MAX, &last);
        for (long id = first; valid && id <= last; id++)
            sim_byte_set_add(ids, (uint8_t)id);
    }
    free(copy);
    return valid || sicp_fail(error, "ids go from 1 to 255, as in 1 or 1,2,5 or 1-25, not \"%.64s\"", text);
}

static bool parse_opcodes(const char *text, sim_byte_set *opcodes, sicp_error *error)
{
    uint8_t bytes[UINT8_MAX + 1];
    size_t count = 0;
    if (!sicp_parse_hex(text, bytes, sizeof bytes, &count) || count == 0)
        return sicp_fail(error, "opcodes are hex bytes, as in 44 or 44,45, not \"%.64s\"", text);
    *opcodes = (sim_byte_set){0};
    for (size_t i = 0; i < count; i++)
        sim_byte_set_add(opcodes, bytes[i]);
    return true;
}

static bool parse_kind(const char *name, const char *time, sim_fault *fault, sicp_error *error)
{
    size_t kind = 0;
    while (kind < SIM_FAULT_COUNT && !sicp_same_name(name, kinds[kind].name))
        kind++;
    if (kind == SIM_FAULT_COUNT) {
        sicp_text names = {0};
        for (size_t i = 0; i < SIM_FAULT_COUNT; i++)
            sicp_text_join(&names, ", ", kinds[i].name);
        sicp_fail(error, "unknown fault \"%.64s\"; use one of: %s", name, sicp_text_get(&names));
        sicp_text_free(&names);
        return false;
    }
    int64_t time_ms = kinds[kind].usual_ms;
    if (time && !time_ms)
        return sicp_fail(error, "the fault %s takes no time", kinds[kind].name);
    if (time && (!sicp_parse_duration(time, &time_ms) || time_ms < 0 || time_ms > TIME_MAX_MS))
        return sicp_fail(error, "%s takes a time of up to an hour, such as 300ms, not \"%.64s\"", name, time);
    fault->kind = (sim_fault_kind)kind;
    fault->time_ms = (int)time_ms;
    return true;
}

static bool parse_limit(const char *name, const char *value, sim_fault *fault, sicp_error *error)
{
    if (value && sicp_same_name(name, "id"))
        return sim_ids_parse(value, &fault->ids, error);
    if (value && sicp_same_name(name, "opcode"))
        return parse_opcodes(value, &fault->opcodes, error);
    if (value && sicp_same_name(name, "chance"))
        return (sicp_parse_decimal(value, &fault->chance) && fault->chance >= 0 && fault->chance <= 1) ||
               sicp_fail(error, "chance goes from 0 to 1, not \"%.64s\"", value);
    if (value && sicp_same_name(name, "times"))
        return sicp_parse_int(value, 1, INT_MAX, &fault->times) ||
               sicp_fail(error, "times must be a whole number from 1, not \"%.64s\"", value);
    return sicp_fail(error, "a fault is limited by :id=, :opcode=, :chance= or :times=, not by \"%.64s\"", name);
}

bool sim_fault_parse(const char *text, sim_fault *fault, sicp_error *error)
{
    *fault = (sim_fault){.chance = 1, .times = -1};
    memset(&fault->ids, 0xFF, sizeof fault->ids);
    fault->opcodes = fault->ids;

    char *copy = sicp_copy(text);
    bool valid = true;
    for (char *rest = copy; valid && rest;) {
        bool first = rest == copy;
        char *value = strsep(&rest, ":");
        char *name = sicp_trim(strsep(&value, "="));
        valid = (first ? parse_kind : parse_limit)(name, value ? sicp_trim(value) : NULL, fault, error);
    }
    free(copy);
    return valid;
}

/* Removes those of this kind, and those that are used up. */
void sim_faults_clear(sim_faults *faults, sim_fault_kind kind)
{
    size_t kept = 0;
    for (size_t i = 0; i < faults->count; i++) {
        if (faults->items[i].kind != kind && faults->items[i].times != 0)
            faults->items[kept++] = faults->items[i];
    }
    faults->count = kept;
}

bool sim_faults_add(sim_faults *faults, const sim_fault *fault)
{
    sim_faults_clear(faults, SIM_FAULT_COUNT);
    if (faults->count == SIM_FAULTS_MAX)
        return false;
    faults->items[faults->count++] = *fault;
    return true;
}

bool sim_faults_have(const sim_faults *faults, sim_fault_kind kind)
{
    for (size_t i = 0; i < faults->count; i++) {
        if (faults->items[i].kind == kind)
            return true;
    }
    return false;
}

/* Knuth's MMIX generator, whose high bits are the good ones. */
uint32_t sim_faults_random(sim_faults *faults)
{
    faults->random = faults->random * UINT64_C(6364136223846793005) + UINT64_C(1442695040888963407);
    return (uint32_t)(faults->random >> 32);
}

const sim_fault *sim_faults_strike(sim_faults *faults, sim_fault_kind kind, const sicp_frame *request)
{
    for (sim_fault *fault = faults->items; fault < faults->items + faults->count; fault++) {
        if (fault->kind != kind || fault->times == 0)
            continue;
        if (request &&
            !(sim_byte_set_has(&fault->ids, request->id) && sim_byte_set_has(&fault->opcodes, request->opcode)))
            continue;
        if (sim_faults_random(faults) / (UINT32_MAX + 1.0) >= fault->chance)
            continue;
        fault->times -= fault->times > 0;
        return fault;
    }
    return NULL;
}
