/* A chain and simulated displays on a make-believe wire, with a clock that jumps: an hour takes milliseconds. */
#pragma once

#include "config_fixture.h"
#include "gateway/control/chain.h"
#include "simulator/display.h"

enum {
    RIG_EXCHANGE_MS = 20,
    RIG_START_TIMEOUT_MS = 90000, /* the default of `start_timeout` */
    RIG_LOG_MAX = 200000,
};

typedef struct {
    int64_t at_ms;
    sicp_frame frame;
} rig_entry;

typedef struct {
    config *settings;
    chain *displays;
    sim_display *panels; /* one for each configured display */
    bool dead[UINT8_MAX];
    bool link_down;
    int lost_replies; /* the next so many requests are carried out, and not answered */
    int64_t now_ms;
    uint64_t messages;

    rig_entry *sent;
    size_t sent_count;
    unsigned wakes, waits;
    request_list results;
    int64_t last_result_ms;
    sicp_text power_history, availability_history; /* of the first display, each change once, as in "OFF ON" */
    bool offered[SICP_FIELDS_MAX];                 /* by the first display, when it was last announced */
    bool withdrawn;                                /* something that had been offered was taken back */
    char story[128];                               /* which case of a table this is, for a failure's message */
} rig;

/* All displays of `yaml` are on one link, and really speak `dialect`. */
rig *rig_new(const char *yaml, const char *dialect);
void rig_free(rig *r);

void rig_run(rig *r, int64_t duration_ms);
/* Submits one message, given as "power=ON;volume=20". */
void rig_send(rig *r, size_t display, const char *message);
/* Runs until there is a result, and asserts it, given as in "volume ok 20" or "volume timeout". */
void rig_expect(rig *r, const char *result);
/* The same for several in any order, with ";" between them. */
void rig_expect_all(rig *r, const char *results);

/* Changes a value at the panel. */
void rig_touch(rig *r, size_t display, const char *property, const char *text);
void rig_treat(rig *r, size_t display, uint8_t opcode, sim_treatment treatment);
void rig_assert_value(const rig *r, size_t display, const char *property, const char *text);
bool rig_offers(const rig *r, size_t display, const char *property);

void rig_forget_sent(rig *r);
size_t rig_count_sent(const rig *r, uint8_t id, uint8_t opcode);
/* Asserts the opcodes and data sent, given as in "33 | 32 28 37". */
void rig_assert_sent(const rig *r, const char *frames);
