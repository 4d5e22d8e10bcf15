#include "gateway/scan/ranges.h"

#include "gateway/link/address.h"

#include <arpa/inet.h>
#include <stdlib.h>
#include <string.h>

static bool add_range(char *range, id_set *ids)
{
    const char *first = sicp_trim(strsep(&range, "-"));
    long low = 0;
    long high = 0;
    if (!sicp_parse_int(first, 1, UINT8_MAX, &low) ||
        !sicp_parse_int(range ? sicp_trim(range) : first, low, UINT8_MAX, &high))
        return false;
    for (long id = low; id <= high; id++)
        ids->has[id] = true;
    return true;
}

bool id_set_parse(const char *text, id_set *ids, sicp_error *error)
{
    char *copy = sicp_copy(text);
    bool valid = true;
    for (char *rest = copy; valid && rest;)
        valid = add_range(strsep(&rest, ","), ids);
    free(copy);
    return valid || sicp_fail(error, "--id cannot be \"%.64s\"; write ids from 1 to 255 as 3, 1-16 or 1,4,10-12", text);
}

void id_set_format(const id_set *ids, sicp_text *text)
{
    const char *separator = "";
    for (int id = 1; id <= UINT8_MAX; id++) {
        if (!ids->has[id])
            continue;
        int first = id;
        while (id < UINT8_MAX && ids->has[id + 1])
            id++;
        sicp_text_add(text, "%s%d", separator, first);
        if (id > first)
            sicp_text_add(text, "-%d", id);
        separator = ",";
    }
}

bool subnet_is_meant(const char *text)
{
    size_t address = strspn(text, "0123456789abcdefABCDEF.:");
    bool numeric = strspn(text, "0123456789") > 0 || memchr(text, ':', address);
    return numeric && text[address] == '/' && !strchr(text + address + 1, '/');
}

bool subnet_parse(const char *text, subnet *hosts, sicp_error *error)
{
    sicp_arena scratch = {0};
    char *prefix_text = sicp_arena_copy(&scratch, text);
    const char *address_text = strsep(&prefix_text, "/");
    const char *host = NULL;
    int port = -1;
    long prefix = 0;
    struct in_addr address = {0};
    bool valid = prefix_text && host_and_port_parse(&scratch, address_text, &host, &port, error) && port < 0 &&
                 inet_pton(AF_INET, host, &address) == 1 && sicp_parse_int(prefix_text, 0, 32, &prefix);
    sicp_arena_free(&scratch);
    if (!valid)
        return sicp_fail(
            error, "\"%.80s\" is no IPv4 subnet; write it as 192.0.2.0/24, and give a port in its own option", text);
    if (prefix < SUBNET_PREFIX_MIN)
        return sicp_fail(error, "%s is too large; scan at most a /%d at a time", text, SUBNET_PREFIX_MIN);

    uint32_t size = 1U << (32 - prefix);
    uint32_t network = ntohl(address.s_addr) & ~(size - 1);
    *hosts = size > 2 ? (subnet){network + 1, size - 2} : (subnet){network, size};
    return true;
}
