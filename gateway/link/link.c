#include "gateway/link/link.h"

display_link link_make(const link_address *address)
{
    const link_functions *functions = address->kind == LINK_SERIAL ? &serial_link_functions : &network_link_functions;
    return (display_link){.functions = functions, .address = address, .fd = -1};
}

void link_close(display_link *link)
{
    if (link->fd >= 0)
        link->functions->close(link);
    link->fd = -1;
    link->handle = NULL;
}
