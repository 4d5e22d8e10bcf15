/* /api/gateway and /api/events: the gateway as a whole. */
#pragma once

#include "gateway/web/face.h"

web_handler gateway_get, gateway_follow_events;

/* Tells the event streams, if what gateway_get answers has changed. Called without the fleet's lock. */
void gateway_announce(web_face *web);
