/* Subscribing, and what the broker says to it. */
#include "gateway/broker/internal.h"

#include <stdlib.h>
#include <string.h>

typedef struct subscription {
    paho_request request;
    broker *owner;
    const char *filter;
    bool refusal_logged;
    struct subscription *next;
} subscription;

static void on_subscription_answered(void *context, int refusal, const char *why)
{
    subscription *asked = context;
    broker *self = asked->owner;
    pthread_mutex_lock(&self->lock);
    self->window.subscriptions_unanswered--;
    if (refusal && !asked->refusal_logged)
        log_error("the broker refuses the subscription to %s, so nothing arrives from there: %s", asked->filter, why);
    asked->refusal_logged = refusal != 0;
    connection_unlock_and_tell(self, self->window.subscriptions_unanswered == 0);
}

static paho_request *await_subscription(broker *self, const char *filter)
{
    subscription *asked = self->subscriptions;
    while (asked && strcmp(asked->filter, filter) != 0)
        asked = asked->next;
    if (!asked) {
        asked = sicp_arena_alloc(&self->arena, 1, sizeof *asked);
        *asked = (subscription){.request = {on_subscription_answered, asked},
                                .owner = self,
                                .filter = sicp_arena_copy(&self->arena, filter),
                                .next = self->subscriptions};
        self->subscriptions = asked;
    }
    pthread_mutex_lock(&self->lock);
    send_window_note_subscription(&self->window, clock_us());
    pthread_mutex_unlock(&self->lock);
    return &asked->request;
}

void broker_subscribe(broker *self, const char *filter, int qos)
{
    connection_check(self, paho_client_subscribe(self->client, filter, qos, await_subscription(self, filter)));
}

bool broker_is_subscribing(broker *self)
{
    pthread_mutex_lock(&self->lock);
    bool waits = self->window.subscriptions_unanswered > 0;
    pthread_mutex_unlock(&self->lock);
    return waits;
}

bool broker_shows_retain_flag(const broker *self)
{
    return self->offer.has_subscription_ids;
}

static void fetch_stored(broker *self, const char *filter)
{
    connection_check(self, paho_client_subscribe(self->client, filter, 0, NULL) &&
                               paho_client_unsubscribe(self->client, filter, NULL));
}

/* A subscription that keeps the retain flag could not tell stored messages from live ones. So it gets none of them, and
 * they are fetched before, by other filters, which no broker can mistake for it however late it delivers them. */
void broker_subscribe_to_commands(broker *self, const char *topic)
{
    char *all = sicp_format("%s/#", topic);
    char *next_level = sicp_format("%s/+", topic);
    if (broker_shows_retain_flag(self)) {
        fetch_stored(self, topic);
        fetch_stored(self, next_level);
        connection_check(self, paho_client_subscribe_live(self->client, all, await_subscription(self, all)));
    } else {
        broker_subscribe(self, all, 1);
    }
    free(next_level);
    free(all);
}
