#include "gateway/base/shared_library.h"

#include <dlfcn.h>
#include <string.h>

const char *shared_library_load(const char *file, const shared_function *functions, size_t count, void *table)
{
    void *handle = dlopen(file, RTLD_NOW | RTLD_LOCAL);
    if (!handle)
        return dlerror();
    for (size_t i = 0; i < count; i++) {
        void *function = dlsym(handle, functions[i].name);
        if (!function)
            return dlerror();
        memcpy((char *)table + functions[i].offset, &function, sizeof function);
    }
    return NULL;
}
