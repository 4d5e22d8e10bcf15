/* A display's latest frames, decoded. */
#pragma once

#include "gateway/web/face.h"

web_handler frames_get;
