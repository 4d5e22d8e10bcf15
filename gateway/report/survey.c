#include "gateway/report/survey.h"

#include "gateway/base/clock.h"
#include "gateway/link/advice.h"
#include "gateway/report/questions.h"
#include "gateway/report/report_text.h"

#include <stdlib.h>

enum {
    POWER_TRIES = 3, /* a display that misses so many get-powers in a row has gone */
    FRAMING_ROUNDS = 2,
};

static const sicp_frame get_power = {.opcode = SICP_OPCODE_GET_POWER};

struct survey {
    survey_plan plan;
    const sicp_framing *framing; /* NULL until the display has answered */
    int framing_tries;
    transcript record;
    char *link; /* in words */
    bool complete, failed;
    sicp_error error;
};

/* Stands before the line's own observer during one exchange. */
typedef struct {
    transcript_entry entry;
    int64_t sent_ms;
    exchange_observer *next;
    void *next_context;
} recorder;

survey *survey_new(const survey_plan *plan)
{
    survey *self = sicp_alloc(1, sizeof *self);
    self->plan = *plan;
    sicp_fail(&self->error, "the report was given up before its end");
    return self;
}

void survey_free(survey *self)
{
    transcript_free(&self->record);
    free(self->link);
    free(self);
}

static inquiry inquiry_of(const survey *self)
{
    return (inquiry){self->plan.catalog, self->plan.dialect, self->framing, &self->record};
}

static void add_heard(transcript_entry *entry, const sicp_frame *frame, const uint8_t *wire, size_t length, int64_t ms)
{
    heard_frame *heard = &entry->heard[entry->heard_count++];
    *heard = (heard_frame){.frame = *frame, .length = length, .delay_ms = (int)ms};
    for (size_t i = 0; i < length; i++)
        heard->wire[i] = wire[i];
}

/* Keeps the display's frames with another opcode than the get's. One with that opcode is the reply, an echo or a wreck.
 */
static void observe(void *context, const exchange_request *request, sicp_sender sender, const uint8_t *wire,
                    size_t length, const sicp_frame *frame)
{
    recorder *r = context;
    if (r->next)
        r->next(r->next_context, request, sender, wire, length, frame);
    if (sender == SICP_FROM_HOST)
        r->sent_ms = clock_ms();
    else if (frame->id == request->frame.id && frame->opcode != request->frame.opcode &&
             r->entry.heard_count + 1 < TRANSCRIPT_FRAMES_MAX)
        add_heard(&r->entry, frame, wire, length, clock_ms() - r->sent_ms);
}

static void give_up(survey *self, const exchanger *line, const exchange_reply *reply)
{
    self->failed = true;
    if (reply->outcome == EXCHANGE_INTERRUPTED)
        return;
    char *advice = advice_for_silence(line->link.address, self->plan.id, reply);
    sicp_fail(&self->error, "%s%s", self->framing ? "the display stopped answering during the report: " : "", advice);
    free(advice);
}

/* Returns true if the display answered. */
static bool ask(survey *self, exchanger *line, const sicp_framing *framing, sicp_frame get, exchange_reply *reply)
{
    get.id = self->plan.id;
    exchange_request request = {
        .framing = framing,
        .frame = get,
        .expect = self->framing && is_same_get(&get, &get_power) ? EXPECT_FENCE : EXPECT_REPORT,
        .timeout_ms = self->plan.timeout_ms,
        .dialect = self->plan.dialect ? self->plan.dialect : sicp_catalog_generic(self->plan.catalog),
    };
    recorder r = {{.framing = framing, .request = get}, .next = line->observe, .next_context = line->observe_context};
    line->observe = observe;
    line->observe_context = &r;
    exchange(line, &request, reply);
    line->observe = r.next;
    line->observe_context = r.next_context;

    transcript_entry *entry = &r.entry;
    entry->answered = reply->outcome == EXCHANGE_REPORT || reply->outcome == EXCHANGE_STATUS;
    if (entry->answered) {
        if (entry->heard_count && sicp_frame_equal(&entry->heard[entry->heard_count - 1].frame, &reply->frame))
            entry->heard_count--;
        add_heard(entry, &reply->frame, reply->wire, reply->wire_length, (reply->delay_us + 500) / 1000);
    }
    transcript_add(&self->record, entry);
    if (!entry->answered && reply->outcome != EXCHANGE_SILENCE)
        give_up(self, line, reply);
    return entry->answered;
}

/* Displays answer in order, so once the power is reported, no late reply can pass for the next get's. */
static void fence(survey *self, exchanger *line)
{
    exchange_reply reply;
    for (int tries = 1; !self->failed && !ask(self, line, self->framing, get_power, &reply); tries++) {
        if (tries == POWER_TRIES)
            give_up(self, line, &reply);
    }
}

/* What a display refuses after somebody has turned it off would pass for what it lacks. */
static void confirm_power(survey *self, exchanger *line)
{
    inquiry all = inquiry_of(self);
    if (!questions_found_it_on(&all))
        return;
    fence(self, line);
    if (!self->failed && !questions_left_it_on(&all)) {
        self->failed = true;
        sicp_fail(&self->error, "the display was turned off during the report; turn it on, and make the report again");
    }
}

static void find_framing(survey *self, exchanger *line)
{
    const sicp_dialect *dialect = self->plan.dialect ? self->plan.dialect : sicp_catalog_generic(self->plan.catalog);
    int count = self->plan.framing ? 1 : (int)dialect->framing_count;
    const sicp_framing *framing =
        self->plan.framing ? self->plan.framing : dialect->framings[self->framing_tries % count];
    exchange_reply reply;
    if (ask(self, line, framing, get_power, &reply))
        self->framing = framing;
    else if (++self->framing_tries == FRAMING_ROUNDS * count)
        give_up(self, line, &reply);
}

static char *describe_link(const link_address *address, bool with_name)
{
    static const char *const protocols[] = {
        [LINK_PLAIN] = "TCP", [LINK_TELNET] = "Telnet", [LINK_RFC2217] = "RFC 2217"};
    sicp_text words = {0};
    sicp_text_add(&words, "%s", address->kind == LINK_SERIAL ? "serial" : protocols[address->protocol]);
    if (address->baud)
        sicp_text_add(&words, " at %d baud", address->baud);
    if (with_name)
        sicp_text_add(&words, ", %s", address->name);
    return sicp_text_take(&words);
}

bool survey_step(survey *self, exchanger *line)
{
    if (self->complete || self->failed)
        return false;
    if (!self->link)
        self->link = describe_link(line->link.address, self->plan.keep_private);
    if (!self->framing) {
        find_framing(self, line);
        return !self->failed;
    }
    inquiry so_far = inquiry_of(self);
    const sicp_frame *get = questions_next(&so_far);
    if (!get) {
        confirm_power(self, line);
        self->complete = !self->failed;
        return false;
    }
    /* Another user of the line may have had a time-out since the last step. */
    if (line->silences_in_a_row)
        fence(self, line);
    exchange_reply reply;
    if (!self->failed && !ask(self, line, self->framing, *get, &reply))
        fence(self, line);
    return !self->failed;
}

const char *survey_warning(const survey *self)
{
    inquiry all = inquiry_of(self);
    return questions_warning(&all);
}

char *survey_report(const survey *self, sicp_error *error)
{
    if (!self->complete) {
        *error = self->error;
        return NULL;
    }
    inquiry all = inquiry_of(self);
    return report_text(&all, self->link, self->plan.keep_private);
}
