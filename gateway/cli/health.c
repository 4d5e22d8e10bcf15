/* sicp2mqtt health: asks the running gateway through the broker, since it listens on no port. */
#include "gateway/base/clock.h"
#include "gateway/base/instance.h"
#include "gateway/base/thread.h"
#include "gateway/broker/broker.h"
#include "gateway/cli/arguments.h"
#include "gateway/cli/commands.h"
#include "gateway/json/value.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum {
    ANSWER_WITHIN_MS = 8000
};

typedef struct {
    pthread_mutex_t lock;
    pthread_cond_t news;
    char *answer;
} inquiry;

static void on_change(void *context)
{
    inquiry *self = context;
    pthread_mutex_lock(&self->lock);
    pthread_cond_signal(&self->news);
    pthread_mutex_unlock(&self->lock);
}

static void on_message(void *context, const incoming_message *in)
{
    inquiry *self = context;
    pthread_mutex_lock(&self->lock);
    if (!self->answer && in->origin != ORIGIN_STORED)
        self->answer = sicp_format("%.*s", (int)in->length, in->payload);
    pthread_mutex_unlock(&self->lock);
    on_change(self);
}

static bool is_connecting(broker *connection)
{
    return broker_get_state(connection, NULL) == BROKER_CONNECTING;
}

static bool is_connected(broker *connection)
{
    return broker_get_state(connection, NULL) == BROKER_CONNECTED;
}

static bool is_subscribing(broker *connection)
{
    return is_connected(connection) && broker_is_subscribing(connection);
}

static void wait_while(inquiry *self, broker *connection, bool (*holds)(broker *), int64_t deadline_ms)
{
    pthread_mutex_lock(&self->lock);
    while (!self->answer && holds(connection) && clock_ms() < deadline_ms) {
        int64_t due_ms = broker_due_ms(connection);
        if (clock_ms() < due_ms) {
            condition_wait(&self->news, &self->lock, earlier(due_ms, deadline_ms));
            continue;
        }
        pthread_mutex_unlock(&self->lock);
        broker_attend(connection);
        pthread_mutex_lock(&self->lock);
    }
    pthread_mutex_unlock(&self->lock);
}

static bool ask(inquiry *self, broker *connection, const mqtt_config *mqtt, sicp_error *error)
{
    int64_t deadline_ms = clock_ms() + ANSWER_WITHIN_MS;
    broker_connect(connection);
    wait_while(self, connection, is_connecting, deadline_ms);
    if (broker_get_state(connection, error) != BROKER_CONNECTED)
        return sicp_fail(error, "cannot connect to the broker %s: %s", mqtt->server,
                         error->message[0] ? error->message : "no answer");

    char *topic = sicp_format("%s/bridge/health", mqtt->base_topic);
    broker_subscribe(connection, topic, 1);
    free(topic);
    wait_while(self, connection, is_subscribing, deadline_ms);
    broker_publish(connection, message_new(sicp_format("%s/bridge/get", mqtt->base_topic), sicp_copy(""), false));
    wait_while(self, connection, is_connected, deadline_ms);
    return true;
}

static bool judge(const char *answer, const mqtt_config *mqtt, sicp_error *error)
{
    if (!answer)
        return sicp_fail(error, "no gateway answers under %s on %s", mqtt->base_topic, mqtt->server);
    cJSON *json = json_parse(answer, error);
    const char *status = json_get_text(json, "status");
    bool good = status && strcmp(status, "ok") == 0;
    sicp_text stuck = {0};
    const cJSON *link = NULL;
    cJSON_ArrayForEach(link, cJSON_GetObjectItemCaseSensitive(json, "links"))
    {
        if (link->string && cJSON_IsTrue(cJSON_GetObjectItemCaseSensitive(link, "stuck")))
            sicp_text_join(&stuck, ", ", link->string);
    }
    if (!status)
        sicp_fail(error, "what came on %s/bridge/health is no gateway's answer", mqtt->base_topic);
    else if (!good)
        sicp_fail(error, "the gateway is stuck on: %s", stuck.length ? stuck.bytes : "a link that it no longer uses");
    sicp_text_free(&stuck);
    cJSON_Delete(json);
    return good;
}

static bool is_healthy(const mqtt_config *mqtt, sicp_error *error)
{
    inquiry self = {.lock = PTHREAD_MUTEX_INITIALIZER};
    condition_init(&self.news);
    char instance[INSTANCE_NAME_SIZE];
    make_instance_name(instance);
    char *client_id = sicp_format("%s%.12s", mqtt->client_id ? mqtt->client_id : "sicp2mqtt", instance);
    broker *connection = broker_new(NULL, &(broker_listener){on_message, on_change, &self});
    broker_configure(connection, mqtt, client_id);
    bool asked = ask(&self, connection, mqtt, error);

    message_list unsent = {0};
    broker_disconnect(connection, &unsent);
    broker_free(connection);
    message_list_clear(&unsent);
    bool good = asked && judge(self.answer, mqtt, error);
    free(self.answer);
    free(client_id);
    return good;
}

int command_health(int argc, char **argv)
{
    config_flags flags = {.without_displays = true};
    cli_syntax syntax = {
        .usage = "health [-c FILE] [--broker URL]",
        .summary =
            "Asks the running gateway how it is, through the broker. Exits with 0 if it answers and no worker is "
            "stuck, else with 1. A display that is offline does not count: a restart would not help it.",
        .more = "Give it the gateway's own file, variables or flags. It serves as Docker's HEALTHCHECK.",
        .flags = &flags,
        .shared = CLI_FILE,
    };
    cli_operands operands;
    int status = EXIT_DONE;
    if (!cli_parse(&syntax, argc, argv, &operands, &status))
        return status;
    if (operands.count)
        return cli_usage_error("health", "takes no operands");
    config *settings = cli_load_config(&flags, &operands);
    if (!settings)
        return EXIT_USAGE;

    broker_prepare_process();
    sicp_error error;
    bool good = is_healthy(&settings->mqtt, &error);
    if (good)
        puts("healthy");
    else
        log_error("%s", error.message);
    config_free(settings);
    return good ? EXIT_DONE : EXIT_FAILED;
}
