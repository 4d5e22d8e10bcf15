#include "gateway/broker/paho_library.h"

#include "gateway/base/shared_library.h"

#include <stddef.h>
#include <stdint.h>

#define ENTRY(name) {#name, offsetof(paho_library, name)},

/* OpenSSL would free its locks as the process exits, while a thread of Paho, which nobody can join, may still be ending
 * and using them. */
static void keep_openssl_until_the_end(const char *file)
{
    static const uint64_t no_atexit = 0x00080000; /* OPENSSL_INIT_NO_ATEXIT */
    int (*init_crypto)(uint64_t options, const void *settings) = NULL;
    if (!shared_library_load(file, &(shared_function){"OPENSSL_init_crypto", 0}, 1, (void *)&init_crypto) &&
        init_crypto)
        init_crypto(no_atexit, NULL);
}

bool paho_library_load(paho_library *library, bool with_tls, sicp_error *error)
{
    static const shared_function functions[] = {PAHO_LIBRARY_FUNCTIONS(ENTRY)};
    /* docker/gather-files names them too. */
    const char *file = with_tls ? "libpaho-mqtt3as.so.1" : "libpaho-mqtt3a.so.1";
    const char *cause = shared_library_load(file, functions, SICP_COUNT(functions), library);
    if (!cause && with_tls)
        keep_openssl_until_the_end(file);
    return !cause || sicp_fail(error, "Eclipse Paho MQTT C is missing; install libpaho-mqtt1.3 (%s)", cause);
}
