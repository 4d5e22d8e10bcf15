#include "gateway/broker/paho_library.h"

#include "gateway/base/shared_library.h"

#include <stddef.h>

#define ENTRY(name) {#name, offsetof(paho_library, name)},

bool paho_library_load(paho_library *library, bool with_tls, sicp_error *error)
{
    static const shared_function functions[] = {PAHO_LIBRARY_FUNCTIONS(ENTRY)};
    /* docker/gather-files names them too. */
    const char *file = with_tls ? "libpaho-mqtt3as.so.1" : "libpaho-mqtt3a.so.1";
    const char *cause = shared_library_load(file, functions, SICP_COUNT(functions), library);
    return !cause || sicp_fail(error, "Eclipse Paho MQTT C is missing; install libpaho-mqtt1.3 (%s)", cause);
}
