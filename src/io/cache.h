/* The memory that blocks are read into, and an LRU cache of checked, compressed blocks. Threads
 * share it. A frame in use is pinned; pinned frames may exceed the capacity, so whoever pins
 * bounds them. With capacity 0 nothing is ever found. */
#ifndef PDX_IO_CACHE_H
#define PDX_IO_CACHE_H

#include <stddef.h>
#include <stdint.h>

#include "base/error.h"

typedef struct pdx_frame {
    uint8_t *data; /* the block, aligned for direct I/O; PDX_BITS_SLACK readable bytes follow */
    /* The rest belongs to the cache. */
    uint64_t block;                  /* the block's number in its file */
    uint32_t file;                   /* the id of that file */
    uint32_t pins;                   /* the number of users, who keep it from being reused */
    bool listed;                     /* whether the hash table leads to it */
    struct pdx_frame *chain;         /* the next frame in its bucket, or among the spare ones */
    struct pdx_frame *older, *newer; /* its neighbours on the idle ring */
} pdx_frame;

typedef struct pdx_cache pdx_cache;

/* `capacity_bytes` includes the bookkeeping. */
pdx_cache *pdx_cache_create(uint32_t block_bytes, size_t capacity_bytes, pdx_error *err);
void pdx_cache_free(pdx_cache *cache);

/* Pins a frame for each block, all or none. Bit i of *missing tells that frame i is still to be
 * filled. At most 64 blocks. */
bool pdx_cache_pin(pdx_cache *cache, uint32_t file, const uint64_t *blocks, size_t count,
                   pdx_frame **frames, uint64_t *missing, pdx_error *err);
/* Lets others find the frames in `filled`, which now hold their blocks. */
void pdx_cache_offer(pdx_cache *cache, pdx_frame **frames, uint64_t filled);
void pdx_cache_unpin(pdx_cache *cache, pdx_frame **frames, size_t count);

#endif
