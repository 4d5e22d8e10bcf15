/* The former path. */
#include "gateway/json/value.h"
