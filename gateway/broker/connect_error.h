/* Why Paho could not connect, in words that say what to check. */
#pragma once

#include "gateway/broker/negotiation.h"
#include "gateway/broker/paho_library.h"

/* Turn it on for an attempt and off after it: while it is on, Paho formats a line for each packet. */
void connect_error_watch(const paho_library *paho, bool on);
/* For MQTTAsync_SSLOptions. */
int connect_error_note_tls_error(const char *line, size_t length, void *context);
/* To be called in Paho's failure callback, with its message and its code. */
attempt_outcome connect_error_explain(const mqtt_config *settings, bool speaks_5, const char *stage, int code,
                                      sicp_error *why);
