#include "gateway/worker/perform.h"

#include "gateway/base/clock.h"
#include "gateway/link/wake.h"

static void wake(const exchanger *line, const chain_step *step, bool *wake_failed)
{
    const display_config *display = step->display;
    sicp_error error;
    bool sent = wake_send(step->mac, line->link.address->host, display->wake_host, display->wake_port, &error);
    if (sent)
        log_line(*wake_failed ? LOG_LEVEL_INFO : LOG_LEVEL_DEBUG, "%s: sent Wake-on-LAN", display->key);
    else if (!*wake_failed)
        log_warning("%s: %s", display->key, error.message);
    *wake_failed = !sent;
}

void perform_step(chain *displays, exchanger *line, const chain_step *step, traffic *counted, bool *wake_failed)
{
    if (step->kind == STEP_WAKE) {
        wake(line, step, wake_failed);
        return;
    }
    exchange_reply reply;
    exchange(line, &step->exchange, &reply);
    if (counted)
        traffic_note_outcome(counted, &step->exchange, &reply);
    chain_done(displays, &reply, clock_ms());
}
