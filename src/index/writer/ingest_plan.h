/* How ingest divides its memory. The reader's share comes first, whatever the input turns out to
 * be. Batches and threads take at most half of the rest, and the sorter gets what remains. */
#ifndef PDX_INDEX_WRITER_INGEST_PLAN_H
#define PDX_INDEX_WRITER_INGEST_PLAN_H

#include "index/writer/ingest.h"

typedef struct pdx_ingest_plan {
    unsigned threads, slots;
    size_t batch_bytes, reader_bytes, sorter_bytes;
} pdx_ingest_plan;

pdx_ingest_plan pdx_ingest_plan_for(const pdx_ingest_options *options);

#endif
