#include "gateway/fleet/command.h"

#include <stdlib.h>

void command_free(command *self)
{
    while (self->requests.first)
        request_free(request_list_take(&self->requests, NULL));
    free(self->transaction);
}
