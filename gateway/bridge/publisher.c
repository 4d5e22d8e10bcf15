/* The thread that keeps the connection to the broker and feeds it. It holds the site's lock except in Paho's calls. */
#include "gateway/base/thread.h"
#include "gateway/bridge/broker.h"
#include "gateway/bridge/site.h"

#include <stdlib.h>
#include <string.h>

enum {
    FIRST_RETRY_MS = 250,
    LAST_RETRY_MS = 5000,
    RECALL_WITHIN_MS = 5000,
    LAST_RESULTS_WITHIN_MS = 500,
    OFFLINE_WITHIN_MS = 300,
    STEADY_AFTER_MS = 10000,
};

typedef struct {
    site *site;
    broker *broker;
    message_list ready;
    sicp_error fault; /* the one that was logged last; empty while all is well */
    int64_t retry_ms;
} publisher;

static void on_message(void *context, const char *topic, const char *payload, size_t length, bool retained)
{
    site *s = context;
    pthread_mutex_lock(&s->lock);
    router_receive(s, topic, payload, length, retained);
    pthread_mutex_unlock(&s->lock);
    pthread_cond_signal(&s->news);
}

static void on_change(void *context)
{
    site *s = context;
    pthread_mutex_lock(&s->lock);
    pthread_cond_signal(&s->news);
    pthread_mutex_unlock(&s->lock);
}

static const mqtt_config *settings_of(const publisher *p)
{
    return &p->site->current->settings->mqtt;
}

static bool is_wanted(const publisher *p)
{
    return !p->site->stopping && !p->site->reconnect;
}

static bool is_connected(const publisher *p)
{
    return broker_get_state(p->broker, NULL) == BROKER_CONNECTED;
}

/* Results that the broker has not acknowledged go first into the next connection. All else is made anew. */
static void keep_results(publisher *p, message_list *unsent)
{
    message_list kept = {0};
    message_list_move(unsent, &p->ready);
    for (message *item = NULL; (item = message_list_take(unsent));) {
        if (item->key)
            message_list_add(&kept, item);
        else
            message_free(item);
    }
    message_list_move(&kept, &p->site->results);
    p->site->results = kept;
}

/* The new client is made first, which keeps Paho's threads and its TLS set-up alive. A client id of our own for each
 * run keeps two gateways from throwing each other off the broker. */
static void replace_broker(publisher *p, bool renew)
{
    site *s = p->site;
    generation *used = s->current;
    const mqtt_config *settings = &used->settings->mqtt;
    char *client_id = settings->client_id ? sicp_copy(settings->client_id) : sicp_format("sicp2mqtt%.12s", s->instance);
    char *will_topic = site_topic(s, "bridge", "state");
    broker *old = p->broker;
    message_list unsent = {0};
    if (s->reconnect) {
        p->fault.message[0] = '\0';
        p->retry_ms = FIRST_RETRY_MS;
    }
    s->reconnect = false;
    used->users++;
    pthread_mutex_unlock(&s->lock);
    p->broker =
        renew ? broker_new(settings, client_id, will_topic, &(broker_listener){on_message, on_change, s}) : NULL;
    if (old)
        broker_free(old, &unsent);
    pthread_mutex_lock(&s->lock);
    generation_release(used);
    keep_results(p, &unsent);
    free(client_id);
    free(will_topic);
}

static void note_fault(publisher *p, const char *what)
{
    sicp_error why;
    broker_get_state(p->broker, &why);
    if (strcmp(why.message, p->fault.message) != 0)
        log_error("%s the broker %s: %s; will keep trying", what, settings_of(p)->server, why.message);
    p->fault = why;
}

static void pause_before_retry(publisher *p)
{
    int64_t until_ms = clock_ms() + p->retry_ms;
    p->retry_ms = earlier(2 * p->retry_ms, LAST_RETRY_MS);
    while (is_wanted(p) && clock_ms() < until_ms)
        condition_wait(&p->site->news, &p->site->lock, until_ms);
}

static bool connect_patiently(publisher *p)
{
    site *s = p->site;
    while (is_wanted(p)) {
        pthread_mutex_unlock(&s->lock);
        broker_connect(p->broker);
        pthread_mutex_lock(&s->lock);
        while (is_wanted(p) && broker_get_state(p->broker, NULL) == BROKER_CONNECTING)
            condition_wait(&s->news, &s->lock, NEVER);
        if (is_connected(p))
            return true;
        if (is_wanted(p))
            note_fault(p, "cannot connect to");
        pause_before_retry(p);
    }
    return false;
}

static void subscribe(publisher *p)
{
    site *s = p->site;
    const config *settings = s->current->settings;
    /* The records come with QoS 0, since brokers drop what exceeds their queue of unacknowledged messages. */
    char *memory = site_topic(s, "bridge", "memory/+");
    char *filters[] = {
        site_topic(s, "+", "set/#"),
        site_topic(s, "+", "get"),
        site_topic(s, "bridge", "hello"),
        site_topic(s, "bridge", "state"),
        settings->homeassistant ? sicp_copy("homeassistant/status") : NULL,
        settings->homeassistant ? sicp_format("%s/status", settings->discovery_prefix) : NULL,
    };
    message *hello = router_hello(s, false);
    s->recalling = true;
    s->has_rival = false;
    pthread_mutex_unlock(&s->lock);
    for (size_t i = 0; i < SICP_COUNT(filters); i++) {
        if (filters[i] && (i == 0 || !filters[i - 1] || strcmp(filters[i], filters[i - 1]) != 0))
            broker_subscribe(p->broker, filters[i], 1);
    }
    broker_subscribe(p->broker, memory, 0);
    broker_publish(p->broker, hello);
    pthread_mutex_lock(&s->lock);
    for (size_t i = 0; i < SICP_COUNT(filters); i++)
        free(filters[i]);
    free(memory);
}

static void await_news(publisher *p, int64_t until_ms)
{
    site *s = p->site;
    int64_t nudge_ms = broker_nudge_due_ms(p->broker);
    if (clock_ms() < nudge_ms) {
        condition_wait(&s->news, &s->lock, earlier(until_ms, nudge_ms));
        return;
    }
    char *filter = site_topic(s, "bridge", "nudge");
    pthread_mutex_unlock(&s->lock);
    broker_nudge(p->broker, filter);
    pthread_mutex_lock(&s->lock);
    free(filter);
}

/* Sends what there is room for, or else waits until `until_ms` at most. */
static void pump(publisher *p, int64_t until_ms)
{
    size_t room = BROKER_WINDOW - broker_unacknowledged(p->broker);
    if (!p->ready.first || !room) {
        await_news(p, until_ms);
        return;
    }
    pthread_mutex_unlock(&p->site->lock);
    for (; p->ready.first && room; room--)
        broker_publish(p->broker, message_list_take(&p->ready));
    pthread_mutex_lock(&p->site->lock);
}

static void recall(publisher *p)
{
    site *s = p->site;
    int64_t deadline_ms = clock_ms() + RECALL_WITHIN_MS;
    subscribe(p);
    while (s->recalling && is_wanted(p) && is_connected(p) && clock_ms() < deadline_ms)
        await_news(p, deadline_ms);
    if (!is_wanted(p) || !is_connected(p))
        return;
    if (s->recalling)
        log_warning(
            "the broker does not return our own messages; check that its ACL lets this user read and write %s/#",
            s->base_topic);
    s->recalling = false;
    s->announce = true;
    router_await_rival(s, true);
    site_start_work(s);
}

static void feed(publisher *p, int64_t until_ms)
{
    pump(p, p->ready.first ? until_ms : earlier(until_ms, outbox_fill(p->site, clock_ms(), &p->ready)));
}

static void sign_off(publisher *p)
{
    site *s = p->site;
    int64_t deadline_ms = clock_ms() + LAST_RESULTS_WITHIN_MS;
    while (is_connected(p) && (s->results.first || p->ready.first) && clock_ms() < deadline_ms)
        feed(p, p->ready.first ? deadline_ms : 0);

    /* Paho always says goodbye, which cancels the will, so this must go out even if the window is full. */
    message *offline = message_new(site_topic(s, "bridge", "state"), sicp_copy("offline"), true);
    pthread_mutex_unlock(&s->lock);
    broker_publish(p->broker, offline);
    pthread_mutex_lock(&s->lock);
    deadline_ms = clock_ms() + OFFLINE_WITHIN_MS;
    while (is_connected(p) && broker_unacknowledged(p->broker) && clock_ms() < deadline_ms)
        await_news(p, deadline_ms);
}

static void serve(publisher *p)
{
    int64_t since_ms = clock_ms();
    log_info("connected to the broker %s", settings_of(p)->server);
    p->fault.message[0] = '\0';
    recall(p);
    while (is_wanted(p) && is_connected(p))
        feed(p, NEVER);
    if (!is_wanted(p)) {
        sign_off(p);
        return;
    }
    note_fault(p, "lost");
    if (clock_ms() - since_ms >= STEADY_AFTER_MS)
        p->retry_ms = FIRST_RETRY_MS;
    else if (settings_of(p)->client_id)
        log_warning("if this repeats, check that no other client has the same mqtt.client_id");
    pause_before_retry(p);
}

void publisher_run(void *site_pointer)
{
    publisher p = {.site = site_pointer, .retry_ms = FIRST_RETRY_MS};
    pthread_mutex_lock(&p.site->lock);
    while (!p.site->stopping) {
        replace_broker(&p, true);
        if (connect_patiently(&p))
            serve(&p);
    }
    replace_broker(&p, false);
    pthread_mutex_unlock(&p.site->lock);
}
