/* Serves the files that are compiled in. */
#pragma once

#include "gateway/web/face.h"

/* The file of the page that the call's path names. */
void files_get_page(web_face *web, http_call *call);
void files_get_openapi(web_face *web, http_call *call);
