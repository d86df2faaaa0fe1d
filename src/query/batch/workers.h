/* Runs a batch: each thread has a ring, and on it many tasks that take one query after another. */
#ifndef PDX_QUERY_BATCH_WORKERS_H
#define PDX_QUERY_BATCH_WORKERS_H

#include "query/batch/queue.h"

typedef struct pdx_workers {
    const pdx_index *index;
    pdx_query_options options;
    bool literal, matching, explaining;
    pdx_queue *queue;
    pdx_cache *cache;
    unsigned threads, depth;
    unsigned tasks;     /* on each thread */
    size_t task_bytes;  /* what any query may take */
    size_t large_bytes; /* and the oldest one */
    bool direct_refused;
    atomic_bool ring; /* cleared if one is refused */
} pdx_workers;

/* Failures go to the queue. */
void pdx_workers_run(pdx_workers *workers);

#endif
