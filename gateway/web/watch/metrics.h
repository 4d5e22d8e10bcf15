/* /metrics, for Prometheus. docs/http-api.md lists them. */
#pragma once

#include "gateway/web/face.h"

web_handler metrics_get;
