/* The routes that add, edit and remove displays. They run on the thread that owns the fleet. A change is checked as a
 * start would check it, then saved, and only then applied: so the file always loads, and holds all that runs. */
#pragma once

#include "gateway/web/face.h"

void added_displays_add(web_face *web, http_call *call);
void added_displays_edit(web_face *web, http_call *call);
void added_displays_remove(web_face *web, http_call *call);
