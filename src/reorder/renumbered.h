/* A stream of postings under new docids: each list is sorted again, with its frequencies and
 * positions, in bounded memory. */
#ifndef PDX_REORDER_RENUMBERED_H
#define PDX_REORDER_RENUMBERED_H

#include "io/temp.h"
#include "postings/postings.h"

typedef struct pdx_renumbering {
    pdx_temp *order; /* for each new docid the old one, in 32 bits */
    uint32_t documents;
    pdx_index_options index_options;
    size_t memory_bytes; /* for the list in hand; what does not fit goes to temporary files */
    pdx_temp_dir *temp_dir;
} pdx_renumbering;

/* What the stream holds besides `memory_bytes`, for the new docid of each document. */
size_t pdx_renumbered_map_bytes(uint64_t documents);
/* The source's docids are below `documents`. Nothing else may use it until this is closed. */
pdx_postings *pdx_renumbered_open(pdx_postings *source, const pdx_renumbering *how, pdx_error *err);
void pdx_renumbered_close(pdx_postings *postings);

#endif
