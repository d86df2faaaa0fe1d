/* An external sort of (term, document) pairs within a memory budget.
 *
 * Pairs are grouped by term in memory and spilled as sorted, gap-coded runs, all in a few
 * temporary files. Merging takes several passes if the budget cannot buffer every run. */
#ifndef PDX_EXTSORT_SORTER_H
#define PDX_EXTSORT_SORTER_H

#include "base/observer.h"
#include "extsort/fragment.h"
#include "io/temp.h"

typedef struct pdx_sorter pdx_sorter;

typedef struct pdx_sorter_options {
    pdx_index_options index_options;
    size_t memory_bytes; /* at least 1 MiB, except in tests */
    unsigned threads;    /* that may sort and write a run */
    pdx_temp_dir *temp_dir;
    const pdx_observer *observer;
    unsigned fan_in; /* for tests: how many runs are merged at once; 0 derives it from the budget */
} pdx_sorter_options;

typedef struct pdx_sorter_counts {
    uint64_t runs;         /* how many times the memory was spilled to disk */
    uint64_t merge_passes; /* the last, which yields the stream, included */
} pdx_sorter_counts;

pdx_sorter *pdx_sorter_create(const pdx_sorter_options *options, pdx_error *err);
/* Adds postings of one term, without positions. For each term, documents increase strictly from
 * call to call. `freqs` may be NULL with PDX_INDEX_DOCS. */
bool pdx_sorter_add(pdx_sorter *sorter, pdx_bytes term, const uint32_t *docs, const uint32_t *freqs,
                    size_t count, pdx_error *err);
/* Adds the fragments of a batch. Batches come in order; one may go on with the last document of
 * the one before. */
bool pdx_sorter_add_packet(pdx_sorter *sorter, const pdx_packet *packet, pdx_origin origin,
                           pdx_error *err);
/* Ends the input and frees the memory that held it. */
bool pdx_sorter_seal(pdx_sorter *sorter, pdx_error *err);
/* After sealing: the terms in byte order, read within `memory_bytes` and reported to the observer
 * as the phase "merge". The sorter owns the stream. */
pdx_postings *pdx_sorter_merge(pdx_sorter *sorter, size_t memory_bytes, pdx_error *err);
pdx_sorter_counts pdx_sorter_count(const pdx_sorter *sorter);
void pdx_sorter_free(pdx_sorter *sorter);

#endif
