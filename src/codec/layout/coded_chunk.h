/* A chunk's symbols as codewords, with the running totals that the page builder needs to split
 * them anywhere. Chunks are coded in parallel, so that the page builder, which works on one at a
 * time, has only bits to copy. */
#ifndef PDX_CODEC_LAYOUT_CODED_CHUNK_H
#define PDX_CODEC_LAYOUT_CODED_CHUNK_H

#include "codec/docids/codec.h"

/* The running totals before a symbol. */
typedef struct pdx_mark {
    uint32_t bit; /* where its codeword begins in the chunk's stream */
    uint32_t sum; /* of the list's gaps before it, which is the least document that it can hold */
    uint32_t ordinal; /* the list's postings before it */
} pdx_mark;

/* A chunk's symbols, coded one after another. Freeing a zeroed one is harmless. */
typedef struct pdx_coded_chunk {
    uint8_t *stream; /* the codewords of all the chunk's lists, without a break */
    pdx_mark *marks; /* one for each symbol; that of a closing zero has the totals of its list */
    uint32_t *ends;  /* for each list, the place of its closing zero among the symbols */
} pdx_coded_chunk;

bool pdx_coded_chunk_create(pdx_coded_chunk *coded, uint32_t chunk_symbols, pdx_error *err);
void pdx_coded_chunk_free(pdx_coded_chunk *coded);
/* With `bare` it writes no codewords and gives only sums and ordinals, for a list that is known
 * to become a bitmap. */
void pdx_code_chunk(const pdx_encoder *encoder, const pdx_chunk *chunk, bool bare,
                    pdx_coded_chunk *coded);

#endif
