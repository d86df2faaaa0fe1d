/* The memory that blocks are read into, and a cache of checked, compressed blocks. Threads share
 * it, and finding a block takes no lock. A frame in use is pinned; pinned frames may exceed the
 * capacity, so whoever pins bounds them. With capacity 0 nothing is ever found. */
#ifndef PDX_IO_CACHE_H
#define PDX_IO_CACHE_H

#include <stdatomic.h>
#include <stddef.h>
#include <stdint.h>

#include "base/error.h"

typedef struct pdx_frame {
    uint8_t *data; /* the block, aligned for direct I/O; PDX_BITS_SLACK readable bytes follow */
    /* The rest belongs to the cache. */
    _Atomic uint64_t key;            /* the pdx_block_key of its block, while it is listed */
    struct pdx_frame *_Atomic chain; /* the next frame in its bucket, or among the spare ones */
    _Atomic uint32_t state;          /* the number of pins, and a bit that says it is listed */
    atomic_bool recent;              /* it was found since the clock's hand last passed it */
} pdx_frame;

typedef struct pdx_cache pdx_cache;

/* `capacity_bytes` includes the bookkeeping. */
pdx_cache *pdx_cache_create(uint32_t block_bytes, size_t capacity_bytes, pdx_error *err);
void pdx_cache_free(pdx_cache *cache);

/* Lowers the capacity to at most this, while nobody uses the cache. False if it already holds more.
 */
bool pdx_cache_limit(pdx_cache *cache, size_t capacity_bytes);

/* The pinned frame of a block, or NULL if the cache lacks it. */
pdx_frame *pdx_cache_find(pdx_cache *cache, uint64_t key);
/* Whether the block was there a moment ago. It pins nothing. */
bool pdx_cache_holds(const pdx_cache *cache, uint64_t key);
/* Whether it keeps blocks at all, or only lends frames. */
bool pdx_cache_keeps(const pdx_cache *cache);
/* A pinned frame to read a block into, which only the caller knows. */
pdx_frame *pdx_cache_take(pdx_cache *cache, pdx_error *err);
/* Lets others find a frame that was taken, and now holds this block. It stays pinned. */
void pdx_cache_offer(pdx_cache *cache, pdx_frame *frame, uint64_t key);
void pdx_cache_unpin(pdx_cache *cache, pdx_frame *frame);

#endif
