/* Runs a batch: each thread has a ring, and on it many tasks that take one query after another. */
#ifndef PDX_QUERY_BATCH_WORKERS_H
#define PDX_QUERY_BATCH_WORKERS_H

#include "query/batch/equipment.h"
#include "query/batch/queue.h"

typedef struct pdx_workers {
    const pdx_index *index;    /* the index to search */
    pdx_query_options options; /* how to answer each query */
    bool literal;              /* no query has operators */
    bool matching;             /* the sink wants matches, not only counts */
    bool explaining;           /* the sink wants steps */
    pdx_queue *queue;          /* gives queries and takes answers */
    pdx_lease lease;           /* the block cache, the memory plan, and a kit for each thread */
    unsigned depth;            /* the most reads in flight on each thread */
    bool direct_refused;       /* the file system refused direct I/O */
    bool nested;      /* a callback of another search has begun this one; pdx_workers_run sets it */
    atomic_bool ring; /* whether to use io_uring; cleared if the kernel refuses it */
} pdx_workers;

/* Returns when the batch has ended. pdx_queue_close tells whether it failed. */
void pdx_workers_run(pdx_workers *workers);

#endif
