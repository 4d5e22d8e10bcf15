/* Paho comes as two libraries, and the one with TLS brings OpenSSL along, which costs a process over 3 MB. So each is
 * loaded only when a broker needs it. */
#pragma once

#include "support/text.h"

#include <MQTTAsync.h>

// clang-format off
#define PAHO_LIBRARY_FUNCTIONS(each) \
    each(MQTTAsync_createWithOptions) each(MQTTAsync_destroy) each(MQTTAsync_connect) each(MQTTAsync_disconnect) \
    each(MQTTAsync_setCallbacks) each(MQTTAsync_setDisconnected) each(MQTTAsync_subscribe) \
    each(MQTTAsync_unsubscribe) each(MQTTAsync_send) each(MQTTAsync_free) each(MQTTAsync_freeMessage) \
    each(MQTTAsync_strerror) each(MQTTAsync_setTraceCallback) each(MQTTAsync_setTraceLevel) \
    each(MQTTProperties_add) each(MQTTProperties_free)
// clang-format on

#define PAHO_LIBRARY_MEMBER(name) __typeof__(name) *(name);

typedef struct {
    PAHO_LIBRARY_FUNCTIONS(PAHO_LIBRARY_MEMBER)
} paho_library;

/* The library stays loaded until the process ends. */
bool paho_library_load(paho_library *library, bool with_tls, sicp_error *error);
