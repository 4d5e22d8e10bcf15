#include "gateway/scan/search.h"

#include <poll.h>
#include <stdlib.h>
#include <sys/eventfd.h>
#include <unistd.h>

enum {
    CHAIN_GAP_IDS = 3, /* this many silent ids in a row end a chain */
    THREADS_MAX = 128,
    THREAD_STACK_BYTES = 256 * 1024,
    PROGRESS_MS = 100,
};

const int search_usual_bauds[] = {LINK_DEFAULT_BAUD, 115200, 19200, 38400, 57600, 0};

typedef struct {
    const search_plan *plan;
    link_search *link;
    exchanger line;
} searcher;

typedef struct {
    const search_plan *plan;
    link_search *links;
    size_t count;
    atomic_size_t next, done;
} work;

static bool is_serial(const searcher *s)
{
    return s->link->address.kind == LINK_SERIAL;
}

static bool is_cancelled(const searcher *s)
{
    return s->link->abandoned;
}

static bool is_worth_trying(const searcher *s, int id)
{
    const link_search *link = s->link;
    if (link->broke || is_cancelled(s))
        return false;
    if (s->plan->ids)
        return s->plan->ids->has[id];
    if (link->found_count && id <= link->found[link->found_count - 1].id + CHAIN_GAP_IDS)
        return true;
    bool thorough = link_is_rs232(&link->address) || (link->named && !link->found_count);
    return id <= (thorough ? SEARCH_QUICK_IDS : 1);
}

static void add_sighting(searcher *s, const sighting *seen)
{
    link_search *link = s->link;
    link->found = sicp_require(realloc(link->found, (link->found_count + 1) * sizeof *link->found));
    link->found[link->found_count++] = *seen;
    if (s->plan->on_found)
        s->plan->on_found(s->plan->context, link, seen);
}

static void try_id(searcher *s, int id)
{
    link_search *link = s->link;
    int full_ms = is_serial(s) ? SEARCH_TIMEOUT_MS : SEARCH_LAN_TIMEOUT_MS;
    int first_ms = s->plan->ids || id == 1 ? full_ms : SEARCH_TIMEOUT_MS;
    probe_target target = {&s->line, s->plan->catalog, s->plan->dialect, (uint8_t)id,
                           s->plan->timeout_ms ? s->plan->timeout_ms : first_ms};
    link->trying_baud = link->address.baud;
    link->trying_id = id;
    link->tried.has[id] = true;

    exchange_reply reply = {0};
    const sicp_framing *framing = probe_framing(&target, &reply);
    if (framing) {
        target.timeout_ms = s->plan->timeout_ms ? s->plan->timeout_ms : full_ms;
        sighting seen = probe_identify(&target, framing, &reply);
        /* Detection that was cut short would name a wrong dialect. */
        if (!is_cancelled(s))
            add_sighting(s, &seen);
    } else if (reply.outcome == EXCHANGE_UNREACHABLE && !is_cancelled(s)) {
        link->broke = true;
        link->error = reply.error;
    }
}

static void try_ids_from(searcher *s, int first)
{
    for (int id = first; id <= UINT8_MAX; id++) {
        if (is_worth_trying(s, id))
            try_id(s, id);
    }
}

/* Each id at every rate before the next id, since a low id at another rate is likelier than a high one. */
static void try_other_bauds(searcher *s)
{
    for (int id = 1; id <= UINT8_MAX; id++) {
        for (const int *baud = search_usual_bauds + 1; *baud && is_worth_trying(s, id); baud++) {
            exchanger_close(&s->line);
            s->link->address.baud = *baud;
            try_id(s, id);
            if (s->link->found_count) {
                try_ids_from(s, id + 1);
                return;
            }
        }
    }
}

/* Without a descriptor to spare, an abandoned search ends after its present exchange. */
static int begin(link_search *link)
{
    pthread_mutex_lock(&link->lock);
    link->under_way = true;
    link->cancel_fd = eventfd(0, EFD_CLOEXEC | EFD_NONBLOCK);
    pthread_mutex_unlock(&link->lock);
    return link->cancel_fd;
}

static void finish(link_search *link)
{
    pthread_mutex_lock(&link->lock);
    if (link->cancel_fd >= 0)
        close(link->cancel_fd);
    link->under_way = false;
    link->finished = true;
    pthread_mutex_unlock(&link->lock);
}

bool search_abandon(link_search *link)
{
    pthread_mutex_lock(&link->lock);
    bool under_way = link->under_way;
    if (!link->finished)
        link->abandoned = true;
    if (under_way && link->cancel_fd >= 0)
        eventfd_write(link->cancel_fd, 1);
    pthread_mutex_unlock(&link->lock);
    return !under_way;
}

static void search_link(const search_plan *plan, link_search *link)
{
    searcher s = {plan, link, exchanger_make(&link->address)};
    s.line.cancel_fd = begin(link);
    if (link->address.baud)
        link->address.baud = plan->baud ? plan->baud : search_usual_bauds[0];
    try_ids_from(&s, 1);
    if (link->address.baud && !plan->baud && !link->found_count)
        try_other_bauds(&s);
    link->opened = s.line.ever_opened;
    probe_advice(&s.line, link->advice);
    link->trying_id = 0;
    exchanger_close(&s.line);
    finish(link);
}

static void *take_links(void *argument)
{
    work *shared = argument;
    for (size_t i = shared->next++; i < shared->count; i = shared->next++) {
        search_link(shared->plan, &shared->links[i]);
        shared->done++;
    }
    return NULL;
}

void search_links(const search_plan *plan, link_search *links, size_t count)
{
    work shared = {.plan = plan, .links = links, .count = count};
    pthread_t threads[THREADS_MAX];
    pthread_attr_t attributes;
    pthread_attr_init(&attributes);
    pthread_attr_setstacksize(&attributes, THREAD_STACK_BYTES);
    size_t started = 0;
    while (started < count && started < THREADS_MAX &&
           pthread_create(&threads[started], &attributes, take_links, &shared) == 0)
        started++;
    pthread_attr_destroy(&attributes);

    if (started == 0)
        take_links(&shared);
    while (plan->progress && shared.done < count) {
        plan->progress(plan->context, links, count, shared.done);
        poll(NULL, 0, PROGRESS_MS);
    }
    while (started)
        pthread_join(threads[--started], NULL);
}
