/* /api/session: the page's login. */
#pragma once

#include "gateway/web/face.h"

web_handler session_get, session_log_in, session_log_out;
