/* Leads each request through the guard to its handler. openapi.yaml describes the routes. */
#pragma once

#include "gateway/web/face.h"

/* An http_handler whose context is the face. */
void routes_serve(void *context, http_call *call);
