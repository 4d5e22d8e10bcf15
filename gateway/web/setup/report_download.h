/* The route that makes a display's report, on its running link. */
#pragma once

#include "gateway/web/face.h"

void report_download(web_face *web, http_call *call);
