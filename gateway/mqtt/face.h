/* What the session and the router share, all under the fleet's lock. Other folders use mqtt.h. */
#pragma once

#include "gateway/base/thread.h"
#include "gateway/mqtt/hello.h"
#include "gateway/mqtt/mqtt.h"
#include "gateway/mqtt/outbox.h"
#include "gateway/mqtt/retained_commands.h"

struct mqtt_face {
    fleet *model;
    char *base_topic;
    thread runner;
    pthread_cond_t news; /* for the session */

    outbox outbox;
    hello_state hello;
    retained_commands retained_commands;

    bool connected;
    sicp_error fault; /* of the connection, as logged last; empty while all is well */
    bool reconnect;   /* the settings have changed */
    bool stopping;
};
