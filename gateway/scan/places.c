#include "gateway/scan/places.h"

#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>

struct place {
    char *path; /* NULL for a TCP port */
    ip_address host;
    int port;
};

static void add(place_set *set, struct place one)
{
    set->items = sicp_require(reallocarray(set->items, set->count + 1, sizeof one));
    set->items[set->count++] = one;
}

static bool add_literal(place_set *set, const char *text, int port)
{
    struct place one = {.port = port};
    bool literal = ip_address_parse(text, &one.host);
    if (literal)
        add(set, one);
    return literal;
}

void place_set_add(place_set *set, const link_address *address, const ip_address *peer)
{
    if (!address->host) {
        add(set, (struct place){.path = sicp_copy(address->name)});
    } else if (add_literal(set, address->host, address->port)) {
        return;
    } else if (host_is_loopback(address->host)) {
        add_literal(set, "127.0.0.1", address->port);
        add_literal(set, "::1", address->port);
    } else if (peer) {
        add(set, (struct place){.host = *peer, .port = address->port});
    }
}

static bool is_same_device(const char *a, const char *b)
{
    struct stat first;
    struct stat second;
    return strcmp(a, b) == 0 || (stat(a, &first) == 0 && stat(b, &second) == 0 && S_ISCHR(first.st_mode) &&
                                 S_ISCHR(second.st_mode) && first.st_rdev == second.st_rdev);
}

static bool is_same_place(const struct place *a, const struct place *b)
{
    if (a->path || b->path)
        return a->path && b->path && is_same_device(a->path, b->path);
    return a->port == b->port && ip_address_equal(a->host, b->host);
}

bool place_set_has(const place_set *set, const link_address *address)
{
    place_set wanted = {0};
    place_set_add(&wanted, address, NULL);
    bool found = false;
    for (size_t w = 0; w < wanted.count; w++) {
        for (size_t i = 0; i < set->count && !found; i++)
            found = is_same_place(&set->items[i], &wanted.items[w]);
    }
    place_set_free(&wanted);
    return found;
}

void place_set_free(place_set *set)
{
    for (size_t i = 0; i < set->count; i++)
        free(set->items[i].path);
    free(set->items);
    *set = (place_set){0};
}
