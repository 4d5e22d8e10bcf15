/* The topics that entities use besides those of properties. docs/topics.md gives their payloads. */
#pragma once

/* Below a display's or a group's key. They have two levels, so that no dialect's property can be in their way. */
#define LEVEL_FAILURE "result/failure"
#define LEVEL_LAST_FAILURE "result/last_failure"
#define LEVEL_OFFLINE_REASON "availability/reason"
#define OFFLINE_REASON_NONE "Online"

/* Below the gateway's key. */
#define GATEWAY_KEY "bridge"
#define LEVEL_REFRESH "set/refresh"
#define LEVEL_DISPLAYS_ONLINE "summary/online"
#define LEVEL_DISPLAYS_OFFLINE "summary/offline"
#define LEVEL_DISPLAYS_ON "summary/on"
#define LEVEL_PROBLEM "summary/problem"
#define LEVEL_PROBLEM_DETAILS "summary/details"
#define LEVEL_VERSION "summary/version"
#define LEVEL_STARTED "summary/started"
