#include "simulator/recording.h"

typedef enum {
    WORTH_SILENCE,
    WORTH_OTHER_FRAME,
    WORTH_STATUS,
    WORTH_REPORT,
} worth;

static worth worth_of(const sim_recorded_exchange *exchange)
{
    if (exchange->reply_count == 0)
        return WORTH_SILENCE;
    const sicp_frame *last = &exchange->replies[exchange->reply_count - 1].frame;
    if (last->opcode == exchange->request.opcode)
        return WORTH_REPORT;
    return sicp_frame_is_status(last) ? WORTH_STATUS : WORTH_OTHER_FRAME;
}

const sim_recorded_exchange *sim_recording_find(const sim_recording *recording, const sicp_frame *request)
{
    const sim_recorded_exchange *best = NULL;
    for (size_t i = 0; i < recording->count; i++) {
        const sim_recorded_exchange *exchange = &recording->exchanges[i];
        if (sicp_frame_equal(&exchange->request, request) && (!best || worth_of(exchange) > worth_of(best)))
            best = exchange;
    }
    return best;
}
