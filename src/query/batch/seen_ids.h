/* The query ids that a batch has met, in bounded memory. */
#ifndef PDX_QUERY_BATCH_SEEN_IDS_H
#define PDX_QUERY_BATCH_SEEN_IDS_H

#include "index/writer/deleting/id_set.h"

enum { PDX_SEEN_SETS = 8 };

/* Starts with `left_bytes` set and the rest zero. */
typedef struct pdx_seen_ids {
    size_t left_bytes;              /* the memory that further sets may take */
    uint64_t run_start, run_length; /* the batch began with this run of consecutive numbers */
    pdx_id_set sets[PDX_SEEN_SETS]; /* the later ids; each set is larger than the one before */
    size_t set_count;               /* how many of them are open */
    uint64_t remembered;            /* the distinct ids that it holds */
    uint64_t forgotten;             /* the ids that came after its memory was full */
} pdx_seen_ids;

/* Adds an id, and sets *repeated if it was there. */
bool pdx_seen_ids_add(pdx_seen_ids *seen, pdx_bytes id, bool *repeated, pdx_error *err);
void pdx_seen_ids_free(pdx_seen_ids *seen);

#endif
