/* One step of recursive graph bisection: cuts a part into two halves that share few terms. */
#ifndef PDX_REORDER_SPLIT_H
#define PDX_REORDER_SPLIT_H

#include "base/observer.h"
#include "reorder/forward.h"

enum {
    PDX_LOG_TABLE = 4096,
    PDX_SPLIT_TERM_BYTES = 12,    /* the scratch memory for each term of a part */
    PDX_SPLIT_DOCUMENT_BYTES = 5, /* and for each of its documents */
    /* What each thread holds that reads a part on disk: two pages. */
    PDX_SPLIT_READER_BYTES = 2 * (PDX_PAGE_VALUES + PDX_PAGE_RECORDS) * sizeof(uint32_t),
};

/* Logarithms of small counts plus 1/2, in fixed point, so that sums are exact in any order. */
typedef struct pdx_log_table {
    int16_t of[PDX_LOG_TABLE];
} pdx_log_table;

void pdx_log_table_fill(pdx_log_table *logs);

/* How far a whole bisection has come. Its threads share it. */
typedef struct pdx_bisection_progress {
    const pdx_observer *observer;
    uint64_t total_bytes;      /* the size of the forward index, of which a share is reported */
    uint64_t total;            /* the documents, times the levels of splits */
    atomic_uint_fast64_t done; /* the documents of the parts that have been split */
} pdx_bisection_progress;

typedef struct pdx_split_options {
    const pdx_log_table *logs;
    pdx_bisection_progress *progress;
    unsigned threads;
    void *term_scratch, *document_scratch; /* of the sizes above, and aligned to 4 bytes */
} pdx_split_options;

/* The halves take the place of the part, which has at least two documents. Each keeps the order
 * that its documents had, and only the terms that some but not all of them share. The result is the
 * same on disk as in memory, and with any number of threads. */
bool pdx_split(const pdx_part *part, const pdx_split_options *options, pdx_part halves[2],
               pdx_error *err);

#endif
