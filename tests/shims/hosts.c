/* Preloaded, resolves every host name from the file that SHIM_HOSTS names, so that no query leaves the machine. The
 * file holds lines of "NAME ADDRESS" and is read at each lookup. For the address "never", the lookup hangs. */
#include <dlfcn.h>
#include <netdb.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

enum {
    WORD_SIZE = 256
};

static const char *address_of(const char *host, char address[WORD_SIZE])
{
    const char *path = getenv("SHIM_HOSTS");
    FILE *file = path ? fopen(path, "re") : NULL;
    if (!file)
        return host;
    const char *found = host;
    for (char name[WORD_SIZE]; found == host && fscanf(file, "%255s %255s", name, address) == 2;)
        found = strcmp(name, host) == 0 ? address : host;
    fclose(file);
    return found;
}

int shim_getaddrinfo(const char *host, const char *service, const struct addrinfo *hints,
                     struct addrinfo **found) __asm__("getaddrinfo");

int shim_getaddrinfo(const char *host, const char *service, const struct addrinfo *hints, struct addrinfo **found)
{
    int (*real)(const char *, const char *, const struct addrinfo *, struct addrinfo **);
    *(void **)&real = dlsym(RTLD_NEXT, "getaddrinfo");
    struct addrinfo numeric = hints ? *hints : (struct addrinfo){0};
    char address[WORD_SIZE];
    if (host && !(numeric.ai_flags & AI_NUMERICHOST))
        host = address_of(host, address);
    while (host && strcmp(host, "never") == 0)
        pause();
    numeric.ai_flags |= AI_NUMERICHOST;
    return real(host, service, &numeric, found);
}
