#include "gateway/worker/direct.h"

#include "gateway/base/clock.h"
#include "gateway/worker/perform.h"

#include <poll.h>

/* Short, so that a display that does not answer is given up quickly. */
enum {
    POLL_INTERVAL_MS = 1000
};

typedef struct {
    chain *displays;
    exchanger line;
    bool wake_failed;
} session;

static session session_open(const sicp_catalog *catalog, const link_config *link)
{
    return (session){chain_new(catalog, link, POLL_INTERVAL_MS, 0, 1), exchanger_make(&link->address), false};
}

static void session_close(session *s)
{
    exchanger_close(&s->line);
    chain_free(s->displays);
}

static void session_perform(session *s, const chain_step *step)
{
    if (step->kind == STEP_WAIT)
        poll(NULL, 0, clock_timeout(step->until_ms));
    else
        perform_step(s->displays, &s->line, step, NULL, &s->wake_failed);
}

bool direct_read(const sicp_catalog *catalog, const link_config *link, const char *const *properties, size_t count,
                 display_view *view, sicp_error *error)
{
    session s = session_open(catalog, link);
    chain_narrow(s.displays, 0, properties, count);
    for (chain_step step; step = chain_next(s.displays, clock_ms()), !chain_view(s.displays, 0)->settled;)
        session_perform(&s, &step);
    *view = *chain_view(s.displays, 0);
    if (!view->state.responding)
        sicp_fail(error, "%s", chain_fault(s.displays, 0));
    session_close(&s);
    return view->state.responding;
}

void direct_write(const sicp_catalog *catalog, const link_config *link, request_list *requests)
{
    session s = session_open(catalog, link);
    size_t count = requests->count;
    chain_expect_no_scenes(s.displays);
    request_list_order_power(requests, false);
    for (request *pending = NULL; (pending = request_list_take(requests, NULL));) {
        pending->not_before_ms = clock_ms();
        chain_submit(s.displays, pending);
    }
    for (;;) {
        chain_step step = chain_next(s.displays, clock_ms());
        request_list results = chain_take_results(s.displays);
        request_list_move(requests, &results);
        if (requests->count == count)
            break;
        session_perform(&s, &step);
    }
    session_close(&s);
}
