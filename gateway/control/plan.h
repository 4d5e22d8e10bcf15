/* Chooses which display of a chain goes next, and with what. */
#pragma once

#include "gateway/control/commands.h"

typedef enum {
    TASK_NONE,
    TASK_CONTACT,
    TASK_READY_TEST,
    TASK_DETECT,
    TASK_POLL,
    TASK_REJECT,
    TASK_START,
    TASK_JOB,
} task;

/* In order of urgency. A chain is read breadth first: every power, then every display's core, then the rest. */
typedef enum {
    LANE_COMMAND,
    LANE_FIRST_CONTACT,
    LANE_FIRST_CORE,
    LANE_CORE,
    LANE_SURVEY, /* the first reading of the rest, and a `get` */
    LANE_SETTINGS,
    LANE_COUNT,
} lane;

typedef struct {
    display *display;
    task task;
    lane lane;
    int64_t due_ms;
    int64_t rank;      /* the lowest in a lane goes first */
    int command;       /* of a poll or a ready test */
    request *previous; /* in the queue, of the request to start or reject */
} plan;

typedef struct {
    bool any_answered;
    unsigned core_turns;
    uint64_t held_broadcast; /* its requests wait for the other displays… */
    int64_t held_until_ms;   /* …until then */
} planner;

/* Returns what is due now, or TASK_NONE with the time at which something will be. */
plan plan_next(planner *self, display *displays, size_t count, int64_t now_ms);
