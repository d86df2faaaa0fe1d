/* A k-way merge of runs by a binary heap: their records by term, and for equal terms by run, which
 * is the order of their documents. */
#ifndef PDX_EXTSORT_MERGE_H
#define PDX_EXTSORT_MERGE_H

#include "base/observer.h"
#include "extsort/run.h"

/* A run in the heap, keyed by the term of its current record. */
typedef struct pdx_merge_item {
    uint64_t prefix; /* the term's first 8 bytes, which settle most comparisons */
    pdx_run_reader *run;
} pdx_merge_item;

/* Closing a zeroed one is harmless. */
typedef struct pdx_merge {
    pdx_run_reader *runs; /* in the order of their documents */
    size_t run_count;
    pdx_merge_item *heap; /* the runs that have records left, the least first */
    size_t heap_count;
    const pdx_observer *observer;
    uint64_t total_bytes;     /* of all runs' records, for reports of progress */
    uint64_t unreported_work; /* an estimate of the work since the last report */
} pdx_merge;

/* The memory for each run beside its buffers. */
enum { PDX_MERGE_RUN_BYTES = sizeof(pdx_run_reader) + sizeof(pdx_merge_item) + 128 };

/* Close it even if this fails. The observer hears of the phase "merge". */
bool pdx_merge_open(pdx_merge *merge, const pdx_run *runs, size_t count, size_t buffer_bytes,
                    const pdx_observer *observer, pdx_error *err);
void pdx_merge_close(pdx_merge *merge);

/* The run that has the next record, or NULL at the end. */
static inline pdx_run_reader *pdx_merge_top(const pdx_merge *merge)
{
    return merge->heap_count > 0 ? merge->heap[0].run : NULL;
}

/* Moves on, once the top record's list is read. */
bool pdx_merge_advance(pdx_merge *merge, pdx_error *err);
/* Copies all records, in merged order, to one run. */
bool pdx_merge_write(pdx_merge *merge, pdx_run_writer *out, pdx_error *err);

#endif
