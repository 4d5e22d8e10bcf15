/* Reading /api/displays and /api/groups. */
#pragma once

#include "gateway/web/face.h"

web_handler devices_list_displays, devices_list_groups, devices_get_display, devices_get_group, devices_get_history;
