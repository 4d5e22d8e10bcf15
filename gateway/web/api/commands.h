/* `set` and `get` of a display or a group. */
#pragma once

#include "gateway/web/face.h"

enum {
    COMMANDS_WAITING_MAX = HTTP_CONNECTIONS_MAX / 2 /* each holds a connection, and the page needs some too */
};

web_handler commands_set_display, commands_set_group, commands_refresh_display;
