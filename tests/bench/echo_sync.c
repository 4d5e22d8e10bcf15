/* echo.c on Paho's synchronous client, which receives on the caller's thread or, with "callbacks", on one of its own.
 */
#include <MQTTClient.h>
#include <stdio.h>
#include <string.h>
#include <unistd.h>

enum {
    RECEIVE_FOR_MS = 1000,
    WINDOW = 64,
};

static int on_message(void *context, char *topic, int topic_length, MQTTClient_message *message)
{
    (void)topic_length;
    MQTTClient_publish(context, "echo/state", message->payloadlen, message->payload, 1, 1, NULL);
    MQTTClient_freeMessage(&message);
    MQTTClient_free(topic);
    return 1;
}

int main(int argc, char **argv)
{
    MQTTClient client = NULL;
    if (argc != 3 || MQTTClient_create(&client, argv[1], "echo", MQTTCLIENT_PERSISTENCE_NONE, NULL) != 0)
        return 2;
    int with_callbacks = strcmp(argv[2], "callbacks") == 0;
    if (with_callbacks)
        MQTTClient_setCallbacks(client, client, NULL, on_message, NULL);
    MQTTClient_connectOptions options = MQTTClient_connectOptions_initializer;
    options.maxInflightMessages = WINDOW;
    if (MQTTClient_connect(client, &options) != 0 || MQTTClient_subscribe(client, "echo/set", 1) != 0)
        return 1;
    puts("ready");
    fflush(stdout);
    if (with_callbacks)
        return pause();

    char *topic = NULL;
    int topic_length = 0;
    MQTTClient_message *message = NULL;
    while (MQTTClient_receive(client, &topic, &topic_length, &message, RECEIVE_FOR_MS) == 0) {
        if (message)
            on_message(client, topic, topic_length, message);
    }
    return 1;
}
