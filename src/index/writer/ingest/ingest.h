/* The first phase of a build: documents in, a sealed sorter out. */
#ifndef PDX_INDEX_WRITER_INGEST_INGEST_H
#define PDX_INDEX_WRITER_INGEST_INGEST_H

#include "analysis/analyzer.h"
#include "extsort/sorter.h"
#include "index/store/text_writer.h"
#include "input/reader.h"
#include "postings/field_names.h"

#define PDX_MAX_DOCUMENTS 2000000000U

/* Called for each document in order, from any thread but one at a time. `lengths` counts, for
 * each field, its tokens that are not stop words. A pack of documents has the name of its first. */
typedef bool pdx_document_fn(void *context, pdx_bytes name, const uint32_t *lengths,
                             pdx_error *err);

typedef struct pdx_ingest_options {
    /* Ingest sets the reader's `fields`, `name_fields`, memory, `temp_dir` and `observer` itself.
     */
    pdx_reader_options input;
    const pdx_analyzer *analyzer;
    pdx_index_options index_options;
    const pdx_field_names *fields; /* those that are indexed apart; NULL is like none */
    pdx_text_writer *text;         /* gets the text of each document, unless it is NULL */
    uint32_t pack;                 /* so many documents become one; 0 means 1 */
    unsigned threads;              /* fewer are used if memory is short */
    size_t memory_bytes;           /* for reader, batches and sorter together: at least 18 MiB */
    pdx_temp_dir *temp_dir;
    const pdx_observer *observer; /* hears of the phase "parse" */
    pdx_document_fn *on_document;
    void *context; /* for `on_document` */
    /* For tests; 0 derives them from the budget. */
    size_t batch_bytes;
    size_t sorter_bytes;
    unsigned fan_in;
    uint32_t max_documents;
} pdx_ingest_options;

typedef struct pdx_ingest_counts {
    pdx_reader_counts input;
    uint32_t documents; /* how many the index gets, a pack counting as one */
} pdx_ingest_counts;

/* Returns a sealed sorter, which the caller merges and frees; documents count from 0. All other
 * memory is given back. `temp_dir` and `observer` outlive the sorter. */
pdx_sorter *pdx_ingest(const pdx_ingest_options *options, pdx_ingest_counts *counts,
                       pdx_error *err);

#endif
