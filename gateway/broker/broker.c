/* A broker's life and its settings. */
#include "gateway/broker/internal.h"

#include <stdlib.h>

void broker_prepare_process(void)
{
    paho_prepare_process();
}

broker *broker_new(const char *will_topic, const broker_listener *listener)
{
    broker *self = sicp_alloc(1, sizeof *self);
    pthread_mutex_init(&self->lock, NULL);
    condition_init(&self->went_down);
    self->listener = *listener;
    self->will_topic = will_topic ? sicp_copy(will_topic) : NULL;
    self->nudge = (paho_request){publishing_on_nudge_answered, self};
    return self;
}

void broker_free(broker *self)
{
    paho_client_free(self->idle_clients[false]);
    paho_client_free(self->idle_clients[true]);
    pthread_cond_destroy(&self->went_down);
    pthread_mutex_destroy(&self->lock);
    sicp_arena_free(&self->arena);
    free(self->will_topic);
    free(self);
}

static const char *keep(sicp_arena *arena, const char *text)
{
    return text ? sicp_arena_copy(arena, text) : NULL;
}

void broker_configure(broker *self, const mqtt_config *settings, const char *client_id)
{
    sicp_arena *arena = &self->arena;
    sicp_arena_free(arena);
    self->settings = (mqtt_config){.server = keep(arena, settings->server),
                                   .client_id = keep(arena, client_id),
                                   .tls = settings->tls,
                                   .user = keep(arena, settings->user),
                                   .password = keep(arena, settings->password),
                                   .ca = keep(arena, settings->ca),
                                   .cert = keep(arena, settings->cert),
                                   .key = keep(arena, settings->key),
                                   .verify = settings->verify,
                                   .keepalive_s = settings->keepalive_s,
                                   .version = settings->version};
    self->nudge_filter = sicp_arena_format(arena, "%s/bridge/nudge", settings->base_topic);
    self->subscriptions = NULL;
    self->lost_over_a_message = false;
    /* QoS 0 is no news where it is our own choice. */
    self->limits = (publish_limits){.told_of_qos = !self->will_topic, .told_of_retain = !self->will_topic};
}
