/* The limit for a command's round trip: a bare Paho client that publishes what it receives, and nothing else. */
#include <MQTTAsync.h>
#include <stdio.h>
#include <unistd.h>

static int on_message(void *context, char *topic, int topic_length, MQTTAsync_message *message)
{
    (void)topic_length;
    MQTTAsync_send(context, "echo/state", message->payloadlen, message->payload, 1, 1, NULL);
    MQTTAsync_freeMessage(&message);
    MQTTAsync_free(topic);
    return 1;
}

static void on_subscribed(void *context, MQTTAsync_successData *response)
{
    (void)context;
    (void)response;
    puts("ready");
    fflush(stdout);
}

static void on_connected(void *context, MQTTAsync_successData *response)
{
    (void)response;
    MQTTAsync_responseOptions options = MQTTAsync_responseOptions_initializer;
    options.onSuccess = on_subscribed;
    MQTTAsync_subscribe(context, "echo/set", 1, &options);
}

int main(int argc, char **argv)
{
    MQTTAsync client = NULL;
    if (argc != 2 || MQTTAsync_create(&client, argv[1], "echo", MQTTCLIENT_PERSISTENCE_NONE, NULL) != MQTTASYNC_SUCCESS)
        return 2;
    MQTTAsync_setCallbacks(client, client, NULL, on_message, NULL);
    MQTTAsync_connectOptions options = MQTTAsync_connectOptions_initializer;
    options.onSuccess = on_connected;
    options.context = client;
    if (MQTTAsync_connect(client, &options) != MQTTASYNC_SUCCESS)
        return 1;
    return pause();
}
