/* Decides what is published next. Messages are made only when the last have gone, from the state as it is then. */
#include "gateway/bridge/site.h"

enum {
    HEALTH_EVERY_MS = 60000
};

/* A broker without persistence has lost everything, and Home Assistant may have missed it. */
static void start_over(site *s, message_list *out)
{
    s->announce = false;
    ledger_clear(&s->published);
    render_bridge(s, out);
    bool any_seen = false;
    for (size_t i = 0; i < s->device_count; i++) {
        s->devices[i]->description_hash = s->devices[i]->memory_hash = 0;
        any_seen |= s->devices[i]->seen;
        site_mark_stale(s, s->devices[i]);
    }
    /* A display that is published brings the lists with it. */
    s->lists_due_ms = any_seen ? 0 : NEVER;
}

/* State goes out before the result that speaks of it. */
static void take_result(site *s, message_list *out)
{
    message *result = message_list_take(&s->results);
    device *subject = result ? site_find(s, result->key) : NULL;
    for (size_t i = 0; subject && subject->group && i < subject->group->member_count; i++) {
        if (subject->members[i]->stale)
            render_device(s, subject->members[i], out);
    }
    if (subject && (subject->stale || (subject->group && s->groups_due_ms != NEVER)))
        render_device(s, subject, out);
    if (result)
        message_list_add(out, result);
}

static void take_stale(site *s, message_list *out)
{
    device *subject = s->first_stale;
    if (!subject)
        return;
    s->first_stale = subject->next_stale;
    subject->next_stale = NULL;
    if (!s->first_stale)
        s->last_stale = NULL;
    if (subject->stale)
        render_device(s, subject, out);
}

/* What looks like a display that has left may be a second gateway's. */
static bool has_farewell(const site *s)
{
    return s->farewells.first && !s->has_rival;
}

static void take_farewell(site *s, message_list *out)
{
    message *farewell = message_list_take(&s->farewells);
    if (!site_find(s, farewell->topic))
        render_farewell(s, farewell->topic, farewell->payload, out);
    message_free(farewell);
}

static void take_timed(site *s, int64_t now_ms, message_list *out)
{
    if (now_ms >= s->groups_due_ms) {
        s->groups_due_ms = NEVER;
        for (size_t i = 0; i < s->device_count; i++) {
            if (s->devices[i]->group)
                site_mark_stale(s, s->devices[i]);
        }
    }
    if (now_ms >= s->lists_due_ms) {
        s->lists_due_ms = NEVER;
        render_bridge(s, out);
        render_lists(s, out);
    }
    if (now_ms >= s->health_due_ms) {
        s->health_due_ms = now_ms + HEALTH_EVERY_MS;
        message_list_add(out, health_message(s));
    }
    if (has_farewell(s) && now_ms >= s->farewells_due_ms)
        take_farewell(s, out);
}

int64_t outbox_fill(site *s, int64_t now_ms, message_list *out)
{
    if (s->announce)
        start_over(s, out);
    message_list_move(out, &s->urgent);
    take_result(s, out);
    take_stale(s, out);
    if (!s->stopping)
        take_timed(s, now_ms, out);
    if (s->results.first || s->first_stale)
        return now_ms;
    return earlier(earlier(s->groups_due_ms, s->lists_due_ms),
                   earlier(s->health_due_ms, has_farewell(s) ? s->farewells_due_ms : NEVER));
}
