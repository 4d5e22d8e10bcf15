#include "gateway/web/http/library.h"

#include <dlfcn.h>
#include <stddef.h>
#include <string.h>

/* docker/gather-files and the Debian package name it too. */
#define LIBRARY_FILE "libmicrohttpd.so.12"
#define ENTRY(name) {"MHD_" #name, offsetof(http_library, name)},

bool http_library_load(http_library *library, sicp_error *error)
{
    static const struct {
        const char *name;
        size_t offset;
    } functions[] = {HTTP_LIBRARY_FUNCTIONS(ENTRY)};

    void *handle = dlopen(LIBRARY_FILE, RTLD_NOW | RTLD_LOCAL);
    bool loaded = handle != NULL;
    for (size_t i = 0; loaded && i < SICP_COUNT(functions); i++) {
        void *function = dlsym(handle, functions[i].name);
        memcpy((char *)library + functions[i].offset, &function, sizeof function);
        loaded = function != NULL;
    }
    return loaded ||
           sicp_fail(error, "the console needs libmicrohttpd; install it, or remove http.listen (%s)", dlerror());
}
