/* The displays on one link, and what to send to them next: commands, polls, retries, back-off and starts.
 * It is handed the time and does no I/O. Its driver asks for a step, performs it, and reports how it went. */
#pragma once

#include "gateway/config/config.h"
#include "gateway/control/request.h"
#include "gateway/control/view.h"
#include "gateway/link/exchange.h"

typedef struct chain chain;

typedef enum {
    STEP_WAIT,
    STEP_EXCHANGE, /* to be followed by chain_done */
    STEP_WAKE,
} step_kind;

typedef struct {
    step_kind kind;
    int64_t until_ms; /* of a wait, unless a request arrives first; may be NEVER */
    exchange_request exchange;
    const display_config *display; /* to wake */
    uint8_t mac[MAC_SIZE];
} chain_step;

/* Each display is read at once, and then every `poll_interval_ms`. `turn` of `turns` places this link's first display
 * within the interval, so that a fleet's polls are spread over it. The arguments must outlive the chain. */
chain *chain_new(const sicp_catalog *catalog, const link_config *link, int poll_interval_ms, size_t turn, size_t turns);
/* Every request must have been taken back first: see chain_abandon. */
void chain_free(chain *self);

/* Before the first step: starts a display from what was remembered of it, rather than from nothing. */
void chain_recall(chain *self, size_t index, const display_view *memory);
/* Between steps: an idle display that is not identified or read yet starts anew from `memory`. Another takes from it
 * only what cannot be read. Either way its view will be reported again. */
void chain_recall_late(chain *self, size_t index, const display_view *memory);
/* Before the first step: reads only the power and these properties, which must outlive the chain. None means all. */
void chain_narrow(chain *self, size_t index, const char *const *properties, size_t count);
/* Before the first step: a command for a display in standby fails at once, and does not wait for a power-on. */
void chain_expect_no_scenes(chain *self);

/* Takes the request, whose `not_before_ms` is its arrival or later. It comes back from chain_take_results. */
void chain_submit(chain *self, request *pending);
/* Reads all of a display again. */
void chain_refresh(chain *self, size_t index, int64_t now_ms);
/* Concludes every request that has no result yet, as unreachable for this reason. */
void chain_abandon(chain *self, const char *reason);

chain_step chain_next(chain *self, int64_t now_ms);
void chain_done(chain *self, const exchange_reply *reply, int64_t now_ms);

const display_view *chain_view(const chain *self, size_t index);
/* True, once, after the view has changed. Take changes before results: state is published before its `ok`. */
bool chain_take_change(chain *self, size_t index);
request_list chain_take_results(chain *self);
/* Why a display is silent, and what to try. */
const char *chain_fault(const chain *self, size_t index);
