/* What the parts of bridge/ share, all under the site's one lock. Other folders use bridge.h.
 *
 * Paho's thread routes commands into the workers' inboxes. Workers hand in views and results. The publisher turns them
 * into messages when the broker has room, so an outage or a burst costs one mark for each display and no more. */
#pragma once

#include "gateway/base/clock.h"
#include "gateway/bridge/ledger.h"
#include "gateway/bridge/message.h"
#include "gateway/worker/worker.h"

#include <pthread.h>

enum {
    RESULTS_WAITING_MAX = 10000
};

typedef struct site site;
typedef struct device device;

/* A configuration lives as long as a station that was made from it. */
typedef struct {
    config *settings;
    size_t users;
} generation;

/* A link and its worker. */
typedef struct station {
    struct station *next;
    site *site;
    generation *origin;
    const link_config *link;
    worker *worker;
    device **devices; /* one for each display on the link; NULL once the station is retired */
    bool started, retiring;
} station;

/* A display or a group: what has topics. */
struct device {
    const char *key, *name, *area;
    station *station; /* NULL for a group */
    size_t index;     /* on its link */
    display_view view;
    bool seen; /* the view is from the worker, and not only remembered */

    const group_config *group;
    device **members;
    bool in_a_group;

    char *memory; /* its retained record, as last read or written; may be NULL */
    uint64_t description_hash, memory_hash;
    bool stale;  /* it has changed since it was published */
    bool forced; /* publish it even if nothing changed */
    device *next_stale;

    const sicp_dialect *oddities_dialect;
    bool oddity_told[SICP_FIELDS_MAX]; /* by field of that dialect */
};

struct site {
    pthread_mutex_t lock;
    pthread_cond_t news; /* for the publisher */
    generation *current;
    char *base_topic;
    char instance[17];
    int64_t started_ms;

    station *stations;
    device **devices; /* sorted by key */
    size_t device_count;
    bool working; /* what is remembered has arrived, so workers may start */
    uint64_t last_number;

    device *first_stale, *last_stale;
    int64_t groups_due_ms, lists_due_ms, health_due_ms;
    message_list results;
    uint64_t results_dropped;
    message_list urgent;    /* other messages that wait for the publisher */
    message_list farewells; /* the key as topic and the record as payload, of devices that left the configuration */
    int64_t farewells_due_ms;
    message_list retained_commands; /* the topics of those that were ignored; `retained` until cleared */
    char *bridge_memory;
    ledger published;

    bool recalling; /* retained records are still arriving */
    bool has_rival; /* a second gateway has spoken since we last asked */
    uint64_t rival; /* the hash of the last one's instance; 0 if there never was one */
    bool announce;  /* publish everything again */
    bool reconnect;
    bool stopping;
};

/* site.c */
void generation_release(generation *used);
/* Makes `settings` the current configuration. Stations marked as retiring must have been stopped. If it
 * returns false some links got no station, and the site is only fit to be stopped. */
bool site_arrange(site *s, config *settings);
/* Marks the stations that `settings` has no use for; all of them if it is NULL. */
void site_mark_retiring(site *s, const config *settings);
/* Starts the workers that are not yet running. */
void site_start_work(site *s);
/* Frees the retired stations whose thread has ended. Called without the lock, by the main thread. */
void site_reap(site *s, int64_t deadline_ms);
void site_free_devices(site *s);
device *site_find(const site *s, const char *key);
const display_config *device_config(const device *display);
void site_mark_stale(site *s, device *changed);
/* BASE/key/level, or BASE/key if `level` is NULL; for free(). */
char *site_topic(const site *s, const char *key, const char *level);

/* router.c: what arrives from the broker. */
void router_receive(site *s, const char *topic, const char *payload, size_t length, bool retained);
message *router_hello(const site *s, bool is_answer);
/* Holds the farewells back for as long as a second gateway may need to answer our hello. */
void router_await_rival(site *s, bool after_outage);

/* commands.c: a `set` message to requests. */
void commands_receive(site *s, device *target, const char *property, const char *payload, size_t length);

/* results.c: one result for each property of a command, however many requests it became. */
typedef struct ticket ticket;
/* `transaction` is JSON or NULL; `property` is NULL if the payload named none. The ticket is held until it is closed.
 */
ticket *ticket_open(const char *key, bool for_group, const char *property, const char *transaction);
void ticket_attach(ticket *claim, request *pending);
/* `member` is the key of the display at fault, or NULL. */
void ticket_fail(ticket *claim, const char *member, result_code result, const char *why);
void ticket_close(site *s, ticket *claim);
/* Takes concluded requests of a station's displays. */
void results_take(site *s, const station *from, request_list *concluded);

/* render.c: the messages that bring the broker up to date. */
void render_device(site *s, device *subject, message_list *out);
void render_bridge(site *s, message_list *out);
void render_lists(site *s, message_list *out);
void render_farewell(site *s, const char *key, const char *memory, message_list *out);

/* health.c */
bool health_is_good(const site *s);
message *health_message(const site *s);

/* outbox.c: adds the next few messages to `out`, and returns when there will be more. */
int64_t outbox_fill(site *s, int64_t now_ms, message_list *out);

/* publisher.c: the thread that keeps the connection and feeds it. */
void publisher_run(void *site_pointer);
