/* How one query, or one scan, gets blocks: from the cache, else from the device with neighbours
 * in one read. It checks every block it reads, and counts. */
#ifndef PDX_IO_FETCH_H
#define PDX_IO_FETCH_H

#include "io/async/tasks.h"
#include "io/block_file.h"
#include "io/block_set.h"
#include "io/cache.h"

/* What a block holds, for the columns of --io-stats. */
typedef enum pdx_block_kind {
    PDX_BLOCK_LIST,
    PDX_BLOCK_TERMDICT,
    PDX_BLOCK_NAME,
    PDX_BLOCK_FREQ,
    PDX_BLOCK_POSITION,
    PDX_BLOCK_TEXT,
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
    size_t most_ahead;    /* the most blocks that hints may hold; with 0, hints are ignored */
    /* The rest belongs to the fetch. */
    struct pdx_transfer *first, *last; /* the reads whose blocks have not all been claimed */
    size_t ahead;                      /* how many such blocks there are */
    pdx_block_set hinted;              /* those of them that were read on a hint */
    uint64_t misses;  /* the calls of pdx_fetch_blocks that the cache could not serve */
    bool unsubmitted; /* hints wait in the ring's queue */
} pdx_fetch;

enum { PDX_FETCH_MAX_BLOCKS = 32 };

/* Sets frames[i] to a pinned frame that holds blocks[i]. The block numbers increase, and there are
 * at most PDX_FETCH_MAX_BLOCKS. After a failure no frame is pinned. */
bool pdx_fetch_blocks(pdx_fetch *fetch, const pdx_block_file *file, pdx_block_kind kind,
                      const uint64_t *blocks, size_t count, pdx_frame **frames, pdx_error *err);

static inline void pdx_fetch_release(pdx_fetch *fetch, pdx_frame **frames, size_t count)
{
    for (size_t i = 0; i < count; i++)
        pdx_cache_unpin(fetch->cache, frames[i]);
}

/* Hints that these blocks will be needed soon, the most urgent first. Reads start for those that
 * are neither cached nor under way, so that blocks of different lists and files are in flight
 * together. They all reach the kernel with the next pdx_fetch_blocks.
 *
 * A hint never waits or fails. It is dropped without a ring, outside the file and beyond
 * `most_ahead`. It counts in what was read, but a block is needed only once it is fetched. */
void pdx_fetch_ahead(pdx_fetch *fetch, const pdx_block_file *file, const uint64_t *blocks,
                     size_t count);
void pdx_fetch_ahead_range(pdx_fetch *fetch, const pdx_block_file *file, uint64_t first,
                           uint64_t count);

/* Whether hints are worth working out: they are heeded, and this query has had to read. */
static inline bool pdx_fetch_is_cold(const pdx_fetch *fetch)
{
    return fetch->counts.reads > 0 && fetch->most_ahead > 0;
}

/* Whether hints are heeded, and no other query of the thread waits for the device. */
bool pdx_fetch_is_idle(const pdx_fetch *fetch);

/* Waits for the reads of hints that were never claimed, and leaves their blocks to the cache. It
 * must follow the last hint before the task ends. */
void pdx_fetch_settle(pdx_fetch *fetch);
/* Starts the counts of the next query. */
void pdx_fetch_reset(pdx_fetch *fetch);
void pdx_fetch_close(pdx_fetch *fetch);

/* For scans: a blocking fetch that owns its cache. Closing a zeroed one is harmless. */
bool pdx_fetch_open_alone(pdx_fetch *fetch, uint32_t block_bytes, size_t cache_bytes,
                          pdx_error *err);
void pdx_fetch_close_alone(pdx_fetch *fetch);

#endif
