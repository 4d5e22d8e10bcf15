#include "gateway/scan/targets.h"

#include <arpa/inet.h>
#include <stdlib.h>
#include <string.h>

enum {
    LINKS_MAX = 4096
};

static bool is_same_place(const link_address *a, const link_address *b)
{
    return a->host && b->host ? a->port == b->port && strcmp(a->host, b->host) == 0 : strcmp(a->name, b->name) == 0;
}

/* A configuration must not name a display twice. The scheme of a named link wins over its subnet's. */
static bool add_link(scan_targets *targets, const char *text, bool named, sicp_error *error)
{
    link_address address;
    if (!link_address_parse_on_port(&targets->arena, text, targets->port, &address, error))
        return false;
    if (!targets->links)
        targets->links = sicp_alloc(LINKS_MAX, sizeof *targets->links);
    size_t at = 0;
    while (at < targets->count && !is_same_place(&targets->links[at].address, &address))
        at++;
    if (at == LINKS_MAX)
        return sicp_fail(error, "scan at most %d addresses at a time", LINKS_MAX);
    if (at == targets->count)
        pthread_mutex_init(&targets->links[targets->count++].lock, NULL);
    if (!targets->links[at].named)
        targets->links[at].address = address;
    targets->links[at].named |= named;
    return true;
}

bool scan_targets_add(scan_targets *targets, const char *text, sicp_error *error)
{
    if (!subnet_is_meant(text))
        return add_link(targets, text, true, error);
    subnet hosts;
    bool valid = subnet_parse(text, &hosts, error);
    for (uint32_t i = 0; valid && i < hosts.count; i++) {
        char host[INET_ADDRSTRLEN];
        inet_ntop(AF_INET, &(struct in_addr){htonl(hosts.first + i)}, host, sizeof host);
        valid = add_link(targets, host, false, error);
    }
    return valid;
}

void scan_targets_free(scan_targets *targets)
{
    for (size_t i = 0; i < targets->count; i++) {
        pthread_mutex_destroy(&targets->links[i].lock);
        free(targets->links[i].found);
    }
    free(targets->links);
    sicp_arena_free(&targets->arena);
    *targets = (scan_targets){0};
}
