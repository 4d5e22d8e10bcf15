/* What the files of fleet/ share, all under the fleet's lock. */
#pragma once

#include "gateway/base/clock.h"
#include "gateway/fleet/fleet.h"
#include "gateway/fleet/unlisted_values.h"
#include "gateway/worker/worker.h"

/* A configuration lives as long as a running link that was made from it, or a face that holds it. */
struct shared_config {
    config *settings;
    size_t users;
};

/* A link and its worker. */
typedef struct running_link {
    struct running_link *next;
    fleet *owner;
    shared_config *origin;
    const link_config *link;
    worker *worker;
    device **devices;       /* one for each display on the link; NULL once the link is retired */
    unlisted_log *unlisted; /* one for each display on the link */
    bool started, retiring;
} running_link;

typedef struct listener_entry {
    struct listener_entry *next;
    fleet_listener calls;
} listener_entry;

struct fleet {
    pthread_mutex_t lock;
    listener_entry *listeners;
    shared_config *current;
    int64_t started_ms;

    running_link *links;
    device **devices; /* sorted by key */
    size_t device_count;
    bool working;         /* workers may start */
    bool owes_recall;     /* they have started before the listeners remembered anything */
    uint64_t last_number; /* of a message or a broadcast */
};
