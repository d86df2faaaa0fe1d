/* The first phase of a build: documents in, a sealed sorter out.
 *
 * One thread at a time reads a batch, any thread inverts it, and one thread at a time hands the
 * inverted batches to the sorter in input order. */
#ifndef PDX_INDEX_WRITER_INGEST_H
#define PDX_INDEX_WRITER_INGEST_H

#include "analysis/analyzer.h"
#include "extsort/sorter.h"
#include "input/reader.h"

#define PDX_MAX_DOCUMENTS 2000000000U

/* Called for each document in order, from any thread but one at a time. `length` counts its words
 * but for stop words. A pack of documents has the id of its first. */
typedef bool pdx_document_fn(void *context, pdx_bytes id, uint32_t length, pdx_error *err);

typedef struct pdx_ingest_options {
    /* Ingest sets the reader's `memory_bytes`, `temp_dir` and `observer` itself. */
    pdx_reader_options input;
    const pdx_analyzer *rule;
    pdx_index_options index_options;
    uint32_t pack;       /* so many documents become one; 0 means 1 */
    unsigned threads;    /* fewer are used if memory is short */
    size_t memory_bytes; /* for reader, batches and sorter together: at least 18 MiB */
    pdx_temp_dir *temp_dir;
    const pdx_observer *observer; /* hears of the phase "parse" */
    pdx_document_fn *on_document;
    void *context;
    /* For tests; 0 derives them from the budget. */
    size_t batch_bytes;
    size_t sorter_bytes;
    unsigned fan_in;
    uint32_t max_documents;
} pdx_ingest_options;

typedef struct pdx_ingest_counts {
    pdx_reader_counts input;
    uint32_t documents;    /* after packing */
    uint64_t total_length; /* of all documents */
} pdx_ingest_counts;

/* Returns a sealed sorter, which the caller merges and frees; documents count from 0. All other
 * memory is given back. `temp_dir` and `observer` outlive the sorter. */
pdx_sorter *pdx_ingest(const pdx_ingest_options *options, pdx_ingest_counts *counts,
                       pdx_error *err);

#endif
