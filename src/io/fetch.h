/* How one query, or one scan, gets blocks: from the cache, else from the device with neighbours
 * in one read. It checks every block it reads, and counts. */
#ifndef PDX_IO_FETCH_H
#define PDX_IO_FETCH_H

#include "io/block_file.h"
#include "io/block_set.h"
#include "io/cache.h"
#include "io/tasks.h"

/* What a block holds, for the columns of --io-stats. */
typedef enum pdx_block_kind {
    PDX_BLOCK_LIST,
    PDX_BLOCK_TERMDICT,
    PDX_BLOCK_NAME,
    PDX_BLOCK_FREQ,
    PDX_BLOCK_POSITION,
    PDX_BLOCK_KINDS
} pdx_block_kind;

typedef struct pdx_io_counts {
    uint64_t needed[PDX_BLOCK_KINDS];        /* distinct blocks asked for, whether cached or read */
    uint64_t read_blocks, reads, read_bytes; /* what was asked of the device */
} pdx_io_counts;

/* Starts as `{.cache = ...}`. */
typedef struct pdx_fetch {
    pdx_cache *cache;     /* where frames come from; other fetches may share it */
    pdx_task *task;       /* the task that pauses during a read; with NULL, reads block */
    bool counting;        /* whether to keep counts.needed */
    pdx_io_counts counts; /* the totals since the last reset */
    pdx_block_set seen;   /* the blocks that counts.needed already includes */
} pdx_fetch;

enum { PDX_FETCH_MAX_BLOCKS = 32 };

/* Sets frames[i] to a pinned frame that holds blocks[i]. The block numbers increase, and there are
 * at most PDX_FETCH_MAX_BLOCKS. After a failure no frame is pinned. */
bool pdx_fetch_blocks(pdx_fetch *fetch, const pdx_block_file *file, pdx_block_kind kind,
                      const uint64_t *blocks, size_t count, pdx_frame **frames, pdx_error *err);

static inline void pdx_fetch_release(pdx_fetch *fetch, pdx_frame **frames, size_t count)
{
    pdx_cache_unpin(fetch->cache, frames, count);
}

/* Starts the counts of the next query. */
void pdx_fetch_reset(pdx_fetch *fetch);
void pdx_fetch_close(pdx_fetch *fetch);

/* For scans: a blocking fetch that owns its cache. Closing a zeroed one is harmless. */
bool pdx_fetch_open_alone(pdx_fetch *fetch, uint32_t block_bytes, size_t cache_bytes,
                          pdx_error *err);
void pdx_fetch_close_alone(pdx_fetch *fetch);

#endif
