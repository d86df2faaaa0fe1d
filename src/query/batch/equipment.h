/* What a search needs that is costly to make, and that an open index keeps for its next search: the
 * block cache with its contents, and for each thread a ring and the tools of one worker. */
#ifndef PDX_QUERY_BATCH_EQUIPMENT_H
#define PDX_QUERY_BATCH_EQUIPMENT_H

#include <sys/types.h>

#include "base/threads.h"
#include "query/query.h"

/* What a worker uses from one query to the next. It starts zeroed. */
typedef struct pdx_worker_tools {
    pdx_tokenizer *tokenizer; /* cuts queries into terms; made at the first query */
    pdx_fetch fetch;          /* gets and counts a query's blocks */
    pdx_arena arena;          /* a query's memory */
} pdx_worker_tools;

void pdx_worker_tools_free(pdx_worker_tools *tools);

typedef struct pdx_thread_kit {
    pdx_ring *ring;         /* the thread's ring, or NULL */
    unsigned depth;         /* the depth that it was opened with */
    pid_t process;          /* who opened it: after a fork, parent and child must not share it */
    pdx_worker_tools tools; /* those of the thread's first task */
} pdx_thread_kit;

typedef struct pdx_equipment {
    pdx_cache *cache;                      /* the block cache that all threads share */
    size_t cache_bytes;                    /* its capacity */
    bool cache_given;                      /* whether a caller chose that */
    unsigned threads;                      /* the kits from this one on are NULL */
    pdx_thread_kit *kits[PDX_MAX_THREADS]; /* for each thread; NULL until it has run */
} pdx_equipment;

/* What one search may have. */
typedef struct pdx_equipment_needs {
    uint32_t block_bytes; /* the size of the index's blocks */
    size_t cache_bytes;   /* the most for the cache */
    bool cache_given;     /* the cache must have just that size */
    unsigned threads;     /* the threads that will run */
} pdx_equipment_needs;

/* Makes *equipment, which may be NULL, fit a search. After a failure it is still to be freed. */
bool pdx_equipment_fit(pdx_equipment **equipment, const pdx_equipment_needs *needs, pdx_error *err);
/* NULL is allowed. */
void pdx_equipment_free(pdx_equipment *equipment);

/* The kit of one thread, with a working ring of this depth, or with none for depth 0. If the kernel
 * refuses the ring, the kit has none and the errno is in *refusal. NULL on failure. */
pdx_thread_kit *pdx_equipment_kit(pdx_equipment *equipment, unsigned thread, unsigned depth,
                                  int *refusal, pdx_error *err);

#endif
