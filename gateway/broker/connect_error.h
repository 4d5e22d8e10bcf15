/* Why Paho could not connect, in words that say what to check. */
#pragma once

#include "gateway/config/config.h"

#include <MQTTAsync.h>

/* Turn it on for an attempt and off after it: while it is on, Paho formats a line for each packet. */
void connect_error_watch(bool on);
/* For MQTTAsync_SSLOptions. */
int connect_error_note_tls_error(const char *line, size_t length, void *context);
/* To be called in Paho's failure callback. */
void connect_error_explain(const mqtt_config *settings, const MQTTAsync_failureData *failure, sicp_error *why);
