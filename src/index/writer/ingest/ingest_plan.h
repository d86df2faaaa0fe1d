/* How ingest divides its memory. The reader's share comes first, whatever the input turns out to
 * be. Batches and threads take at most half of the rest, and the sorter gets what remains. */
#ifndef PDX_INDEX_WRITER_INGEST_INGEST_PLAN_H
#define PDX_INDEX_WRITER_INGEST_INGEST_PLAN_H

#include "index/writer/ingest/batch_inverter.h"

typedef struct pdx_ingest_plan {
    unsigned threads;   /* fewer than were offered, if memory is short */
    unsigned slots;     /* how many batches are in the pipeline at once */
    size_t batch_bytes; /* the text that a batch holds */
    size_t reader_bytes, sorter_bytes;
    size_t prefetch_bytes; /* the memory for files that idle threads read ahead */
} pdx_ingest_plan;

/* With `storing`, the writers of text and ids are paid for too. */
pdx_ingest_plan pdx_ingest_plan_for(const pdx_inversion *how, bool storing, unsigned threads,
                                    size_t memory_bytes);

#endif
