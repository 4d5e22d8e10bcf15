/* The states of a display's life, and what holds in each. Only life.c moves a display from one to another.
 * docs/display-states.md has the diagram. */
#pragma once

#include "protocol/values/state.h"

typedef enum {
    LIFE_UNKNOWN,     /* it has neither answered nor been given up */
    LIFE_SILENT,      /* it does not answer */
    LIFE_STANDBY,     /* it reports that it is off */
    LIFE_TURNING_ON,  /* it was told to start, so even a report of standby is not the last word */
    LIFE_STARTING,    /* it answers, and cannot tell anything but its power, or not even that */
    LIFE_IDENTIFYING, /* it is on, and its dialect is being found */
    LIFE_WARMING,     /* it has just started, and parts of it may still be coming up */
    LIFE_READY,
    LIFE_SWITCHING,   /* it is changing to or from a built-in player, which can be like a start */
    LIFE_TURNING_OFF, /* it has acknowledged a power-off, and still reports that it is on */
    LIFE_COOLING,     /* it has just gone off */
} life_state;

typedef enum {
    READS_POWER,
    READS_READY_TEST, /* the power, and once that is on, one get after another until one is answered */
    READS_PROBES,     /* detection's gets, and the core values that are among them */
    READS_ALL,
} life_reads;

/* What becomes of a command other than power, which always runs. */
typedef enum {
    COMMANDS_RUN,
    COMMANDS_WAIT,
    COMMANDS_NEED_POWER_ON, /* it waits a moment for one, and fails without */
} life_commands;

typedef struct {
    const char *name;
    sicp_stage stage;
    life_reads reads;
    life_commands commands;
    bool changing; /* silence is excused, refusals teach nothing, and what fails is tried again */
} life_rules;

typedef enum {
    POWER_UNKNOWN,
    POWER_OFF, /* or it refuses to tell */
    POWER_ON,
} power_seen;

typedef struct {
    life_state state;
    power_seen power;
    bool seen_starting;     /* the last start was watched, and not only suspected */
    int64_t deadline_ms;    /* of the state; NEVER if it has none */
    int64_t start_limit_ms; /* the last start is over by then, so what was learnt before is not final */
} display_life;

const life_rules *life_rules_of(const display_life *life);
