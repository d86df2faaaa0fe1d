/* What the manifest records of a segment's stored text, and the fields that the text comes in. */
#ifndef PDX_INDEX_STORE_TEXT_SUMMARY_H
#define PDX_INDEX_STORE_TEXT_SUMMARY_H

#include "base/span.h"
#include "io/block.h"

/* A row of 64-bit numbers, all zero in a segment without text. */
typedef struct pdx_text_summary {
    pdx_extent frames;         /* the compressed text */
    pdx_extent directory;      /* where each frame lies, and what it starts with */
    pdx_extent fences;         /* what each block of the directory starts with */
    pdx_extent dictionary;     /* zstd's dictionary, itself compressed; empty if there is none */
    uint64_t dictionary_bytes; /* its size before that */
    uint64_t plain_bytes;      /* the size of all values before compression */
} pdx_text_summary;

/* The bytes of the segment's file that the text takes, in whole blocks. */
static inline uint64_t pdx_text_stored_bytes(const pdx_text_summary *summary, uint32_t block_bytes)
{
    uint32_t payload = block_bytes - PDX_CHECKSUM_BYTES;
    return block_bytes * (pdx_blocks_for(summary->frames.size_bytes, payload) +
                          pdx_blocks_for(summary->directory.size_bytes, payload) +
                          pdx_blocks_for(summary->fences.size_bytes, payload) +
                          pdx_blocks_for(summary->dictionary.size_bytes, payload));
}

enum {
    PDX_TEXT_NAME_BYTES = 1024,    /* a longer name is cut to this, between characters */
    PDX_TEXT_NOT_INDEXED = 0x3FFF, /* the number of a field that is only stored */
};

/* A document is a sequence of fields, and a field has one or more values. */
typedef struct pdx_text_field {
    pdx_bytes name;  /* valid UTF-8 */
    uint32_t number; /* the indexed field that its terms went to, or else PDX_TEXT_NOT_INDEXED */
} pdx_text_field;

#endif
