#include "gateway/base/hash.h"

/* FNV-1a, over the NUL as well. */
uint64_t hash_text(uint64_t hash, const char *text)
{
    hash ^= 0xCBF29CE484222325U;
    do
        hash = (hash ^ (uint8_t)*text) * 0x100000001B3U;
    while (*text++);
    return hash;
}
