/* Runs a batch: each thread has a ring, and on it many tasks that take one query after another. */
#ifndef PDX_QUERY_BATCH_WORKERS_H
#define PDX_QUERY_BATCH_WORKERS_H

#include "query/batch/equipment.h"
#include "query/batch/queue.h"

typedef struct pdx_workers {
    const pdx_index *index;     /* the index to search */
    pdx_query_options options;  /* how to answer each query */
    bool literal;               /* no query has operators */
    bool matching;              /* the sink wants matches, not only counts */
    bool explaining;            /* the sink wants steps */
    pdx_queue *queue;           /* gives queries and takes answers */
    pdx_equipment *equipment;   /* the block cache, and a kit for each thread */
    unsigned threads;           /* the number of threads, the caller's included */
    unsigned depth;             /* the most reads in flight on each thread */
    unsigned tasks;             /* the most queries under way on each thread */
    size_t task_bytes;          /* the memory that any query may take */
    size_t large_bytes;         /* the memory that the oldest query may take */
    size_t ahead_blocks;        /* the blocks that a query may have read ahead */
    atomic_bool direct_refused; /* the file system refused direct I/O; cleared once told */
    atomic_bool ring;           /* whether to use io_uring; cleared if the kernel refuses it */
} pdx_workers;

/* Returns when the batch has ended. pdx_queue_close tells whether it failed. */
void pdx_workers_run(pdx_workers *workers);

#endif
