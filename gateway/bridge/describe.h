/* The former path. */
#include "gateway/json/describe.h"
