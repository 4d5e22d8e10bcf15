/* The routes of "Find displays". All but scan_get run on the thread that owns the fleet. */
#pragma once

#include "gateway/web/face.h"

void scan_list_ports(web_face *web, http_call *call);
void scan_get(web_face *web, http_call *call);
void scan_start(web_face *web, http_call *call);
void scan_stop(web_face *web, http_call *call);
