/* Finds the page for a key among *fences*: 64-bit keys in increasing order, one for each page. */
#ifndef PDX_IO_FENCES_H
#define PDX_IO_FENCES_H

#include "base/bytes.h"

/* How many of `count` keys, which lie `stride_bytes` apart, are below `key`. */
static inline size_t pdx_keys_below(const uint8_t *keys, size_t count, size_t stride_bytes,
                                    uint64_t key)
{
    if (count == 0)
        return 0;
    size_t first = 0;
    for (; count > 1; count -= count / 2)
        first += pdx_load64(keys + (first + count / 2) * stride_bytes) < key ? count / 2 : 0;
    return first + (pdx_load64(keys + first * stride_bytes) < key);
}

#endif
