#include "gateway/web/http/library.h"

#include "gateway/base/shared_library.h"

#define ENTRY(name) {"MHD_" #name, offsetof(http_library, name)},

bool http_library_load(http_library *library, sicp_error *error)
{
    static const shared_function functions[] = {HTTP_LIBRARY_FUNCTIONS(ENTRY)};
    /* docker/gather-files and the Debian package name it too. */
    const char *cause = shared_library_load("libmicrohttpd.so.12", functions, SICP_COUNT(functions), library);
    return !cause || sicp_fail(error, "the console needs libmicrohttpd; install it, or remove http.listen (%s)", cause);
}
