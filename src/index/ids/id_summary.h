/* What the manifest records of a segment's id table, and what the table holds. */
#ifndef PDX_INDEX_IDS_ID_SUMMARY_H
#define PDX_INDEX_IDS_ID_SUMMARY_H

#include "io/block.h"

/* A row of 64-bit numbers, all zero in a segment without a table. */
typedef struct pdx_id_summary {
    pdx_extent pages;  /* the documents in the order of their ids' hashes, a page to a block */
    pdx_extent fences; /* the last hash of each page */
    uint64_t placed;   /* 1: the segment has a name order, so entries have places beside docids */
} pdx_id_summary;

/* An entry of the table. */
typedef struct pdx_id_hit {
    uint32_t doc;
    uint32_t place; /* of its name, and so of its stored text */
} pdx_id_hit;

/* The bytes of the segment's file that the table takes, in whole blocks. */
static inline uint64_t pdx_id_stored_bytes(const pdx_id_summary *summary, uint32_t block_bytes)
{
    uint32_t payload = block_bytes - PDX_CHECKSUM_BYTES;
    return block_bytes * (pdx_blocks_for(summary->pages.size_bytes, payload) +
                          pdx_blocks_for(summary->fences.size_bytes, payload));
}

/* What a table keeps resident once it has been searched. */
static inline uint64_t pdx_id_resident_bytes(const pdx_id_summary *summary)
{
    return summary->fences.size_bytes;
}

#endif
