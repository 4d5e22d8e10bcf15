/* MQTT 5's response topic, on which a command's sender gets a copy of its results. */
#pragma once

#include "gateway/broker/message.h"
#include "gateway/mqtt/outbox.h"

/* Returns false, with the cause, if the gateway must not write there. The gateway may write more than a client that
 * sends commands, and must not do so on that client's behalf. */
bool response_topic_is_allowed(const config *settings, const char *topic, sicp_error *why_not);

/* A sender that frees itself with its last result, so it must be submitted. Its `on_result` is NULL if the message
 * names no response topic, or one that is not allowed, which is logged. */
command_sender response_topic_sender(outbox *box, const incoming_message *in);
