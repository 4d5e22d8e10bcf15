/* What has passed between a link and each of its displays: counts, and the latest frames. Its worker writes it, and any
 * thread may read it. */
#pragma once

#include "gateway/config/config.h"
#include "gateway/control/traffic_view.h"

typedef struct traffic traffic;

/* `link` must outlive it. Frames are kept only if the settings have a console. */
traffic *traffic_new(const config *settings, const link_config *link);
void traffic_free(traffic *self);

/* An exchange_observer whose context is the traffic. */
void traffic_note_frame(void *context, const exchange_request *request, sicp_sender sender, const uint8_t *wire,
                        size_t length, const sicp_frame *frame);
void traffic_note_outcome(traffic *self, const exchange_request *request, const exchange_reply *reply);

/* `index` is a display's place on the link. */
traffic_counts traffic_get_counts(traffic *self, size_t index);
/* Copies the frames that are kept, oldest first, and returns their number. */
size_t traffic_get_frames(traffic *self, size_t index, traffic_frame frames[TRAFFIC_FRAMES_MAX]);
