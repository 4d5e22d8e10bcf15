/* The entity of one property. */
#pragma once

#include "discovery/message.h"

/* Adds it to `entities`, if the property has one in this part. */
void put_property(cJSON *entities, const discovery_device *device, const sicp_exposed *exposed, discovery_part part);
/* An entity that is merely left out stays in Home Assistant; one with nothing but its platform goes. */
void put_removal(cJSON *entities, discovery_entity removed);
