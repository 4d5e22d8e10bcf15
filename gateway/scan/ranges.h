/* The ids and the addresses that a scan covers, as users write them. No I/O. */
#pragma once

#include "support/text.h"

enum {
    SUBNET_PREFIX_MIN = 22
};

typedef struct {
    bool has[UINT8_MAX + 1];
} id_set;

/* Adds the ids of a text such as 3, 1-16 or 1,4,10-12. */
bool id_set_parse(const char *text, id_set *ids, sicp_error *error);
/* Writes them in the same way. */
void id_set_format(const id_set *ids, sicp_text *text);

/* IPv4 addresses in host order, without those of the network and of its broadcast. */
typedef struct {
    uint32_t first;
    uint32_t count;
} subnet;

/* True if the text is meant as a subnet, be it a valid one or not. */
bool subnet_is_meant(const char *text);
/* Reads 192.0.2.0/24. Any address in the subnet will do. */
bool subnet_parse(const char *text, subnet *hosts, sicp_error *error);
