/* Sorts what arrives from the broker. It never waits for a display. */
#pragma once

#include "gateway/mqtt/face.h"

void router_receive(mqtt_face *face, const incoming_message *in);
