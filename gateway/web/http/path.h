/* Matches the path of a request against a route's pattern. No I/O. */
#pragma once

#include <stdbool.h>

/* A pattern may have one star, which stands for one level of the path. If it matches, `key` gets that level without its
 * percent-encoding, for free(). A level that is empty, badly encoded or holds a NUL matches nothing. */
bool path_matches(const char *pattern, const char *path, char **key);
